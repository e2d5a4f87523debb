"""Brings an older release's snapshot up to date before the rules use it."""

from sqlalchemy import Connection, select

from gateway.directive import snapshots
from gateway.directive.events import Record
from gateway.directive.evolve import replay
from gateway.directive.session import Session
from gateway.store import tables as t
from gateway.store.integrity.hash_chain import HashChain


def upgraded(connection: Connection, chain: HashChain, snapshot: Session) -> Session:
    """A damaged session keeps its content, so that the call goes on and verification still reports it."""
    records = _verified_records(connection, chain, snapshot.id)
    return snapshots.upcast(snapshot, replay(records) if records else snapshot)


def _verified_records(connection: Connection, chain: HashChain, session_id: str) -> list[Record]:
    """Empty unless the events lead to the seal on the stored snapshot."""
    stored = connection.execute(select(t.sessions).where(t.sessions.c.id == session_id)).one()
    rows = connection.execute(
        select(t.events).where(t.events.c.session_id == session_id).order_by(t.events.c.seq)
    ).all()
    digest = ""
    for row in rows:
        if not chain.is_link(row.digest, session_id, digest, str(row.record)):
            return []
        digest = row.digest
    if not chain.is_seal(stored.seal, session_id, digest, stored.snapshot):
        return []
    return [Record.model_validate_json(row.record) for row in rows]
