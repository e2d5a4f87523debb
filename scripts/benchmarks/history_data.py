"""Fills a database with a year of sessions: the demo's week, copied under new ids, days and numbers."""

import asyncio
from collections import defaultdict
from contextlib import aclosing
from datetime import timedelta
from itertools import cycle

from sqlalchemy import select

from gateway.audit import search_index
from gateway.demo.history import write_history
from gateway.service.session_ids import new_session_id
from gateway.store import tables as t
from gateway.store.engine import for_writing
from gateway.util.clock import utc_now

_TABLES = (t.sessions, t.events, t.session_agencies, t.incidents, t.search_index, t.search_text)
_SESSIONS_PER_TRANSACTION = 2000


def fill(setup, messages):
    """Returns the number of sessions. The copies have valid hash chains, but are not in the register."""

    async def run():
        await write_history(setup)
        async with aclosing(setup.open_database()) as database:
            while entries := await database.read_snapshot(search_index.prepare, 100):
                await database.write(lambda uow, entries=entries: search_index.store(uow.sql, entries))
            return _copy_history(database, messages, setup.profile.zone)

    return asyncio.run(run())


def _copy_history(database, messages, zone):
    originals = defaultdict(lambda: defaultdict(list))
    with database.engine.connect() as connection:
        for table in _TABLES:
            for row in connection.execute(select(table).order_by(*table.primary_key)).mappings():
                originals[row.get("session_id") or row["id"]][table].append(dict(row))
    kinds = ('"type":"text_received"', '"type":"reply_queued"')
    message_count = sum(
        any(kind in row["record"] for kind in kinds) for each in originals.values() for row in each[t.events]
    )
    count = round(messages / message_count * len(originals)) - len(originals)
    start, templates = utc_now() - timedelta(days=366), cycle(originals.items())
    for first in range(0, count, _SESSIONS_PER_TRANSACTION):
        batch = defaultdict(list)
        for number in range(first, min(count, first + _SESSIONS_PER_TRANSACTION)):
            at = start + timedelta(days=365) * number / count
            for table, rows in _copy(*next(templates), number, at.astimezone(zone), database.chain).items():
                batch[table] += rows
        with for_writing(database.engine).begin() as connection:
            for table in _TABLES:
                connection.execute(table.insert(), batch[table])
    with for_writing(database.engine).begin() as connection:
        connection.exec_driver_sql("ANALYZE")
    return count + len(originals)


def _copy(old_id, original, number, at, chain):
    new_id = new_session_id(at)
    copy = {
        table: [
            {
                name: value.replace(old_id, new_id) if isinstance(value, str) else value
                for name, value in row.items()
            }
            for row in rows
        ]
        for table, rows in original.items()
    }
    digest = ""
    for event in copy[t.events]:
        digest = event["digest"] = chain.link(new_id, digest, event["record"])
    for session in copy[t.sessions]:
        session |= {"digest": digest, "seal": chain.seal(new_id, digest, session["snapshot"])}
    for index_row in copy[t.search_index]:
        caller = f"+1{200 + number // 100 % 700}55501{number % 100:02}"
        index_row |= {"opened_at": at, "day": at.date().isoformat(), "hour": at.hour, "caller": caller}
    copy[t.search_text][0]["words"] += f"only{number}x "
    return copy
