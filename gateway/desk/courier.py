"""Empties the outbox. What each kind of parcel means is for its `Errand` to know."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from gateway.basics.clock import Clock
from gateway.desk.traffic import Traffic
from gateway.store import outbox
from gateway.store.database import Database, DatabaseDown
from gateway.store.ledger import Ledger, Wants
from gateway.store.outbox import Claim
from gateway.store.parcels import Destination

log = logging.getLogger(__name__)

TRY_SECONDS = 8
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
class Outcome:
    again: bool = False
    failed: bool = False  # for good, or nobody knows
    record: Callable[[Ledger], None] = lambda ledger: None  # stored together with the parcel's fate


class Errand(Protocol):
    async def attempt(self, claim: Claim) -> Outcome: ...


class Courier:
    def __init__(
        self,
        database: Database,
        errands: Mapping[Destination, Errand],
        head_start: Callable[[Destination], timedelta],
        traffic: Traffic,
        clock: Clock,
    ) -> None:
        """`head_start` is how long to leave a parcel for a node that is better placed to take it."""
        self._database = database
        self._errands = errands
        self._head_start = head_start
        self._traffic = traffic
        self._clock = clock
        self._under_way: dict[asyncio.Task[None], Claim] = {}
        self._renewed_at = 0.0
        self._coming_home = False
        self._troubled: set[Destination] = set()
        self.tries: Counter[tuple[Destination, bool]] = Counter()  # by whether they went well
        self.work_waiting = asyncio.Event()
        database.listeners.append(lambda commit: self.work_waiting.set() if commit.queued_parcels else None)

    async def set_out(self) -> int:
        """Starts on the parcels that are due, and says how many."""
        await self._renew()
        out = Counter(claim.parcel.destination for claim in self._under_way.values())
        room = {each: self._room(each, out[each]) for each in self._errands}
        waits = {each: self._head_start(each) for each in self._errands}

        def job(ledger: Ledger) -> list[Claim]:
            now = self._clock()
            return [
                claim
                for each in outbox.due_destinations(ledger.sql, now)
                if room[each] > 0
                for claim in outbox.claim(ledger.sql, each, now - waits[each], now + _LEASE, room[each])
            ]

        claims = await self._database.write(job)
        for claim in claims:
            task = asyncio.create_task(self._deliver(claim))
            self._under_way[task] = claim
            task.add_done_callback(self._under_way.pop)
        return len(claims)

    async def come_home(self) -> None:
        """Waits for the tries under way, so that stopping leaves no message in doubt."""
        self._coming_home = True
        while self._under_way:
            await asyncio.wait(self._under_way, timeout=_RENEW_SECONDS)
            with suppress(DatabaseDown):
                await self._renew()
        self._coming_home = False

    def _room(self, destination: Destination, under_way: int) -> int:
        if self._traffic.quiet or destination not in _CAN_WAIT:
            return _AT_ONCE - under_way
        return 1 - under_way if self._traffic.rush else min(_AT_ONCE - under_way, _A_ROUND_AMID_TEXTS)

    async def _renew(self) -> None:
        if self._under_way and time.monotonic() - self._renewed_at >= _RENEW_SECONDS:
            ids = [claim.id for claim in self._under_way.values()]
            await self._database.write(lambda ledger: outbox.renew(ledger.sql, ids, self._clock() + _LEASE))
            self._renewed_at = time.monotonic()

    async def _deliver(self, claim: Claim) -> None:
        destination = claim.parcel.destination
        try:
            outcome = await self._errands[destination].attempt(claim)
            self._count(destination, well=not (outcome.again or outcome.failed))
            await self._settle(claim, outcome)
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

    async def _settle(self, claim: Claim, outcome: Outcome) -> None:
        """Waits out an outage, since a reply that has gone would otherwise be shown as unknown."""

        def job(ledger: Ledger) -> None:
            outcome.record(ledger)
            if outcome.again:
                pause = min(_FIRST_PAUSE_SECONDS * 2 ** min(claim.attempts, 10), _LONGEST_PAUSE_SECONDS)
                outbox.retry(ledger.sql, claim, self._clock() + timedelta(seconds=pause))
            else:
                outbox.finish(ledger, claim)

        while True:
            try:
                return await self._database.write(job, Wants(sessions=[claim.parcel.session]))
            except DatabaseDown:
                if self._coming_home:
                    raise
                await asyncio.sleep(_FIRST_PAUSE_SECONDS / 5)
