"""Sends an agency's queue to its panels whenever it changes."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from gateway.errors import DatabaseDown
from gateway.runtime import Runtime
from gateway.util.aio import wait_for
from gateway.web.live.connection import PanelConnection
from gateway.workers.process import Unavailable
from gateway.workers.queue import queue_json

_POLL_SECONDS = 1  # a session becomes urgent with no commit
_LEAST_REST_SECONDS, _MOST_REST_SECONDS = 0.1, 2
_REST_FACTOR = 20  # so that a long queue costs a twentieth of a core, and new texts keep the rest


class QueueWatch:
    def __init__(
        self, runtime: Runtime, panels_by_agency: Callable[[], Mapping[str, Sequence[PanelConnection]]]
    ) -> None:
        self._runtime = runtime
        self._panels_by_agency = panels_by_agency
        self.changed = asyncio.Event()

    async def run(self) -> None:
        while True:
            await wait_for(self.changed, _POLL_SECONDS)
            self.changed.clear()
            await self._runtime.load.lull()
            started = time.perf_counter()
            with suppress(DatabaseDown):
                await self._publish()
            rest = _REST_FACTOR * (time.perf_counter() - started)
            await asyncio.sleep(min(max(rest, _LEAST_REST_SECONDS), _MOST_REST_SECONDS))

    async def _publish(self) -> None:
        for agency, panels in self._panels_by_agency().items():
            if watching := [panel for panel in panels if panel.wants_queue]:
                frame = (await self._read(agency)).encode()
                for panel in watching:
                    panel.show_queue(frame)

    async def _read(self, agency: str) -> str:
        runtime = self._runtime
        if runtime.load.busy:
            with suppress(Unavailable):
                return await runtime.worker_process.run(
                    queue_json, agency, runtime.profile.version, runtime.clock()
                )
        return (await runtime.queue.read(agency)).model_dump_json()
