"""Named counters, such as the built-in CAD's incident numbers."""

from sqlalchemy import Connection

from gateway.store import tables as t
from gateway.store.engine import upsert


def next_serial(connection: Connection, counter: str) -> int:
    statement = upsert(connection, t.counters).values(name=counter, value=1)
    counted = statement.on_conflict_do_update(index_elements=["name"], set_={"value": t.counters.c.value + 1})
    return int(connection.scalar(counted.returning(t.counters.c.value)))
