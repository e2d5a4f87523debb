"""Deletes sessions that are past the profile's retention period. It runs only on a person's command."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import Connection, func, select

from gateway.directive.session import Session
from gateway.store import tables as t
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.model import Model

_S = t.sessions.c


class Expiry(Model):
    due: list[str]
    kept: list[str]  # expired, but under a legal hold, with work outstanding, or linked to by another session


def expired(connection: Connection, days: int, now: datetime) -> Expiry:
    query = select(_S.snapshot).where(_S.ended_at < now - timedelta(days=days)).order_by(_S.id)
    expiry = Expiry(due=[], kept=[])
    for snapshot in connection.scalars(query, execution_options={"yield_per": 500}):
        session = Session.model_validate_json(snapshot)
        (expiry.kept if _must_keep(session) else expiry.due).append(session.id)
    # An incident takes its location and first transcript from the session that opened it, so that session is
    # kept as long as any linked session is.
    due = set(expiry.due)
    links = select(t.incidents.c.id, t.incidents.c.session_id).where(
        ~t.incidents.c.id.startswith(t.incidents.c.session_id)
    )
    needed = {
        each.id[: len(each.session_id)] for each in connection.execute(links) if each.session_id not in due
    }
    return Expiry(due=sorted(due - needed), kept=expiry.kept + sorted(due & needed))


def purge(uow: UnitOfWork, session_ids: Sequence[str], now: datetime) -> int:
    """Checks each session again under its lock, since a legal hold may just have been placed."""
    uow.load_sessions(session_ids)
    items = list(uow.sql.scalars(select(t.outbox.c.parcel)))
    found = filter(None, map(uow.session, session_ids))
    gone = [each.id for each in found if not _must_keep(each) and not any(each.id in item for item in items)]
    for session_id in gone:
        uow.purge(session_id, now)
    if gone:
        # A message's id starts with its session's id.
        uow.sql.execute(
            t.receipts.delete().where(func.substr(t.receipts.c.subject, 1, len(gone[0])).in_(gone))
        )
    return len(gone)


def _must_keep(session: Session) -> bool:
    return bool(session.holds) or any(map(session.is_on_screen, session.agencies))
