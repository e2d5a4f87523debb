"""The audit's background work: keeping the dockets current, and verifying the record."""

import asyncio
import logging
import time
from datetime import datetime

from sqlalchemy import Connection

from gateway.audit import integrity, search_index
from gateway.store.database import Database
from gateway.store.repositories import sessions
from gateway.util.clock import Clock
from gateway.util.model import Model
from gateway.workers.load import LoadMonitor

log = logging.getLogger(__name__)

_SESSIONS_PER_RUN = 20
_SESSIONS_AMID_TEXTS = 4
_TIMEOUT_SECONDS = 0.2  # a search files this long, and then makes do
_MOST_PROBLEMS = 1000


class Problem(Model):
    session: str
    problem: str
    agencies: tuple[str, ...]  # none if they can no longer be told


class Inspection(Model):
    started_at: datetime
    finished: bool = False
    checked: int = 0
    problems: tuple[Problem, ...] = ()
    failure: str | None = None
    register_serial: int = 0
    register_digest: str = ""


class Auditor:
    def __init__(self, database: Database, load: LoadMonitor, clock: Clock) -> None:
        self._load = load
        self._database = database
        self._clock = clock
        self._filing = asyncio.Lock()
        self._inspecting: asyncio.Task[None] | None = None
        self._stopping = False
        self.inspection: Inspection | None = None

    async def file(self) -> bool:
        """One round, of as much as the traffic allows. Says whether more is waiting."""
        if self._load.rush:
            return True
        return await self._file(_SESSIONS_PER_RUN if self._load.quiet else _SESSIONS_AMID_TEXTS)

    async def catch_up(self) -> None:
        deadline = time.monotonic() + _TIMEOUT_SECONDS
        while await self._file(_SESSIONS_PER_RUN) and time.monotonic() < deadline:
            pass

    def inspect(self) -> None:
        """Starts a verification, unless one is running. It takes minutes on a large record."""
        if self._inspecting is None or self._inspecting.done():
            self.inspection = Inspection(started_at=self._clock())
            self._inspecting = asyncio.create_task(self._inspect(self.inspection))

    async def aclose(self) -> None:
        self._stopping = True
        if self._inspecting:
            await self._inspecting

    async def _file(self, how_many: int) -> bool:
        async with self._filing:
            if filings := await self._database.read_snapshot(search_index.prepare, how_many):
                await self._database.write(lambda uow: search_index.file(uow.sql, filings))
            return len(filings) == how_many

    async def _inspect(self, start: Inspection) -> None:
        try:
            await self._database.read_snapshot(self._verify, start)
        except Exception:
            log.exception("The verification failed")
            self.inspection = start.replace(
                finished=True, failure="It could not be finished. The log says why."
            )

    def _verify(self, connection: Connection, so_far: Inspection) -> None:
        for session_id, problem in integrity.verify(connection, self._database.chain):
            if self._stopping:
                return
            if problem and len(so_far.problems) < _MOST_PROBLEMS:
                found = Problem(
                    session=session_id, problem=problem, agencies=sessions.readers(connection, session_id)
                )
                so_far = so_far.replace(problems=(*so_far.problems, found))
            so_far = self.inspection = so_far.replace(checked=so_far.checked + 1)
        head = integrity.head_of_register(connection)
        self.inspection = so_far.replace(
            finished=True, register_serial=head.serial, register_digest=head.digest
        )
