"""Helpers for asyncio: running awaitables concurrently, and waiting with a timeout."""

import asyncio
from collections.abc import Awaitable, Iterable
from contextlib import suppress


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
