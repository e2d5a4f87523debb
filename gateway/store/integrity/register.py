"""The register: one hash chain with an entry for every session that ends or is purged."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, Row, func, select

from gateway.store import tables as t
from gateway.store.engine import upsert
from gateway.store.integrity.hash_chain import HashChain
from gateway.util.model import Model


class Entry(Model):
    kind: Literal["ended", "purged"]
    session: str
    seq: int
    digest: str  # of the session's event at that seq
    at: datetime
    previous_session: str = ""  # from the previous entry, so that a missing entry can be named


class Head(Model):
    serial: int = 0
    digest: str = ""
    session: str = ""


def enter(connection: Connection, chain: HashChain, entries: Sequence[Entry]) -> None:
    stored = connection.execute(select(t.register_head).with_for_update()).first()
    # A head that was tampered with starts a chain that cannot verify. It must not stop a session from ending.
    head = sealed_head(stored, chain) or Head(serial=_last_serial(connection))
    rows = []
    for entry in entries:
        body = entry.replace(previous_session=head.session).model_dump_json()
        head = Head(
            serial=head.serial + 1, digest=chain.register_link(head.digest, body), session=entry.session
        )
        rows.append({"serial": head.serial, "entry": body, "digest": head.digest})
    connection.execute(upsert(connection, t.register).on_conflict_do_nothing(), rows)
    sealed = {"head": head.model_dump_json(), "seal": chain.register_seal(head.model_dump_json())}
    connection.execute(t.register_head.update() if stored else t.register_head.insert(), sealed)


def sealed_head(stored: Row[Any] | None, chain: HashChain) -> Head | None:
    """The head of the register, or None if its seal is invalid."""
    if stored is None or not chain.is_register_seal(stored.seal, stored.head):
        return None
    return Head.model_validate_json(stored.head)


def _last_serial(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.register.c.serial))) or 0
