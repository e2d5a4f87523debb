"""The index from incidents to the sessions that hold them. The incidents themselves are in the sessions."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import Connection, func, select, true

from gateway.directive.session import Incident, Session
from gateway.store import tables as t
from gateway.store.repositories import sessions
from gateway.store.unit_of_work import UnitOfWork, receipt_key

_I = t.incidents.c


def join(uow: UnitOfWork, incident: Incident, session_id: str, now: datetime) -> None:
    uow.insert(
        t.incidents,
        id=incident.id,
        session_id=session_id,
        agency=incident.agency,
        number=incident.number,
        joined_at=now,
    )


def set_number(connection: Connection, incident_id: str, number: str | None) -> None:
    connection.execute(t.incidents.update().where(_I.id == incident_id).values(number=number))


def find(connection: Connection, agency: str | None, id_or_number: str) -> str | None:
    """The latest match, because CADs reuse numbers. With no agency, it searches every agency."""
    theirs = _I.agency == agency if agency else true()
    named = (_I.id == id_or_number) | (_I.number == id_or_number)
    found: str | None = connection.scalar(
        select(_I.id).where(theirs, named).order_by(_I.joined_at.desc()).limit(1)
    )
    return found


def tracked_as(connection: Connection, tracking_id: str) -> str | None:
    found: str | None = connection.scalar(
        select(t.receipts.c.subject).where(t.receipts.c.key == _tracking_key(tracking_id))
    )
    return found


def track(uow: UnitOfWork, tracking_id: str, incident_id: str) -> None:
    if not uow.receipt(key := _tracking_key(tracking_id)):
        uow.add_receipt(key, incident_id)


def _tracking_key(tracking_id: str) -> str:
    return receipt_key("tracking id", tracking_id.lower())


def recent(connection: Connection, agency: str, since: datetime, limit: int) -> list[str]:
    """Incidents that CAD has not numbered yet, however old, and then those since `since`."""
    theirs = select(_I.id).where(_I.agency == agency).group_by(_I.id).order_by(func.max(_I.joined_at).desc())
    cases = _I.number.is_(None), _I.joined_at >= since
    found = (each for case in cases for each in connection.scalars(theirs.where(case).limit(limit)))
    return list(dict.fromkeys(found))


def seqs_of_recent(connection: Connection, agency: str, since: datetime, limit: int) -> dict[str, int]:
    """The sessions that opened the agency's latest incidents, each with its seq."""
    query = (
        select(_I.session_id, t.sessions.c.seq)
        .join_from(t.incidents, t.sessions)
        .where(_I.agency == agency, _I.joined_at >= since, _I.id.startswith(_I.session_id))
        .order_by(_I.joined_at.desc())
        .limit(limit)
    )
    return {row.session_id: row.seq for row in connection.execute(query)}


def holders(connection: Connection, incident_ids: Collection[str]) -> dict[str, list[Session]]:
    """Each incident's sessions, starting with the one that opened it."""
    query = select(_I.id, _I.session_id).where(_I.id.in_(incident_ids)).order_by(_I.joined_at)
    rows = sorted(connection.execute(query), key=lambda row: not row.id.startswith(row.session_id))
    by_id = sessions.by_ids(connection, {row.session_id for row in rows})
    found: dict[str, list[Session]] = {}
    for row in rows:
        found.setdefault(row.id, []).append(by_id[row.session_id])
    return found
