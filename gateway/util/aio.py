"""Work done side by side, and waiting for it."""

import asyncio
from collections.abc import Awaitable, Iterable
from contextlib import suppress


async def all_of(work: Iterable[Awaitable[None]]) -> None:
    """Starts each in order, and lets all finish before it raises the first failure."""
    for result in await asyncio.gather(*work, return_exceptions=True):
        if result is not None:
            raise result


async def wait_for(event: asyncio.Event, seconds: float) -> None:
    """Until it is set, or that long."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
