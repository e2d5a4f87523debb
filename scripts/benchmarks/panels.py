"""Simulates a logged-on dispatcher's panels, which record when each text first arrives."""

import asyncio
import time
from contextlib import asynccontextmanager

from tests.support.client import Client
from tests.support.crowd import TAG
from tests.support.people import DAY

_TIMEOUT_SECONDS = 60


class Panel:
    def __init__(self, awaited):
        self._awaited = awaited
        self.saw_awaited = asyncio.Event()
        self.seen_at = {}  # by tag
        self.connections = 0
        self.ready = asyncio.Event()

    async def watch(self, client, url):
        """Reconnects, as a browser does, if the gateway drops the socket for falling behind."""
        headers = await client.headers(DAY)
        while True:
            async with client.http.ws_connect(
                f"{url}/api/v1/live?queue", headers=headers, max_msg_size=0
            ) as socket:
                self.connections += 1
                async for frame in socket:
                    now = time.perf_counter()
                    # Search instead of parsing JSON, because fifty panels share this process.
                    for tag in TAG.findall(frame.data):
                        self.seen_at.setdefault(tag, now)
                    if self._awaited and self._awaited in frame.data:
                        self.saw_awaited.set()
                    self.ready.set()

    async def when_shown(self, text):
        tag, deadline = TAG.match(text.words)[1], time.perf_counter() + _TIMEOUT_SECONDS
        while tag not in self.seen_at:
            assert time.perf_counter() < deadline, f"a panel was never shown {text}"
            await asyncio.sleep(0.05)
        return self.seen_at[tag]


@asynccontextmanager
async def watching(node, how_many=1, awaited=None):
    """Yields a client and the panels, once each panel has its snapshot."""
    async with Client([node.url]) as client, asyncio.TaskGroup() as group:
        await client.api(DAY, "/desk", {"type": "log_on"})
        panels = [Panel(awaited) for _ in range(how_many)]
        tasks = [group.create_task(panel.watch(client, node.url)) for panel in panels]
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            await asyncio.gather(*(panel.ready.wait() for panel in panels))
        yield client, panels
        for task in tasks:
            task.cancel()
