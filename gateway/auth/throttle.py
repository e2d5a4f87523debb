"""Slows the guessing of passwords and codes.

Attempts for one user name run one at a time, with a growing delay after repeated failures. A browser that has
signed in before gets its own queue, so an attacker's guesses cannot lock a dispatcher out of their
workstation.
"""

import asyncio
import logging
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from gateway.errors import TooManyRequests

log = logging.getLogger(__name__)

_FAILURES_BEFORE_DELAY = 3
_FIRST_PAUSE_SECONDS = 0.25
_MAX_PAUSE_SECONDS = 2
_MAX_QUEUE_LENGTH = 3  # applies only after repeated failures for the name
_MAX_UNKNOWN_BROWSER_ATTEMPTS = 100
_MAX_QUEUES = 10_000


@dataclass(slots=True)
class _Queue:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    length: int = 0
    failures: int = 0
    next_attempt_at: float = 0

    @property
    def overloaded(self) -> bool:
        return self.failures >= _FAILURES_BEFORE_DELAY and self.length > _MAX_QUEUE_LENGTH


class SignInThrottle:
    def __init__(self) -> None:
        self._queues: OrderedDict[tuple[str, str | None], _Queue] = OrderedDict()
        # Each hash takes 64 MiB and a core, which incoming texts need more, so at most two run at once. One
        # of the two is reserved for known browsers.
        self._hash_locks = {"known": asyncio.Lock(), "unknown": asyncio.Lock()}
        self._unknown_browser_attempts = 0
        self.total_failures = 0

    async def attempt(self, name: str, browser: str | None, matches: Callable[[], bool]) -> bool:
        async def check() -> bool:
            async with self._hash_locks["known" if browser else "unknown"]:
                return await asyncio.to_thread(matches)

        self._unknown_browser_attempts += not browser
        try:
            _reject_if(not browser and self._unknown_browser_attempts > _MAX_UNKNOWN_BROWSER_ATTEMPTS)
            return await self._in_turn(self._queue((name, browser)), check)
        finally:
            self._unknown_browser_attempts -= not browser

    async def attempt_code(self, name: str, check: Callable[[], Awaitable[bool]]) -> bool:
        """Codes have a queue of their own, since a right password must not end the delay for wrong codes."""
        return await self._in_turn(self._queue((name, "codes")), check)

    async def _in_turn(self, queue: _Queue, check: Callable[[], Awaitable[bool]]) -> bool:
        queue.length += 1
        try:
            _reject_if(queue.overloaded)
            async with queue.lock:
                _reject_if(queue.overloaded)
                await asyncio.sleep(queue.next_attempt_at - time.monotonic())
                correct = await check()
                self._record_result(queue, correct=correct)
                return correct
        finally:
            queue.length -= 1

    def _queue(self, key: tuple[str, str | None]) -> _Queue:
        queue = self._queues.setdefault(key, _Queue())
        self._queues.move_to_end(key)
        if len(self._queues) > _MAX_QUEUES:
            self._queues.popitem(last=False)
        return queue

    def _record_result(self, queue: _Queue, *, correct: bool) -> None:
        self.total_failures += not correct
        queue.failures = 0 if correct else queue.failures + 1
        if queue.failures == _FAILURES_BEFORE_DELAY:
            # The name is not logged, because it may be a password typed in the wrong field.
            log.warning("Throttling sign-ins for one user name after repeated wrong passwords")
        if (over := queue.failures - _FAILURES_BEFORE_DELAY) >= 0:
            pause = min(_FIRST_PAUSE_SECONDS * 2 ** min(over, 10), _MAX_PAUSE_SECONDS)
            queue.next_attempt_at = time.monotonic() + pause


def _reject_if(too_many: bool) -> None:
    if too_many:
        raise TooManyRequests("too_many_tries", "Too many sign-in attempts. Try again in a moment.")
