"""Who looked at what, and who changed which account."""

from datetime import datetime

from sqlalchemy import Connection, select

from gateway.directive.actors import Actor
from gateway.store import tables as t
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.model import Model

_L = t.access_log.c
_LONGEST = 2000


class Access(Model):
    id: int
    at: datetime
    name: str
    agency: str
    action: str
    subject: str | None  # a session, an incident or an account
    detail: str


def add(uow: UnitOfWork, user: Actor, action: str, subject: str | None, detail: str, now: datetime) -> None:
    what = {"action": action, "subject": subject and subject[:100], "detail": detail[:_LONGEST]}
    uow.insert(t.access_log, at=now, name=user.name, agency=user.agency, **what)


def page(
    connection: Connection, agency: str, *, subject: str | None, before: int | None, limit: int
) -> list[Access]:
    query = select(t.access_log).where(_L.agency == agency).order_by(_L.id.desc()).limit(limit)
    if subject:
        query = query.where(_L.subject == subject)
    if before:
        query = query.where(_L.id < before)
    return [Access(**row) for row in connection.execute(query).mappings()]
