"""Accounts and their sign-ins."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import Connection, RowMapping, func, select

from gateway.directive.actors import Actor
from gateway.store import tables as t
from gateway.store.engine import upsert

_U = t.users.c


class Account(Actor):
    disabled: bool


def add(connection: Connection, user: Actor, password_hash: str) -> bool:
    """False if the name is taken, in any letter case."""
    row = {"login": user.name.lower(), **dict(user), "password_hash": password_hash, "disabled": False}
    statement = upsert(connection, t.users).values(row).on_conflict_do_nothing()
    return connection.scalar(statement.returning(_U.login)) is not None


def with_password_hash(connection: Connection, name: str) -> tuple[Actor, str] | None:
    row = connection.execute(select(t.users).where(_U.login == name.lower(), ~_U.disabled)).mappings().first()
    return (_actor(row), row["password_hash"]) if row else None


def accounts(connection: Connection, agencies: Collection[str]) -> list[Account]:
    query = select(*(_U[name] for name in Account.model_fields)).where(_U.agency.in_(agencies))
    return [Account(**row) for row in connection.execute(query.order_by(_U.login)).mappings()]


def change(connection: Connection, name: str, **changes: object) -> None:
    """Whatever changes, the user is signed out everywhere."""
    connection.execute(t.users.update().where(_U.login == name.lower()).values(changes))
    connection.execute(t.sign_ins.delete().where(t.sign_ins.c.login == name.lower()))


def count_by_role(connection: Connection) -> dict[str, int]:
    return {
        row[0]: row[1]
        for row in connection.execute(select(_U.role, func.count()).where(~_U.disabled).group_by(_U.role))
    }


def sign_in(connection: Connection, user: Actor, token_hash: str, now: datetime) -> None:
    connection.execute(t.sign_ins.insert().values(token_hash=token_hash, login=user.name.lower(), at=now))


def signed_in(connection: Connection, token_hash: str) -> Actor | None:
    query = select(t.users).join(t.sign_ins).where(t.sign_ins.c.token_hash == token_hash, ~_U.disabled)
    row = connection.execute(query).mappings().first()
    return _actor(row) if row else None


def sign_out(connection: Connection, token_hash: str) -> None:
    connection.execute(t.sign_ins.delete().where(t.sign_ins.c.token_hash == token_hash))


def _actor(row: RowMapping) -> Actor:
    return Actor(name=row["name"], role=row["role"], agency=row["agency"])
