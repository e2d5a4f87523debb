"""Verifies the whole event log in the background, on a supervisor's request."""

import asyncio
import logging
from datetime import datetime

from sqlalchemy import Connection

from gateway.audit import integrity
from gateway.store.database import Database
from gateway.store.integrity import access_chain
from gateway.store.repositories import sessions
from gateway.util.clock import Clock
from gateway.util.model import Model

log = logging.getLogger(__name__)

_MAX_PROBLEMS = 1000


class Problem(Model):
    session: str
    problem: str
    agencies: tuple[str, ...]  # empty if the damage hides which agencies had the session


class Inspection(Model):
    """The progress and result of one verification."""

    started_at: datetime
    finished: bool = False
    checked: int = 0
    problems: tuple[Problem, ...] = ()
    failure: str | None = None
    register_serial: int = 0
    register_digest: str = ""
    access_log_entries: int = 0
    access_log_digest: str = ""


class Verifier:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database = database
        self._clock = clock
        self._task: asyncio.Task[None] | None = None
        self._stopping = False
        self.latest: Inspection | None = None

    def start(self) -> None:
        """Starts a verification, unless one is running. It takes minutes on a large database."""
        if self._task is None or self._task.done():
            self.latest = Inspection(started_at=self._clock())
            self._task = asyncio.create_task(self._run(self.latest))

    async def aclose(self) -> None:
        self._stopping = True
        if self._task:
            await self._task

    async def _run(self, start: Inspection) -> None:
        try:
            await self._database.read_snapshot(self._verify, start)
        except Exception:
            log.exception("The verification failed")
            self.latest = start.replace(finished=True, failure="It could not be finished. The log says why.")

    def _verify(self, connection: Connection, so_far: Inspection) -> None:
        for session_id, problem in integrity.verify(connection, self._database.chain):
            if self._stopping:
                return
            if problem and len(so_far.problems) < _MAX_PROBLEMS:
                found = Problem(
                    session=session_id, problem=problem, agencies=sessions.readers(connection, session_id)
                )
                so_far = so_far.replace(problems=(*so_far.problems, found))
            so_far = self.latest = so_far.replace(checked=so_far.checked + 1)
        head = integrity.head_of_register(connection)
        accesses, problem = access_chain.verify(connection, self._database.chain)
        damage = [Problem(session=integrity.ACCESS_LOG, problem=problem, agencies=())] if problem else []
        self.latest = so_far.replace(
            finished=True,
            problems=(*so_far.problems, *damage),
            register_serial=head.serial,
            register_digest=head.digest,
            access_log_entries=accesses.entries,
            access_log_digest=accesses.digest,
        )
