"""Who looked at what, and who changed which account."""

from datetime import datetime

from sqlalchemy import ColumnElement, Connection, func, or_, select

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
    digest: str | None  # its link in the hash chain


class AccessFilter(Model):
    subject: str | None = None
    name: str | None = None
    action: str | None = None
    since: datetime | None = None
    before: datetime | None = None


def add(uow: UnitOfWork, user: Actor, action: str, subject: str | None, detail: str, now: datetime) -> None:
    what = {"action": action, "subject": subject and subject[:100], "detail": detail[:_LONGEST]}
    uow.log_access(at=now, name=user.name, agency=user.agency, **what)


def _is_about(subject: str) -> ColumnElement[bool]:
    """An incident's number stands for the incident and for each of its sessions."""
    numbered = (
        select(each).where(t.incidents.c.number == subject) for each in t.incidents.c["id", "session_id"]
    )
    return or_(_L.subject == subject, *map(_L.subject.in_, numbered))


def page(
    connection: Connection, agency: str, wanted: AccessFilter, cursor: int | None, limit: int
) -> list[Access]:
    conditions = (
        _is_about(wanted.subject) if wanted.subject else None,
        func.lower(_L.name) == wanted.name.lower() if wanted.name else None,
        _L.action == wanted.action if wanted.action else None,
        _L.at >= wanted.since if wanted.since else None,
        _L.at < wanted.before if wanted.before else None,
        _L.id < cursor if cursor else None,
    )
    query = select(t.access_log).where(
        _L.agency == agency, *(each for each in conditions if each is not None)
    )
    return [Access(**row) for row in connection.execute(query.order_by(_L.id.desc()).limit(limit)).mappings()]
