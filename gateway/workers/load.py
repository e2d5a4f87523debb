"""How busy this node is with incoming texts, so that work which can wait gives way to them."""

import asyncio
import math
import time
from collections import deque

from gateway.util.aio import wait_for

_RUSH_TEXTS = 16  # waiting to be stored at one moment
_RUSH_LASTS_SECONDS = 0.15
_FLOOD_AFTER_SECONDS = 1
_BUSY_TEXTS = 20  # within one second
_QUIET_AFTER_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 0.05
_TURNS_TO_A_PANEL = 2  # of the event loop


class LoadMonitor:
    """A context manager: enter it while a text is being stored."""

    def __init__(self) -> None:
        self.is_behind = False  # on analysis, which sets this
        self._in_hand = 0
        self._arrivals = deque([-math.inf] * _BUSY_TEXTS, _BUSY_TEXTS)
        self._stored = asyncio.Event()
        self._last_text = self._last_rush = self._rush_began = -math.inf

    def __enter__(self) -> None:
        self._in_hand += 1
        self._last_text = time.monotonic()
        self._arrivals.append(self._last_text)
        if self._in_hand >= _RUSH_TEXTS:
            self._rush_began = self._rush_began if self.rush else self._last_text
            self._last_rush = self._last_text

    def __exit__(self, *_: object) -> None:
        self._in_hand -= 1
        if not self._in_hand:
            self._stored.set()

    def note_other_node(self, changed: object) -> None:
        """Notes that another node is writing to the same database."""
        self._last_text = time.monotonic()

    async def lull(self) -> None:
        """Waits briefly for the texts in progress to reach the disk and the panels."""
        if self._in_hand:
            self._stored.clear()
            await wait_for(self._stored, _LONGEST_WAIT_SECONDS)
            for _ in range(_TURNS_TO_A_PANEL):
                await asyncio.sleep(0)

    @property
    def rush(self) -> bool:
        """Texts are coming about as fast as they can be stored."""
        return time.monotonic() - self._last_rush < _RUSH_LASTS_SECONDS

    @property
    def flood(self) -> bool:
        """The rush is no passing stall."""
        return self.rush and self._last_rush - self._rush_began > _FLOOD_AFTER_SECONDS

    @property
    def busy(self) -> bool:
        """Texts are coming faster than a desk could read them."""
        return time.monotonic() - self._arrivals[0] < 1

    @property
    def strained(self) -> bool:
        """Texts are coming fast, or many that came are waiting for their places to be found."""
        return self.busy or self.is_behind

    @property
    def quiet(self) -> bool:
        return time.monotonic() - self._last_text > _QUIET_AFTER_SECONDS
