"""The single writer, with group commit: jobs that queue during one commit share the next."""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, TypeVar

from sqlalchemy.exc import DBAPIError

from gateway.errors import DatabaseDown, Rejection
from gateway.store.unit_of_work import Commit, Prefetch, UnitOfWork

T = TypeVar("T")
log = logging.getLogger(__name__)

STALL_SECONDS = 5
_LARGEST_BATCH = 256
_MOST_OF_ONE_CALLER = 32
_TURNS_A_REQUEST = 4  # of the event loop, from one answer to the next request's job
_MOST_TURNS = 20
# Another node may win a race for a unique key or a lock; the next try then sees what it wrote.
_TRIES = 3


@dataclass(slots=True)
class _Job:
    run: Callable[[UnitOfWork], Any]
    prefetch: Prefetch
    future: asyncio.Future[Any]
    result: Any = None
    error: Exception | None = None


class Writer:
    """A job may be run more than once, so it must change nothing outside its unit of work.

    One that raises a `Rejection` must do so before it runs a statement of its own that writes.
    """

    def __init__(
        self,
        transaction: Callable[[], AbstractContextManager[UnitOfWork]],
        on_commit: Callable[[Commit], None],
        on_stall: Callable[[], None],
    ) -> None:
        self._transaction = transaction
        self._on_commit = on_commit
        self._on_stall = on_stall
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="writer")
        self._queue: list[_Job] = []
        self._draining: asyncio.Task[None] | None = None

    async def write(self, run: Callable[[UnitOfWork], T], prefetch: Prefetch) -> T:
        """Returns once the job's changes are on disk."""
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._queue.append(_Job(run, prefetch, future))
        if self._draining is None or self._draining.done():
            self._draining = asyncio.create_task(self._drain())
        return await future

    async def close(self) -> None:
        if self._draining:
            await self._draining
        self._thread.shutdown()

    async def _drain(self) -> None:
        loop = asyncio.get_running_loop()
        while self._queue:
            await self._gather()
            batch = self._next_batch()
            stall = loop.call_later(STALL_SECONDS, self._on_stall)
            commits = await loop.run_in_executor(self._thread, self._commit, batch)
            stall.cancel()
            for commit in commits:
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

    async def _gather(self) -> None:
        """Lets requests that have already arrived join the batch, so they do not compete for the GIL."""
        counts = [0] * _TURNS_A_REQUEST
        while counts[-_TURNS_A_REQUEST] < len(self._queue) < _LARGEST_BATCH and len(counts) < _MOST_TURNS:
            counts.append(len(self._queue))
            await asyncio.sleep(0)

    def _next_batch(self) -> list[_Job]:
        """Takes jobs in order, except that a flood from one caller waits behind everyone else."""
        waiting, self._queue = self._queue, []
        batch: list[_Job] = []
        taken: Counter[str] = Counter()
        for job in waiting:
            if job.future.cancelled():
                continue
            if len(batch) == _LARGEST_BATCH or any(
                taken[each] == _MOST_OF_ONE_CALLER for each in job.prefetch.callers
            ):
                self._queue.append(job)
                continue
            batch.append(job)
            for each in job.prefetch.callers:
                taken[each] += 1
        return batch

    def _commit(self, batch: list[_Job]) -> list[Commit]:
        try:
            return [self._keep_trying(batch)]
        except Exception as error:
            if len(batch) == 1 or _is_an_outage(error):
                for job in batch:
                    job.error = error
                return []
        log.warning("A batch failed; its %d jobs are being retried singly", len(batch))
        return [commit for job in batch for commit in self._commit([job])]

    def _keep_trying(self, batch: list[_Job]) -> Commit:
        for _ in range(_TRIES - 1):
            try:
                return self._transact(batch)
            except DBAPIError as error:
                # A connection that died before the commit is worth replacing at once.
                if _is_an_outage(error) and not (error.connection_invalidated and error.statement):
                    raise
        return self._transact(batch)

    def _transact(self, batch: list[_Job]) -> Commit:
        with self._transaction() as uow:
            uow.preload([job.prefetch for job in batch])
            for job in batch:
                writes = uow.writes
                try:
                    job.result, job.error = job.run(uow), None
                except Rejection as rejection:
                    if uow.writes != writes:
                        raise  # half done: only a rollback undoes it
                    job.error = rejection
        return uow.commit


def _is_an_outage(error: Exception) -> bool:
    """Whether connecting, beginning or committing failed, which is no one job's fault."""
    return isinstance(error, DatabaseDown) or (
        isinstance(error, DBAPIError)
        and (error.connection_invalidated or error.statement is None or error.statement.startswith("BEGIN"))
    )
