"""Finding and reading sessions."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain

from sqlalchemy import Connection, Select, bindparam, func, select, true, union_all

from gateway.directive.events import Record
from gateway.directive.session import Session
from gateway.directive.states import State
from gateway.store import tables as t

_S, _A, _E = t.sessions.c, t.session_agencies.c, t.events.c
_OPEN = _S.ended_at.is_(None)
_IDS_A_QUERY = 500  # well inside both databases' limits on parameters
_OPENING, _LATEST = 100, 1900  # events
_SPAN = (
    select(_E.record)
    .where(_E.session_id == bindparam("session"), _E.seq.between(bindparam("first"), bindparam("last")))
    .order_by(_E.seq)
)


def get(connection: Connection, session_id: str) -> Session | None:
    return next(iter(snapshots(connection, select(_S.snapshot).where(_S.id == session_id))), None)


def page(
    connection: Connection,
    agency: str,
    *,
    caller: str | None,
    is_open: bool | None,
    before: str | None,
    limit: int,
) -> list[Session]:
    """Newest first. Ids sort by time, so the last id of one page is the cursor for the next."""
    query = _readable_by(agency).order_by(_A.session_id.desc()).limit(limit)
    if caller is not None:
        query = query.where(_S.caller == caller)
    if is_open is not None:
        query = query.where(_OPEN if is_open else ~_OPEN)
    if before is not None:
        query = query.where(_A.session_id < before)
    return snapshots(connection, query)


def on_screen(connection: Connection, agency: str) -> list[Session]:
    return snapshots(connection, _readable_by(agency).where(_A.on_screen).order_by(_A.session_id))


def seqs_on_screen(connection: Connection, agency: str) -> dict[str, int]:
    query = _readable_by(agency).where(_A.on_screen).with_only_columns(_S.id, _S.seq)
    return {row.id: row.seq for row in connection.execute(query)}


def records(connection: Connection, sessions: Sequence[Session]) -> dict[str, list[Record]]:
    """Each session's events, as far as that snapshot and no further."""
    seqs = {session.id: session.seq for session in sessions}
    found: dict[str, list[Record]] = {session_id: [] for session_id in seqs}
    for start in range(0, len(sessions), _IDS_A_QUERY):
        ids = [session.id for session in sessions[start : start + _IDS_A_QUERY]]
        query = (
            select(t.events)
            .where(t.events.c.session_id.in_(ids))
            .order_by(t.events.c.session_id, t.events.c.seq)
        )
        for row in connection.execute(query):
            if row.seq <= seqs[row.session_id]:
                found[row.session_id].append(Record.model_validate_json(row.record))
    return found


def unstudied(connection: Connection, limit: int) -> list[Session]:
    """Those that a dispatcher is looking at first, and those with a flood of texts last."""
    query = select(_S.snapshot).where(_S.unstudied == true())
    return snapshots(connection, query.order_by(_S.state == State.WAITING, _S.seq).limit(limit))


def records_within(connection: Connection, spans: Iterable[tuple[str, int, int]]) -> dict[str, list[Record]]:
    """A span is a session, and the first and last seq that are wanted of it."""
    found: dict[str, list[Record]] = {}
    for session_id, first, last in spans:
        stored = connection.scalars(_SPAN, {"session": session_id, "first": first, "last": last}).all()
        found.setdefault(session_id, []).extend(map(Record.model_validate_json, stored))
    return found


def abridged_records(connection: Connection, sessions: Sequence[Session]) -> dict[str, list[Record]]:
    """Of a flooded session, only how it began and the latest."""
    flooded = [each for each in sessions if each.seq > _OPENING + _LATEST]
    ends = (((each.id, 1, _OPENING), (each.id, each.seq - _LATEST + 1, each.seq)) for each in flooded)
    usual = [each for each in sessions if each.seq <= _OPENING + _LATEST]
    return records(connection, usual) | records_within(connection, chain.from_iterable(ends))


def count_by_state(connection: Connection) -> dict[str, tuple[int, datetime]]:
    """Of the open ones: how many, and when the oldest began."""
    query = select(_S.state, func.count(), func.min(_S.opened_at)).where(_OPEN).group_by(_S.state)
    return {state: (count, oldest) for state, count, oldest in connection.execute(query)}


def readers(connection: Connection, session_id: str) -> tuple[str, ...]:
    return tuple(connection.scalars(select(_A.agency).where(_A.session_id == session_id)))


def held_by(connection: Connection, dispatcher: str) -> list[str]:
    return list(
        connection.scalars(select(_S.id).where(_OPEN, _S.dispatcher == dispatcher, _S.minder.is_not(None)))
    )


def count_by_dispatcher(connection: Connection) -> dict[str, int]:
    query = select(_S.dispatcher, func.count()).where(_OPEN, _S.minder.is_not(None)).group_by(_S.dispatcher)
    return {row[0]: row[1] for row in connection.execute(query)}


def past_deadline(connection: Connection, now: datetime, limit: int) -> list[str]:
    return list(
        connection.scalars(select(_S.id).where(_S.deadline <= now).order_by(_S.deadline).limit(limit))
    )


def wrongly_attended(connection: Connection, on_desk: Mapping[str, str], limit: int) -> list[str]:
    """Open sessions that count as attended and are not, or the reverse."""
    names, agencies = list(on_desk), list(set(on_desk.values()))
    waiting, answered = _S.state == State.WAITING, _S.minder.is_not(None)
    cases = (
        ~_S.unattended & waiting & _S.agency.not_in(agencies),
        ~_S.unattended & answered & _S.minder.not_in(names),
        _S.unattended & waiting & _S.agency.in_(agencies),
        _S.unattended & _S.minder.in_(names),
    )
    return list(
        connection.scalars(union_all(*(select(_S.id).where(_OPEN, case) for case in cases)).limit(limit))
    )


def by_ids(connection: Connection, ids: Collection[str]) -> dict[str, Session]:
    return {
        session.id: session for session in snapshots(connection, select(_S.snapshot).where(_S.id.in_(ids)))
    }


def snapshots(connection: Connection, query: Select[str]) -> list[Session]:
    return [Session.model_validate_json(snapshot) for snapshot in connection.scalars(query)]


def _readable_by(agency: str) -> Select[str]:
    return select(_S.snapshot).join_from(t.sessions, t.session_agencies).where(_A.agency == agency)
