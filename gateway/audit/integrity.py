"""Checks each stored session against its hash chain."""

from collections.abc import Iterator

from pydantic import ValidationError
from sqlalchemy import Connection, select, union

from gateway.directive.events import Record
from gateway.directive.evolve import replay
from gateway.directive.session import Session
from gateway.store import tables as t
from gateway.store.chain import Chain


def verify(connection: Connection, chain: Chain) -> Iterator[tuple[str, str | None]]:
    """Every session that the database knows of, with what is wrong with it, if anything."""
    known = union(
        select(t.sessions.c.id), select(t.events.c.session_id), select(t.session_agencies.c.session_id)
    )
    for session_id in sorted(connection.scalars(known)):
        yield session_id, _problem(connection, chain, session_id)


def _problem(connection: Connection, chain: Chain, session_id: str) -> str | None:
    stored = connection.execute(select(t.sessions).where(t.sessions.c.id == session_id)).first()
    if stored is None:
        return "the session was removed"
    rows = connection.execute(
        select(t.events).where(t.events.c.session_id == session_id).order_by(t.events.c.seq)
    ).all()
    digest = ""
    for seq, row in enumerate(rows, 1):
        if row.seq != seq:
            return f"event {seq} was removed"
        digest = chain.link(session_id, digest, row.record)
        if row.digest != digest:
            return f"event {seq} was altered or moved, or secret_key has changed"
    if stored.seal != chain.seal(session_id, digest, stored.snapshot):
        return (
            "the snapshot was altered"
            if stored.digest == digest
            else f"events after {len(rows)} were removed"
        )
    try:
        snapshot = Session.model_validate_json(stored.snapshot)
        replayed = replay([Record.model_validate_json(row.record) for row in rows])
    except ValidationError:
        return "it was written by a later text911"
    if replayed != snapshot or any(getattr(stored, name) != getattr(snapshot, name) for name in _REPEATED):
        return "the snapshot disagrees with the events"
    return None


_REPEATED = [column.name for column in t.sessions.c if column.name in Session.model_fields]
