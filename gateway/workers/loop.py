"""Runs background work until the gateway stops, and keeps it running after an error."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from gateway.errors import DatabaseDown
from gateway.util.aio import wait_for
from gateway.workers.load import LoadMonitor

log = logging.getLogger(__name__)

_ROUND_SECONDS = 0.25
_SHORTEST_REST_SECONDS = 0.1  # while texts are coming, so that one commit serves several things
# A longer run was blocked on I/O and used little CPU, so it earns no longer pause.
_LONGEST_WORK_SECONDS = 1
_RESTART_SECONDS = 0.5
_HEALTHY_AFTER_SECONDS = 5


@dataclass
class BackgroundTask:
    name: str
    work: Callable[[], Awaitable[object]]  # returns true if more work may be waiting
    wake: asyncio.Event = field(default_factory=asyncio.Event)
    rest: float = 0  # while texts arrive, it pauses for this multiple of its run time
    is_offloaded: Callable[[], bool] = lambda: False  # if so, its time is not taken from the texts
    yields_to_analysis: bool = False
    interval: float = _ROUND_SECONDS
    failing: bool = False

    async def run_forever(self, load: LoadMonitor, stopping: asyncio.Event) -> None:
        while not stopping.is_set():
            self.wake.clear()
            started = time.monotonic()
            more = await self._once()
            took = time.monotonic() - started
            if self.is_offloaded() and not load.quiet:
                await wait_for(stopping, max(_ROUND_SECONDS - took, 0))
            elif not load.quiet or (load.is_behind and self.yields_to_analysis):
                rest = min(took, _LONGEST_WORK_SECONDS) * self.rest
                await wait_for(stopping, max(rest, _ROUND_SECONDS if load.rush else _SHORTEST_REST_SECONDS))
            if not (stopping.is_set() or (more and (load.quiet or self.is_offloaded()))):
                await wait_for(self.wake, self.interval)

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


@dataclass
class SupervisedTask:
    """Work that has its own endless loop. It is restarted if it fails, and stopped by cancellation."""

    name: str
    loop: Callable[[], Awaitable[None]]
    _failed_at: float | None = None

    @property
    def failing(self) -> bool:
        return self._failed_at is not None and time.monotonic() - self._failed_at < _HEALTHY_AFTER_SECONDS

    async def run_forever(self) -> None:
        while True:
            try:
                await self.loop()
            except Exception:
                if not self.failing:
                    log.exception("Background work failed, and is being restarted: %s", self.name)
                self._failed_at = time.monotonic()
            await asyncio.sleep(_RESTART_SECONDS)
