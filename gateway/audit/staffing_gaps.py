"""Finds the periods when nobody was logged on, from the desk log."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import Connection, func, select

from gateway.store import tables as t

_L = t.desk_log.c
_ARRIVES, _LEAVES = ("log_on", "back"), ("log_off", "gone")


def gaps(
    connection: Connection, agency: str, start: datetime, end: datetime
) -> Iterator[tuple[datetime, datetime]]:
    """The time before the gateway's first session or log-on is unknown, so it does not count as a gap."""
    moves = (_L.agency == agency) & _L.action.in_(_ARRIVES + _LEAVES)
    firsts = (
        connection.scalar(select(func.min(_L.at)).where(moves)),
        connection.scalar(select(t.sessions.c.opened_at).order_by(t.sessions.c.id).limit(1)),
    )
    start = max(start, min(filter(None, firsts), default=end))
    latest = select(func.max(_L.id)).where(moves, _L.at < start).group_by(_L.name)
    present = set(connection.scalars(select(_L.name).where(_L.id.in_(latest), _L.action.in_(_ARRIVES))))
    empty_since = start
    for move in connection.execute(
        select(t.desk_log).where(moves, _L.at >= start, _L.at < end).order_by(_L.at, _L.id)
    ):
        if move.action in _ARRIVES:
            if not present and move.at > empty_since:
                yield empty_since, move.at
            present.add(move.name)
        elif move.name in present:
            present.remove(move.name)
            empty_since = move.at
    if not present and end > empty_since:
        yield empty_since, end
