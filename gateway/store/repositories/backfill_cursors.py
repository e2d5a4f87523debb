"""How far the provider's own record of each line has been searched for missed texts."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from gateway.store import tables as t
from gateway.store.engine import upsert

_B = t.backfill_cursors.c


class BackfillCursor(NamedTuple):
    began_at: datetime  # older texts were sent before this gateway served the line
    searched_to: datetime


def get_or_create(connection: Connection, carrier: str, line: str, now: datetime) -> BackfillCursor:
    row = {"carrier": carrier, "line": line, "began_at": now, "searched_to": now}
    connection.execute(upsert(connection, t.backfill_cursors).on_conflict_do_nothing(), row)
    query = select(_B.began_at, _B.searched_to).where(_B.carrier == carrier, _B.line == line)
    return BackfillCursor(*connection.execute(query).one())


def move(connection: Connection, carrier: str, line: str, to: datetime) -> None:
    """A slower node may move it back, which only causes a few texts to be fetched again."""
    connection.execute(
        t.backfill_cursors.update().where(_B.carrier == carrier, _B.line == line).values(searched_to=to)
    )


def bring_back_from_future(connection: Connection, now: datetime) -> None:
    for column in (_B.began_at, _B.searched_to):
        connection.execute(t.backfill_cursors.update().where(column > now).values({column: now}))
