"""Empties the outbox. What each kind of parcel means is for its `Errand` to know."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from gateway.basics.clock import Clock
from gateway.store import outbox
from gateway.store.database import Database, DatabaseDown
from gateway.store.ledger import Ledger
from gateway.store.outbox import Claim, Destination

log = logging.getLogger(__name__)

TRY_SECONDS = 8
# Longer than any one try, so a parcel comes due in flight only if its sender has died.
_LEASE = timedelta(seconds=10)
# For each destination, so that a CAD that hangs delays no text.
_AT_ONCE = 32
_FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Outcome:
    again: bool = False
    record: Callable[[Ledger], None] = lambda ledger: None  # stored together with the parcel's fate


class Errand(Protocol):
    async def attempt(self, claim: Claim) -> Outcome: ...


class Courier:
    def __init__(self, database: Database, errands: Mapping[Destination, Errand], clock: Clock) -> None:
        self._database = database
        self._errands = errands
        self._clock = clock
        self._under_way: dict[Destination, set[asyncio.Task[None]]] = {each: set() for each in errands}
        self.work_waiting = asyncio.Event()
        database.listeners.append(lambda commit: self.work_waiting.set() if commit.queued_parcels else None)

    async def set_out(self) -> int:
        """Starts on the parcels that are due, and says how many."""
        room = {destination: _AT_ONCE - len(tasks) for destination, tasks in self._under_way.items()}

        def job(ledger: Ledger) -> list[Claim]:
            now = self._clock()
            return [
                claim
                for each, free in room.items()
                for claim in outbox.claim(ledger.sql, each, now, _LEASE, free)
            ]

        claims = await self._database.write(job)
        for claim in claims:
            tasks = self._under_way[claim.parcel.destination]
            task = asyncio.create_task(self._deliver(claim))
            tasks.add(task)
            task.add_done_callback(tasks.discard)
        return len(claims)

    async def come_home(self) -> None:
        """Waits for the tries under way, so that stopping leaves no message in doubt."""
        await asyncio.gather(*(task for tasks in self._under_way.values() for task in tasks))

    async def _deliver(self, claim: Claim) -> None:
        try:
            outcome = await self._errands[claim.parcel.destination].attempt(claim)
            await self._database.write(lambda ledger: self._settle(ledger, claim, outcome))
        except DatabaseDown:
            log.error("The outcome of parcel %s was not stored; it comes due again as interrupted", claim.id)
        except Exception:
            log.exception("Parcel %s failed; it comes due again as interrupted", claim.id)
        self.work_waiting.set()

    def _settle(self, ledger: Ledger, claim: Claim, outcome: Outcome) -> None:
        outcome.record(ledger)
        if outcome.again:
            pause = min(_FIRST_PAUSE_SECONDS * 2 ** min(claim.attempts, 10), _LONGEST_PAUSE_SECONDS)
            outbox.retry(ledger.sql, claim, self._clock() + timedelta(seconds=pause))
        else:
            outbox.finish(ledger.sql, claim)
