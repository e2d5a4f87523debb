"""Helpers for asyncio: running work concurrently, waiting with a timeout, and locking by key."""

import asyncio
import logging
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Coroutine, Iterable
from contextlib import asynccontextmanager, suppress
from typing import Any

log = logging.getLogger(__name__)


async def all_of(work: Iterable[Awaitable[None]]) -> None:
    """Starts the awaitables in order, waits for all of them, and then raises the first failure, if any."""
    for result in await asyncio.gather(*work, return_exceptions=True):
        if result is not None:
            raise result


async def wait_for(event: asyncio.Event, seconds: float) -> None:
    """Waits until the event is set or the timeout passes. A timeout is not an error."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()


class KeyedLock:
    """One lock for each key, granted in order of arrival. A key is `in` it while it is held or awaited."""

    def __init__(self) -> None:
        self._locks: dict[str, asyncio.Lock] = {}
        self._users: Counter[str] = Counter()

    def __contains__(self, key: str) -> bool:
        return key in self._locks

    @asynccontextmanager
    async def take(self, key: str) -> AsyncIterator[None]:
        self._users[key] += 1
        try:
            async with self._locks.setdefault(key, asyncio.Lock()):
                yield
        finally:
            self._users[key] -= 1
            if not self._users[key]:
                del self._users[key], self._locks[key]


class Tasks:
    """Tasks that nobody awaits. Unlike in a `TaskGroup`, one that fails is logged and stops no other."""

    def __init__(self) -> None:
        self._running: set[asyncio.Task[None]] = set()

    def start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._running.add(task)
        task.add_done_callback(self._finished)
        return task

    async def wait(self, seconds: float) -> None:
        if self._running:
            await asyncio.wait(self._running, timeout=seconds)

    async def cancel(self) -> None:
        for task in self._running:
            task.cancel()
        await asyncio.gather(*self._running, return_exceptions=True)

    def _finished(self, task: asyncio.Task[None]) -> None:
        self._running.discard(task)
        if not task.cancelled() and (error := task.exception()):
            log.error("A task failed", exc_info=error)
