"""Facts about the whole site: its last restore from a backup, and the key that last signed its records."""

from datetime import datetime

from sqlalchemy import Connection, select

from gateway.store import tables as t
from gateway.store.engine import upsert


def restored_at(connection: Connection) -> datetime | None:
    stored = _get(connection, "restored_at")
    return datetime.fromisoformat(stored) if stored else None


def set_restored_at(connection: Connection, at: datetime) -> None:
    _set(connection, "restored_at", at.isoformat())


def key_fingerprint(connection: Connection) -> str | None:
    return _get(connection, "key_fingerprint")


def set_key_fingerprint(connection: Connection, fingerprint: str) -> None:
    _set(connection, "key_fingerprint", fingerprint)


def _get(connection: Connection, name: str) -> str | None:
    value: str | None = connection.scalar(select(t.site_facts.c.value).where(t.site_facts.c.name == name))
    return value


def _set(connection: Connection, name: str, value: str) -> None:
    statement = upsert(connection, t.site_facts).values(name=name, value=value)
    connection.execute(statement.on_conflict_do_update(index_elements=["name"], set_={"value": value}))
