"""Empties the outbox. What each kind of parcel means is for its `Sender` to know."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from gateway.store import outbox
from gateway.store.database import Database, DatabaseDown
from gateway.store.outbox import Claim
from gateway.store.outbox_items import Destination
from gateway.store.unit_of_work import Prefetch, UnitOfWork
from gateway.util.clock import Clock
from gateway.workers.load import LoadMonitor

log = logging.getLogger(__name__)

ATTEMPT_TIMEOUT_SECONDS = 8
# Renewed while a try is under way, so a parcel comes due in flight only if its node has died.
_LEASE = timedelta(seconds=5)
_RENEW_SECONDS = 1
# For each destination, so that a CAD that hangs delays no text.
_AT_ONCE = 32
# These only add to what a dispatcher already sees, so they give way to texts.
_CAN_WAIT: tuple[Destination, ...] = ("location", "translator", "alerts")
_A_ROUND_AMID_TEXTS = 3
_FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 5


@dataclass(frozen=True, slots=True)
class SendResult:
    again: bool = False
    failed: bool = False  # for good, or nobody knows
    record: Callable[[UnitOfWork], None] = lambda uow: None  # stored together with the parcel's fate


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
    ) -> None:
        """`head_start` is how long to leave a parcel for a node that is better placed to take it."""
        self._database = database
        self._senders = senders
        self._head_start = head_start
        self._load = load
        self._clock = clock
        self._under_way: dict[asyncio.Task[None], Claim] = {}
        self._renewed_at = 0.0
        self._coming_home = False
        self._troubled: set[Destination] = set()
        self.tries: Counter[tuple[Destination, bool]] = Counter()  # by whether they went well
        self.work_waiting = asyncio.Event()
        database.listeners.append(lambda commit: self.work_waiting.set() if commit.queued_items else None)

    async def dispatch_due(self) -> int:
        """Starts on the parcels that are due, and says how many."""
        await self._renew()
        out = Counter(claim.item.destination for claim in self._under_way.values())
        room = {each: self._room(each, out[each]) for each in self._senders}
        waits = {each: self._head_start(each) for each in self._senders}

        def job(uow: UnitOfWork) -> list[Claim]:
            now = self._clock()
            return [
                claim
                for each in outbox.due_destinations(uow.sql, now)
                if room[each] > 0
                for claim in outbox.claim(uow.sql, each, now - waits[each], now + _LEASE, room[each])
            ]

        claims = await self._database.write(job)
        for claim in claims:
            task = asyncio.create_task(self._deliver(claim))
            self._under_way[task] = claim
            task.add_done_callback(self._under_way.pop)
        return len(claims)

    async def drain(self) -> None:
        """Waits for the tries under way, so that stopping leaves no message in doubt."""
        self._coming_home = True
        while self._under_way:
            await asyncio.wait(self._under_way, timeout=_RENEW_SECONDS)
            with suppress(DatabaseDown):
                await self._renew()
        self._coming_home = False

    def _room(self, destination: Destination, under_way: int) -> int:
        if self._load.quiet or destination not in _CAN_WAIT:
            return _AT_ONCE - under_way
        return 1 - under_way if self._load.rush else min(_AT_ONCE - under_way, _A_ROUND_AMID_TEXTS)

    async def _renew(self) -> None:
        if self._under_way and time.monotonic() - self._renewed_at >= _RENEW_SECONDS:
            ids = [claim.id for claim in self._under_way.values()]
            await self._database.write(lambda uow: outbox.renew(uow.sql, ids, self._clock() + _LEASE))
            self._renewed_at = time.monotonic()

    async def _deliver(self, claim: Claim) -> None:
        destination = claim.item.destination
        try:
            result = await self._senders[destination].attempt(claim)
            self._count(destination, well=not (result.again or result.failed))
            await self._settle(claim, result)
        except DatabaseDown:
            log.error("The outcome of parcel %s was not stored; it comes due again as interrupted", claim.id)
        except Exception:
            self._count(destination, well=False)
            log.exception("Parcel %s failed; it comes due again as interrupted", claim.id)
        self.work_waiting.set()

    def _count(self, destination: Destination, *, well: bool) -> None:
        self.tries[destination, well] += 1
        if well and destination in self._troubled:
            self._troubled.discard(destination)
            log.info("Deliveries to %s are working again", destination)
        elif not well and destination not in self._troubled:
            self._troubled.add(destination)
            log.warning("A delivery to %s failed", destination)

    async def _settle(self, claim: Claim, result: SendResult) -> None:
        """Waits out an outage, since a reply that has gone would otherwise be shown as unknown."""

        def job(uow: UnitOfWork) -> None:
            result.record(uow)
            if result.again:
                pause = min(_FIRST_PAUSE_SECONDS * 2 ** min(claim.attempts, 10), _LONGEST_PAUSE_SECONDS)
                outbox.retry(uow.sql, claim, self._clock() + timedelta(seconds=pause))
            else:
                outbox.finish(uow, claim)

        while True:
            try:
                return await self._database.write(job, Prefetch(sessions=[claim.item.session]))
            except DatabaseDown:
                if self._coming_home:
                    raise
                await asyncio.sleep(_FIRST_PAUSE_SECONDS / 5)
