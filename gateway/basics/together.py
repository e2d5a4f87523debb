"""Work done side by side, so that one piece which fails loses no other."""

import asyncio
from collections.abc import Awaitable, Iterable


async def all_of(work: Iterable[Awaitable[None]]) -> None:
    """Starts each in order, and lets all finish before it raises the first failure."""
    for result in await asyncio.gather(*work, return_exceptions=True):
        if result is not None:
            raise result
