"""Connects the listening carriers to the store: their texts, their news, and the ownership of their dialogs.

A node owns its dialogs for as long as it renews its lease. When the lease ends, another node adopts them.
"""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from pydantic import TypeAdapter
from sqlalchemy import Connection

from gateway.carriers.listening import DialogNews, LinkHealth, Listens, NotStored
from gateway.carriers.protocol import Status
from gateway.directive.actors import CARRIER
from gateway.directive.inputs import CallerText, LinkReport
from gateway.directive.send_gate import Unread
from gateway.errors import DatabaseDown
from gateway.inbound.callbacks import Callbacks
from gateway.inbound.texts import TextIntake
from gateway.service.rule_runner import RuleRunner
from gateway.spool import Spool, SpoolDown
from gateway.store.database import Database
from gateway.store.repositories import dialogs
from gateway.store.unit_of_work import Prefetch, UnitOfWork
from gateway.util.clock import Clock

log = logging.getLogger(__name__)

_LEASE = timedelta(seconds=5)
_RENEW_SECONDS = 1
# A database outage ends every lease. The living nodes get this long to renew theirs before any is judged.
_GRACE_SECONDS = 3
_BATCH = 200
_HEALTH = TypeAdapter(list[LinkHealth])


def link_health(connection: Connection, now: datetime) -> list[LinkHealth]:
    """For each carrier that a running node listens on, over all such nodes."""
    return _merged(
        each for stored in dialogs.link_health(connection, now) for each in _HEALTH.validate_json(stored)
    )


class LinkKeeper:
    def __init__(
        self,
        node: str,
        carriers: Mapping[str, Listens],
        intake: TextIntake,
        callbacks: Callbacks,
        spool: Spool,
        database: Database,
        rules: RuleRunner,
        clock: Clock,
    ) -> None:
        self.carriers = carriers
        self.health: list[LinkHealth] = []
        self.takes_calls = True
        self.work_waiting = asyncio.Event()
        self._node = node
        self._intake = intake
        self._callbacks = callbacks
        self._spool = spool
        self._database = database
        self._rules = rules
        self._clock = clock
        self._news: list[tuple[str, DialogNews | Status]] = []
        self._draining = False
        self._renewed_at = self._unbroken_since = -float("inf")

    @asynccontextmanager
    async def listening(self) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            for name, carrier in self.carriers.items():
                await stack.enter_async_context(carrier.listening(_Inbox(name, self)))
            yield
        if self.carriers:
            with suppress(DatabaseDown):
                while await self.store_news():
                    pass
                await self._database.write(lambda uow: dialogs.end_lease(uow.sql, self._node))

    def stop_taking_calls(self) -> None:
        self._draining, self.takes_calls = True, False

    def now(self) -> datetime:
        return self._clock()

    async def store(self, carrier: str, text: CallerText) -> None:
        try:
            await self._intake.receive(carrier, text)
        except SpoolDown as error:
            log.error("A text was refused, because the spool cannot be written either: %s", error)
            self._intake.refused[carrier] += 1
            self.takes_calls = False
            raise NotStored from None

    def report(self, carrier: str, news: DialogNews | Status) -> None:
        self._news.append((carrier, news))
        self.work_waiting.set()

    async def store_news(self) -> bool:
        """Returns whether more is waiting. A caller's news waits for their texts, which open the session."""
        callers = {news.caller for _, news in self._news if isinstance(news, DialogNews)}
        held = {each for each in callers if self._intake.unread(each) is Unread.CERTAIN}
        batch = [
            each for each in self._news if not (isinstance(each[1], DialogNews) and each[1].caller in held)
        ]
        del batch[_BATCH:]
        results = await asyncio.gather(*(self._store(*each) for each in batch), return_exceptions=True)
        done = {
            id(each)
            for each, result in zip(batch, results, strict=True)
            if not isinstance(result, DatabaseDown)
        }
        self._news = [each for each in self._news if id(each) not in done]
        if error := next(filter(None, results), None):
            raise error
        return len(batch) == _BATCH

    async def renew_lease(self) -> None:
        """Also adopts the dialogs of nodes that have stopped, and refreshes `health`."""
        if not self.carriers or time.monotonic() - self._renewed_at < _RENEW_SECONDS:
            return
        own = [carrier.health(name) for name, carrier in self.carriers.items()]
        has_room = not self._database.is_down or await self._spool.is_writable()
        self.takes_calls = has_room and not self._draining
        if self._database.is_down:
            self.health = own
        is_unbroken = time.monotonic() - self._renewed_at < _GRACE_SECONDS
        may_judge = is_unbroken and time.monotonic() - self._unbroken_since >= _GRACE_SECONDS

        def job(uow: UnitOfWork) -> tuple[set[str], list[dialogs.Orphan], list[LinkHealth]]:
            now, sql = self._clock(), uow.sql
            had_lease = dialogs.renew_lease(sql, self._node, now + _LEASE, _HEALTH.dump_json(own).decode())
            if not self._database.notifications:  # SQLite has one node, so any other has stopped
                dialogs.end_other_leases(sql, self._node, None)
            elif may_judge:
                dialogs.end_other_leases(sql, self._node, now)
            orphans = [] if self._draining else dialogs.adopt_orphans(sql, self._node, self.carriers, _BATCH)
            return (
                set() if had_lease else dialogs.owned_by_others(sql, self._node),
                orphans,
                link_health(sql, now),
            )

        started_at = time.monotonic()
        taken_from_us, orphans, self.health = await self._database.write(job)
        if not is_unbroken:
            self._unbroken_since = time.monotonic()
        self._renewed_at = started_at
        for carrier in self.carriers.values() if taken_from_us else ():
            carrier.release(taken_from_us)
        for orphan in orphans:
            self.carriers[orphan.carrier].adopt(orphan.state)

    async def _store(self, carrier: str, news: DialogNews | Status) -> None:
        if isinstance(news, Status):
            await self._callbacks.from_carrier(carrier, news)
            return

        def job(uow: UnitOfWork) -> None:
            if isinstance(news.report, LinkReport) and not self._save(uow, carrier, news, news.report):
                return
            theirs = (
                each
                for each in uow.sessions_of(news.caller)
                if (each.carrier, each.line) == (carrier, news.line)
            )
            if session := next(theirs, None):
                self._rules.apply(uow, session.id, news.report, CARRIER, self._clock())

        await self._database.write(job, Prefetch(callers=[news.caller]))

    def _save(self, uow: UnitOfWork, carrier: str, news: DialogNews, report: LinkReport) -> bool:
        """Returns false if another node has adopted the dialog, which makes this node's news out of date."""
        call = report.link.call
        stored = dialogs.owner_of(uow.sql, carrier, news.caller)
        if stored and stored[0] == call.dialog and stored[1] != self._node:
            return False
        if news.state is None:
            dialogs.remove(uow.sql, carrier, news.caller, call.dialog)
        else:
            dialogs.save(uow.sql, carrier, news.caller, call, owner=self._node, state=news.state)
        return True


@dataclass(frozen=True, slots=True)
class _Inbox:
    carrier: str
    keeper: LinkKeeper

    @property
    def takes_calls(self) -> bool:
        return self.keeper.takes_calls

    def now(self) -> datetime:
        return self.keeper.now()

    async def store(self, text: CallerText) -> None:
        await self.keeper.store(self.carrier, text)

    def report(self, news: DialogNews | Status) -> None:
        self.keeper.report(self.carrier, news)


def _merged(reports: Iterable[LinkHealth]) -> list[LinkHealth]:
    """A provider may use only one node at a time, so a link is alive if any node hears from it."""
    merged: dict[str, LinkHealth] = {}
    for each in reports:
        known = merged.get(each.carrier, each.replace(dialogs=0))
        merged[each.carrier] = known.replace(
            alive=known.alive or each.alive,
            heard_at=max(filter(None, (known.heard_at, each.heard_at)), default=None),
            dialogs=known.dialogs + each.dialogs,
        )
    return list(merged.values())
