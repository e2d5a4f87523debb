"""Claims the outbox items that are due, runs each one's `Sender`, and stores the outcome."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from gateway.errors import DatabaseDown
from gateway.store import outbox
from gateway.store.database import Database
from gateway.store.outbox import Claim
from gateway.store.outbox_items import Destination
from gateway.store.unit_of_work import Prefetch, UnitOfWork
from gateway.util.clock import Clock
from gateway.workers.load import LoadMonitor

log = logging.getLogger(__name__)

ATTEMPT_TIMEOUT_SECONDS = 8
# Renewed during an attempt, so a lease expires only if its node has died.
_LEASE = timedelta(seconds=5)
_RENEW_SECONDS = 1
# For each destination, so that a CAD that hangs delays no text.
_MAX_CONCURRENT = 32
# These only add to what a dispatcher already sees, so they give way to texts.
_LOW_PRIORITY: tuple[Destination, ...] = ("location", "translator", "alerts")
_MAX_WHILE_BUSY = 3
_FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 5
_GATE_PAUSE_SECONDS = 0.2


@dataclass(frozen=True, slots=True)
class SendResult:
    again: bool = False
    failed: bool = False  # permanently, or with an unknown outcome
    attempted: bool = True  # false if the send gate stopped it, which is no fault of the destination
    record: Callable[[UnitOfWork], None] = lambda uow: None  # runs in the transaction that settles the item


class Sender(Protocol):
    async def attempt(self, claim: Claim) -> SendResult: ...


class OutboxWorker:
    def __init__(
        self,
        database: Database,
        senders: Mapping[Destination, Sender],
        head_start: Callable[[Destination], timedelta],
        load: LoadMonitor,
        clock: Clock,
        node: str,
    ) -> None:
        """`head_start` is how long to leave an item that is due, for another node or a better moment."""
        self._database = database
        self._senders = senders
        self._head_start = head_start
        self._load = load
        self._clock = clock
        self._node = node
        self._in_progress: dict[asyncio.Task[None], Claim] = {}
        self._renewed_at = 0.0
        self._draining = False
        self._failing: set[Destination] = set()
        self.tries: Counter[tuple[Destination, bool]] = Counter()  # by destination and success
        self.work_waiting = asyncio.Event()
        database.listeners.append(lambda commit: self.work_waiting.set() if commit.queued_items else None)

    async def dispatch_due(self) -> int:
        """Starts sending the items that are due. Returns how many it started."""
        await self._renew()
        out = Counter(claim.item.destination for claim in self._in_progress.values())
        room = {each: self._room(each, out[each]) for each in self._senders}
        waits = {each: self._head_start(each) for each in self._senders}

        def job(uow: UnitOfWork) -> list[Claim]:
            now = self._clock()
            return [
                claim
                for each in outbox.due_destinations(uow.sql, now)
                if room[each] > 0
                for claim in outbox.claim(
                    uow.sql, each, now - waits[each], now + _LEASE, room[each], self._node
                )
            ]

        claims = await self._database.write(job)
        for claim in claims:
            task = asyncio.create_task(self._deliver(claim))
            self._in_progress[task] = claim
            task.add_done_callback(self._in_progress.pop)
        return len(claims)

    async def drain(self) -> None:
        """Waits for the attempts in progress, so that a shutdown leaves no outcome unknown."""
        self._draining = True
        while self._in_progress:
            await asyncio.wait(self._in_progress, timeout=_RENEW_SECONDS)
            with suppress(DatabaseDown):
                await self._renew()
        self._draining = False

    def _room(self, destination: Destination, in_progress: int) -> int:
        load, room = self._load, _MAX_CONCURRENT - in_progress
        if destination not in _LOW_PRIORITY:
            return room
        if load.rush or (load.quiet and load.is_behind):
            return 1 - in_progress
        return room if load.quiet else min(room, _MAX_WHILE_BUSY)

    async def _renew(self) -> None:
        if self._in_progress and time.monotonic() - self._renewed_at >= _RENEW_SECONDS:
            ids = [claim.id for claim in self._in_progress.values()]
            await self._database.write(lambda uow: outbox.renew(uow.sql, ids, self._clock() + _LEASE))
            self._renewed_at = time.monotonic()

    async def _deliver(self, claim: Claim) -> None:
        destination = claim.item.destination
        try:
            result = await self._senders[destination].attempt(claim)
            if result.attempted:
                self._count(destination, succeeded=not (result.again or result.failed))
            await self._settle(claim, result)
        except DatabaseDown:
            log.error("The outcome of outbox item %s was not stored, so it counts as interrupted", claim.id)
        except Exception:
            self._count(destination, succeeded=False)
            log.exception("Outbox item %s failed, so it counts as interrupted", claim.id)
        self.work_waiting.set()

    def _count(self, destination: Destination, *, succeeded: bool) -> None:
        self.tries[destination, succeeded] += 1
        if succeeded and destination in self._failing:
            self._failing.discard(destination)
            log.info("Deliveries to %s are working again", destination)
        elif not succeeded and destination not in self._failing:
            self._failing.add(destination)
            log.warning("A delivery to %s failed", destination)

    async def _settle(self, claim: Claim, result: SendResult) -> None:
        """Keeps trying through a database outage, or a reply that was sent would be shown as unknown."""

        def job(uow: UnitOfWork) -> None:
            # The item is settled first, so that the rules do not find it still in flight.
            if result.again:
                backoff = min(_FIRST_PAUSE_SECONDS * 2 ** min(claim.attempts, 10), _LONGEST_PAUSE_SECONDS)
                pause = backoff if result.attempted else _GATE_PAUSE_SECONDS
                outbox.retry(uow.sql, claim, self._clock() + timedelta(seconds=pause))
            else:
                outbox.finish(uow, claim)
            result.record(uow)

        while True:
            try:
                return await self._database.write(job, Prefetch(sessions=[claim.item.session]))
            except DatabaseDown:
                if self._draining:
                    raise
                await asyncio.sleep(_FIRST_PAUSE_SECONDS / 5)
