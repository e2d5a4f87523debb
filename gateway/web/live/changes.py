"""Every node's commits, put in order within each session."""

import asyncio
import logging
import time
from collections.abc import Collection, Mapping

from gateway.directive.decide import Decision
from gateway.directive.events import Record, TextsStudied
from gateway.service.queries import Queries
from gateway.store.database import DatabaseDown
from gateway.util.aio import wait_for

log = logging.getLogger(__name__)

_SESSIONS_PER_READ = 200
_HOLD_SECONDS = 1
_TICK_SECONDS = 0.05


class ChangeQueue:
    def __init__(self, queries: Queries) -> None:
        self._queries = queries
        self._seqs: dict[str, int] = {}  # how far each session has been taken
        self._ready: dict[str, Decision] = {}
        self._held_until: dict[str, float] = {}  # those that can wait to go with the session's next change
        self._missed: dict[str, int] = {}
        self._fetch_due = asyncio.Event()
        self._waiting = asyncio.Event()

    def take(self, decision: Decision) -> None:
        session, records = decision.session, decision.records
        after = self._seqs.get(session.id, records[0].seq - 1)
        if records[0].seq > after + 1:
            self.hear({session.id: after})
        elif fresh := [record for record in records if record.seq > after]:
            earlier = self._ready.get(session.id)
            self._ready[session.id] = Decision(session, earlier.records + fresh if earlier else fresh)
            self._seqs[session.id] = session.seq
            if all(map(_shows_nothing, fresh)):
                self._held_until.update({} if earlier else {session.id: time.monotonic() + _HOLD_SECONDS})
            else:
                self._held_until.pop(session.id, None)
                self._waiting.set()

    def hear(self, seqs: Mapping[str, int]) -> None:
        """Another node has taken these sessions past these seqs."""
        self._missed = {**seqs, **self._missed}
        self._fetch_due.set()

    async def hand_out(self) -> list[Decision]:
        """Waits a moment for some."""
        await wait_for(self._waiting, _TICK_SECONDS)
        self._waiting.clear()
        now = time.monotonic()
        self._held_until = {each: until for each, until in self._held_until.items() if until > now}
        return [self._ready.pop(each) for each in list(self._ready) if each not in self._held_until]

    def keep_only(self, session_ids: Collection[str]) -> None:
        self._seqs = {
            each: seq for each, seq in self._seqs.items() if each in session_ids or each in self._ready
        }

    async def keep_fetching(self) -> None:
        while await self._fetch_due.wait():
            some = list(self._missed)[:_SESSIONS_PER_READ]
            since = {each: self._seqs.get(each, self._missed.pop(each)) for each in some}
            if not self._missed:
                self._fetch_due.clear()
            # Whatever is not fetched is found by the check of each screen.
            try:
                for decision in await self._queries.changes(since):
                    self.take(decision)
            except DatabaseDown:
                pass
            except Exception:
                log.exception("Another node's changes could not be read")


def _shows_nothing(record: Record) -> bool:
    return isinstance(record.event, TextsStudied) and record.event.places is None
