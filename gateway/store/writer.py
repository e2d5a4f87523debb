"""The one writer. Whatever queues while a commit is on its way to disk goes into the next, together."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import DBAPIError

from gateway.basics.errors import Rejection
from gateway.store.engine import for_writing
from gateway.store.ledger import Commit, Ledger, Wants

T = TypeVar("T")
log = logging.getLogger(__name__)

_LARGEST_BATCH = 256
# Another node may win a race for a unique key or a lock; the next try then sees what it wrote.
_TRIES = 3


@dataclass(slots=True)
class _Job:
    run: Callable[[Ledger], Any]
    wants: Wants
    future: asyncio.Future[Any]
    result: Any = None
    error: Exception | None = None


class Writer:
    """A job may be run more than once, so it must change nothing but the ledger.

    One that raises a `Rejection` must do so before it runs a statement of its own that writes.
    """

    def __init__(
        self, engine: Engine, open_ledger: Callable[[Connection], Ledger], on_commit: Callable[[Commit], None]
    ) -> None:
        self._engine = for_writing(engine)
        self._open_ledger = open_ledger
        self._on_commit = on_commit
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="writer")
        self._queue: list[_Job] = []
        self._draining: asyncio.Task[None] | None = None

    async def write(self, run: Callable[[Ledger], T], wants: Wants) -> T:
        """Returns once the job's changes are on disk."""
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._queue.append(_Job(run, wants, future))
        if self._draining is None or self._draining.done():
            self._draining = asyncio.create_task(self._drain())
        return await future

    async def close(self) -> None:
        if self._draining:
            await self._draining
        self._thread.shutdown()

    async def _drain(self) -> None:
        while self._queue:
            batch, self._queue = self._queue[:_LARGEST_BATCH], self._queue[_LARGEST_BATCH:]
            for commit in await asyncio.get_running_loop().run_in_executor(self._thread, self._commit, batch):
                try:
                    self._on_commit(commit)
                except Exception:
                    log.exception("A commit could not be published")
            for job in batch:
                if job.future.cancelled():
                    continue
                if job.error:
                    job.future.set_exception(job.error)
                else:
                    job.future.set_result(job.result)

    def _commit(self, batch: list[_Job]) -> list[Commit]:
        if len(batch) > 1:
            try:
                return [self._transact(batch)]
            except Exception:
                log.warning("A batch failed; its %d jobs are being retried singly", len(batch))
        return [commit for job in batch if (commit := self._commit_alone(job))]

    def _commit_alone(self, job: _Job) -> Commit | None:
        for _ in range(_TRIES):
            try:
                return self._transact([job])
            except Exception as error:
                job.error = error
                if not isinstance(error, DBAPIError) or error.statement is None:
                    break  # not a race: a bug, or no connection to be had
        return None

    def _transact(self, batch: list[_Job]) -> Commit:
        with self._engine.begin() as connection:
            ledger = self._open_ledger(connection)
            ledger.preload([job.wants for job in batch])
            for job in batch:
                writes = ledger.writes
                try:
                    job.result, job.error = job.run(ledger), None
                except Rejection as rejection:
                    if ledger.writes != writes:
                        raise  # half done: only a rollback undoes it
                    job.error = rejection
            ledger.flush()
        return ledger.commit
