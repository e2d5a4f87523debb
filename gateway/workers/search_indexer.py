"""Keeps the audit's search index current, giving way to incoming texts."""

import asyncio
import time

from gateway.audit import search_index
from gateway.store.database import Database
from gateway.workers.load import LoadMonitor
from gateway.workers.process import WorkerProcess

_SESSIONS_PER_RUN = 20
_SESSIONS_PER_BUSY_RUN = 4
_CATCH_UP_SECONDS = 0.2  # the longest that a search waits for the index before it uses what is there


class SearchIndexer:
    def __init__(self, database: Database, worker: WorkerProcess, load: LoadMonitor) -> None:
        self._worker = worker
        self._load = load
        self._database = database
        self._lock = asyncio.Lock()

    async def run_once(self) -> bool:
        """Indexes as many sessions as the load allows. Returns whether more are waiting."""
        if self._load.rush:
            return True
        return await self._index(_SESSIONS_PER_RUN if self._load.quiet else _SESSIONS_PER_BUSY_RUN)

    async def catch_up(self) -> None:
        deadline = time.monotonic() + _CATCH_UP_SECONDS
        while await self._index(_SESSIONS_PER_RUN) and time.monotonic() < deadline:
            pass

    async def _index(self, limit: int) -> bool:
        async with self._lock:
            if entries := await self._worker.read_snapshot(search_index.prepare, limit):
                await self._database.write(lambda uow: search_index.store(uow.sql, entries))
            return len(entries) == limit
