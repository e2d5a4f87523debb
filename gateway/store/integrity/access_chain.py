"""The hash chain over the access log. Its head is sealed, so that removing the last entries shows too."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC
from hashlib import sha256
from typing import Any

from pydantic import ValidationError
from sqlalchemy import Connection, RowMapping, select

from gateway.store import tables as t
from gateway.store.integrity.hash_chain import HashChain
from gateway.util.model import Model

_IS_HEAD = t.site_facts.c.name == "access_log_head"
_HEAD = select(t.site_facts.c.value).where(_IS_HEAD)
_SIGNED = ("name", "agency", "action", "subject", "detail")


class Head(Model):
    entries: int = 0
    digest: str = ""
    seal: str = ""


def append(connection: Connection, chain: HashChain, entries: Sequence[Mapping[str, Any]]) -> None:
    """Takes a lock that every node needs, so it must be the last thing that a transaction does."""
    stored = connection.scalar(_HEAD.with_for_update())
    # A head that was tampered with starts a chain that cannot verify. It must not stop anyone from working.
    head = (_sealed(stored, chain) or Head()) if stored else _over_older_entries(connection)
    digest, rows = head.digest, []
    for entry in entries:
        digest = chain.access_link(digest, _body(entry))
        rows.append({**entry, "digest": digest})
    connection.execute(t.access_log.insert(), rows)
    count = head.entries + len(rows)
    head = Head(entries=count, digest=digest, seal=chain.access_link(digest, f"head {count}"))
    connection.execute(t.site_facts.update().where(_IS_HEAD).values(value=head.model_dump_json()))


def is_sealed_with(connection: Connection, chain: HashChain) -> bool:
    return _sealed(connection.scalar(_HEAD) or "", chain) is not None


def verify(connection: Connection, chain: HashChain) -> tuple[Head, str | None]:
    """Where the log ends, and its first problem if it has one."""
    count, digest, is_chained = 0, "", False
    for count, row in enumerate(_rows(connection), 1):  # noqa: B007 - the count is used after the loop
        is_chained = is_chained or row["digest"] is not None
        if not is_chained:
            digest = _unkeyed_link(digest, row)
        elif chain.is_access_link(row["digest"], digest, _body(row)):
            digest = row["digest"]
        else:
            return Head(), f"entry {row['id']}, or one before it, was altered, added or removed"
    stored, found = connection.scalar(_HEAD), Head(entries=count, digest=digest)
    head = _sealed(stored, chain) if stored else None
    if head is None:
        return found, None if stored == "" and not is_chained else "its seal was altered or removed"
    return found, None if (head.entries, head.digest) == (count, digest) else "its last entries were removed"


def _over_older_entries(connection: Connection) -> Head:
    """The chain starts from a hash of the entries that release 0.1.0 wrote, so it protects those too."""
    head = Head()
    for row in _rows(connection):
        head = Head(entries=head.entries + 1, digest=_unkeyed_link(head.digest, row))
    return head


def _rows(connection: Connection) -> Iterator[RowMapping]:
    query = select(t.access_log).order_by(t.access_log.c.id)
    with connection.execute(query, execution_options={"yield_per": 1000}) as rows:
        yield from rows.mappings()


def _unkeyed_link(previous: str, row: RowMapping) -> str:
    return sha256(f"{previous}\n{_body(row)}".encode()).hexdigest()


def _body(entry: Mapping[Any, Any]) -> str:
    return json.dumps(
        [entry["at"].astimezone(UTC).isoformat(), *(entry[name] for name in _SIGNED)], default=repr
    )


def _sealed(stored: str, chain: HashChain) -> Head | None:
    try:
        head = Head.model_validate_json(stored)
    except ValidationError:
        return None
    return head if chain.is_access_link(head.seal, head.digest, f"head {head.entries}") else None
