"""Helpers for asyncio: running awaitables concurrently, waiting with a timeout, and locking by key."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Iterable
from contextlib import asynccontextmanager, suppress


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
