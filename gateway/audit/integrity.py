"""Checks each stored session against its hash chain, and the sessions as a whole against the register."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pydantic import ValidationError
from sqlalchemy import Connection, select, union
from sqlalchemy.exc import OperationalError

from gateway.directive.events import Record
from gateway.directive.evolve import replay
from gateway.directive.session import Session
from gateway.directive.snapshots import CURRENT_VERSION, upcast
from gateway.store import tables as t
from gateway.store.engine import cause_of
from gateway.store.integrity.hash_chain import HashChain
from gateway.store.integrity.register import Entry, Head, sealed_head
from gateway.store.repositories import sessions

REGISTER = "register"  # used in place of a session's id when the problem is in the register itself
ACCESS_LOG = "access log"  # the same, for the access log
_REMOVED = "the session was removed"
_REPEATED = [column.name for column in t.sessions.c if column.name in Session.model_fields]


@dataclass(slots=True)
class _Register:
    latest: dict[str, Entry] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)


def verify(connection: Connection, chain: HashChain) -> Iterator[tuple[str, str | None]]:
    """Every session that the database knows of, with its problem if it has one."""
    register = _read_register(connection, chain)
    known = union(
        select(t.sessions.c.id), select(t.events.c.session_id), select(t.session_agencies.c.session_id)
    )
    stored = set(connection.scalars(known))
    ended = set(connection.scalars(select(t.sessions.c.id).where(t.sessions.c.ended_at.is_not(None))))
    for session_id in sorted(stored | register.latest.keys() | register.problems.keys()):
        entry = register.latest.get(session_id)
        if session_id not in stored:
            purged = entry and entry.kind == "purged"
            yield session_id, register.problems.get(session_id) or (None if purged else _REMOVED)
            continue
        problem, digests = examine(connection, chain, session_id)
        if entry and digests.get(entry.seq) != entry.digest:
            problem = problem or "it was put back to an earlier state"
        elif not entry and session_id in ended:
            problem = problem or "its end is missing from the register"
        yield session_id, problem or register.problems.get(session_id)


def head_of_register(connection: Connection) -> Head:
    row = connection.execute(select(t.register).order_by(t.register.c.serial.desc()).limit(1)).first()
    return Head(serial=row.serial, digest=row.digest) if row else Head()


def examine(connection: Connection, chain: HashChain, session_id: str) -> tuple[str | None, dict[int, str]]:
    """One session's problem, if any, and the digests of its events up to the first bad one."""
    try:
        return _examine(connection, chain, session_id)
    except (ValueError, TypeError, OperationalError) as error:
        # SQLite lets anything be put in any column.
        if isinstance(error, OperationalError) and "decode" not in cause_of(error):
            raise
        return "a stored value was replaced by one of another kind", {}


def _examine(connection: Connection, chain: HashChain, session_id: str) -> tuple[str | None, dict[int, str]]:
    stored = connection.execute(select(t.sessions).where(t.sessions.c.id == session_id)).first()
    if stored is None:
        return _REMOVED, {}
    rows = connection.execute(
        select(t.events).where(t.events.c.session_id == session_id).order_by(t.events.c.seq)
    ).all()
    digest, digests = "", dict[int, str]()
    for seq, row in enumerate(rows, 1):
        if row.seq != seq:
            return f"event {seq} was removed", digests
        if not chain.is_link(row.digest, session_id, digest, row.record):
            return f"event {seq} was altered or moved, or secret_key has changed", digests
        digest = digests[seq] = row.digest
    if not chain.is_seal(stored.seal, session_id, digest, stored.snapshot):
        cut_off = stored.digest != digest
        return f"events after {len(rows)} were removed" if cut_off else "the snapshot was altered", digests
    try:
        snapshot = Session.model_validate_json(stored.snapshot)
        replayed = replay([Record.model_validate_json(row.record) for row in rows])
    except ValidationError:
        return "it was written by a later text911", digests
    if snapshot.snapshot_version > CURRENT_VERSION:
        return "it was written by a later text911", digests
    columns_agree = all(getattr(stored, name) == getattr(snapshot, name) for name in _REPEATED)
    if upcast(snapshot, replayed) != replayed or not columns_agree:
        return "the snapshot disagrees with the events", digests
    if set(sessions.readers(connection, session_id)) != set(snapshot.agencies):
        return "the agencies that may read it were changed", digests
    indexed = select(t.incidents.c.id).where(t.incidents.c.session_id == session_id)
    if set(connection.scalars(indexed)) != {each.id for each in snapshot.incidents}:
        return "its incidents were changed", digests
    return None, digests


def _read_register(connection: Connection, chain: HashChain) -> _Register:
    register, last = _Register(), Head()
    for row in connection.execute(select(t.register).order_by(t.register.c.serial)):
        entry = _parsed(row.entry)
        if entry and row.serial != last.serial + 1:
            register.problems[entry.previous_session or REGISTER] = "its entry in the register was removed"
        if entry and chain.is_register_link(row.digest, last.digest, row.entry):
            register.latest[entry.session] = entry
        elif entry and row.serial != last.serial + 1 and entry.kind == "ended":
            register.latest[entry.session] = entry  # after a gap it can't be checked, so no tombstone counts
        else:
            register.problems[entry.session if entry else REGISTER] = (
                f"entry {row.serial} of the register was altered"
            )
        last = Head(serial=row.serial, digest=row.digest, session=entry.session if entry else "")
    stored = connection.execute(select(t.register_head)).first()
    if head := sealed_head(stored, chain):
        if (head.serial, head.digest) != (last.serial, last.digest):
            register.problems.setdefault(head.session, "its entry at the end of the register was removed")
    elif last.serial or not stored or stored.head:
        register.problems[REGISTER] = "the register's seal was altered, or secret_key has changed"
    return register


def _parsed(body: str) -> Entry | None:
    try:
        return Entry.model_validate_json(body)
    except ValidationError:
        return None
