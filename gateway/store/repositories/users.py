"""Accounts and their sign-ins."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, RowMapping, exists, func, select

from gateway.directive.actors import Actor
from gateway.store import tables as t
from gateway.store.engine import upsert

_U, _S = t.users.c, t.sign_ins.c


class Account(Actor):
    disabled: bool


class SignIn(NamedTuple):
    user: Actor
    at: datetime
    on_desk: bool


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
    connection.execute(t.sign_ins.delete().where(_S.login == name.lower()))


def count_by_role(connection: Connection) -> dict[str, int]:
    return {
        row[0]: row[1]
        for row in connection.execute(select(_U.role, func.count()).where(~_U.disabled).group_by(_U.role))
    }


def count_at_other_agencies(connection: Connection, agencies: Collection[str]) -> dict[str, int]:
    query = (
        select(_U.agency, func.count()).where(~_U.disabled, _U.agency.not_in(agencies)).group_by(_U.agency)
    )
    return {row[0]: row[1] for row in connection.execute(query)}


def sign_in(connection: Connection, user: Actor, token_hash: str, now: datetime) -> None:
    connection.execute(t.sign_ins.insert().values(token_hash=token_hash, login=user.name.lower(), at=now))


def signed_in(connection: Connection, token_hash: str | None = None) -> dict[str, SignIn]:
    """The sign-in with that token, or all sign-ins if none is given."""
    on_desk = exists().where(t.presence.c.name == _U.name, ~t.presence.c.gone).label("on_desk")
    query = select(t.users, _S.token_hash, _S.at, on_desk).join_from(t.users, t.sign_ins)
    query = query.where(_S.token_hash == token_hash) if token_hash else query
    rows = connection.execute(query.where(~_U.disabled)).mappings()
    return {row["token_hash"]: SignIn(_actor(row), row["at"], row["on_desk"]) for row in rows}


def renew(connection: Connection, token_hash: str, now: datetime) -> None:
    connection.execute(t.sign_ins.update().where(_S.token_hash == token_hash).values(at=now))


def forget_sign_ins(connection: Connection, *, before: datetime) -> None:
    connection.execute(t.sign_ins.delete().where(_S.at < before))


def sign_out(connection: Connection, token_hash: str) -> None:
    connection.execute(t.sign_ins.delete().where(_S.token_hash == token_hash))


def _actor(row: RowMapping) -> Actor:
    return Actor(name=row["name"], role=row["role"], agency=row["agency"])
