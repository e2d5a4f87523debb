"""Slows the guessing of passwords, and locks no account.

Tries at one name take turns, with a growing pause after each wrong one. A browser that has signed in before
has a turn of its own, so that no stranger's guessing keeps a dispatcher from their workstation.
"""

import asyncio
import logging
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field

from gateway.errors import TooManyRequests

log = logging.getLogger(__name__)

_FREE_TRIES = 3
_FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS = 2
_LONGEST_QUEUE = 3  # at a name that is being guessed at
_MOST_STRANGERS = 100
_NAMES_REMEMBERED = 10_000


@dataclass(slots=True)
class _Queue:
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    length: int = 0
    wrong: int = 0
    opens_at: float = 0

    @property
    def besieged(self) -> bool:
        return self.wrong >= _FREE_TRIES and self.length > _LONGEST_QUEUE


class SignInThrottle:
    def __init__(self) -> None:
        self._queues: OrderedDict[tuple[str, str | None], _Queue] = OrderedDict()
        # Each hash takes 64 MiB and a core, which incoming texts need more. One is kept for known browsers.
        self._hashing = {"known": asyncio.Lock(), "stranger": asyncio.Lock()}
        self._strangers = 0
        self.wrong = 0

    async def admits(self, name: str, browser: str | None, matches: Callable[[], bool]) -> bool:
        queue = self._queue((name, browser))
        queue.length += 1
        self._strangers += not browser
        try:
            _turn_away_if(queue.besieged or (not browser and self._strangers > _MOST_STRANGERS))
            async with queue.turn:
                _turn_away_if(queue.besieged)
                await asyncio.sleep(queue.opens_at - time.monotonic())
                async with self._hashing["known" if browser else "stranger"]:
                    right = await asyncio.to_thread(matches)
                self._note(queue, right=right)
                return right
        finally:
            queue.length -= 1
            self._strangers -= not browser

    def _queue(self, key: tuple[str, str | None]) -> _Queue:
        queue = self._queues.setdefault(key, _Queue())
        self._queues.move_to_end(key)
        if len(self._queues) > _NAMES_REMEMBERED:
            self._queues.popitem(last=False)
        return queue

    def _note(self, queue: _Queue, *, right: bool) -> None:
        self.wrong += not right
        queue.wrong = 0 if right else queue.wrong + 1
        if queue.wrong == _FREE_TRIES:
            log.warning("Wrong passwords for one name are being slowed")  # not which: it may be a password
        if (over := queue.wrong - _FREE_TRIES) >= 0:
            pause = min(_FIRST_PAUSE_SECONDS * 2 ** min(over, 10), _LONGEST_PAUSE_SECONDS)
            queue.opens_at = time.monotonic() + pause


def _turn_away_if(crowded: bool) -> None:
    if crowded:
        raise TooManyRequests("too_many_tries", "Too many sign-ins are being tried. Try again in a moment.")
