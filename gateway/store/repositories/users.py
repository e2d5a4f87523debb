"""Accounts."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import Connection, func, select

from gateway.directive.actors import Actor, Role
from gateway.store import tables as t
from gateway.store.engine import upsert
from gateway.util.model import Model

_U = t.users.c


class User(Model):
    """A whole row, secrets included. `tables` explains the columns."""

    login: str
    name: str
    role: Role
    agency: str
    password_hash: str
    disabled: bool
    subject: str | None
    totp_secret: str | None
    recovery_codes: str | None
    totp_step: int
    failures: int
    password_chosen_at: datetime | None
    failed_at: datetime | None
    signed_in_at: datetime | None

    @property
    def actor(self) -> Actor:
        return Actor(name=self.name, role=self.role, agency=self.agency)


def add(connection: Connection, user: Actor, password_hash: str) -> bool:
    """False if the name is taken, in any letter case."""
    row = {"login": user.name.lower(), **dict(user), "password_hash": password_hash, "disabled": False}
    statement = upsert(connection, t.users).values(row).on_conflict_do_nothing()
    return connection.scalar(statement.returning(_U.login)) is not None


def named(connection: Connection, name: str, *, lock: bool = False) -> User | None:
    query = select(t.users).where(_U.login == name.lower())
    row = connection.execute(query.with_for_update() if lock else query).mappings().first()
    return User(**row) if row else None


def with_subject(connection: Connection, subject: str) -> User | None:
    row = connection.execute(select(t.users).where(_U.subject == subject)).mappings().first()
    return User(**row) if row else None


def of_agencies(connection: Connection, agencies: Collection[str] | None) -> list[User]:
    """Everyone, if `agencies` is None."""
    query = select(t.users) if agencies is None else select(t.users).where(_U.agency.in_(agencies))
    return [User(**row) for row in connection.execute(query.order_by(_U.login)).mappings()]


def change(connection: Connection, name: str, **changes: object) -> None:
    connection.execute(t.users.update().where(_U.login == name.lower()).values(changes))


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
