"""Repeats a piece of background work until the gateway stops."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from gateway.store.database import DatabaseDown
from gateway.util.aio import wait_for
from gateway.workers.load import LoadMonitor

log = logging.getLogger(__name__)

_ROUND_SECONDS = 0.25
_SHORTEST_REST_SECONDS = 0.1  # while texts are coming, so that one commit serves several things
# A longer run was blocked on I/O and used little CPU, so it earns no longer pause.
_LONGEST_WORK_SECONDS = 1


@dataclass
class BackgroundTask:
    name: str
    work: Callable[[], Awaitable[object]]  # returns true if more work may be waiting
    wake: asyncio.Event = field(default_factory=asyncio.Event)
    rest: float = 0  # while texts arrive, it pauses for this multiple of its run time
    failing: bool = False

    async def run_forever(self, load: LoadMonitor, stopping: asyncio.Event) -> None:
        while not stopping.is_set():
            self.wake.clear()
            started = time.monotonic()
            more = await self._once()
            if not load.quiet:
                rest = min(time.monotonic() - started, _LONGEST_WORK_SECONDS) * self.rest
                await wait_for(stopping, max(rest, _ROUND_SECONDS if load.rush else _SHORTEST_REST_SECONDS))
            if not (more and load.quiet):
                await wait_for(self.wake, _ROUND_SECONDS)

    async def _once(self) -> object:
        try:
            more, self.failing = await self.work(), False
        except DatabaseDown:
            return False  # the database logs and reports its own outage
        except Exception:
            if not self.failing:
                log.exception("Background work is failing: %s", self.name)
            more, self.failing = False, True
        return more
