"""Notices when the machine's clock is set back, which would freeze every stored deadline."""

import logging
from datetime import datetime, timedelta

from gateway.directive.actors import GATEWAY
from gateway.directive.inputs import ClockSetBack
from gateway.service.rule_runner import RuleRunner
from gateway.store import outbox
from gateway.store.database import Database
from gateway.store.repositories import backfill_cursors, presence, sessions
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock

log = logging.getLogger(__name__)

_TOLERANCE = timedelta(seconds=2)  # a smaller correction delays nothing that matters


class ClockWatch:
    def __init__(self, database: Database, rules: RuleRunner, clock: Clock) -> None:
        self._database = database
        self._rules = rules
        self._clock = clock
        self._last: datetime = clock()
        self._repair_due = True  # the clock may have been set back while the gateway was stopped
        self._saw_it_happen = False

    async def run_once(self) -> None:
        now = self._clock()
        if now < self._last - _TOLERANCE:
            log.warning("The clock was set back by %d seconds", (self._last - now).total_seconds())
            self._repair_due = self._saw_it_happen = True
        self._last = now
        if self._repair_due:
            await self._database.write(self._repair)
            self._repair_due = False

    def _repair(self, uow: UnitOfWork) -> None:
        """Changes only times that are in the future, so it is safe for every node to do this."""
        uow.load_sessions(timed := sessions.with_deadlines(uow.sql))
        now = self._clock()
        for session_id in timed:
            self._rules.apply(uow, session_id, ClockSetBack(), GATEWAY, now)
        outbox.bring_back_from_future(uow.sql, now, ages_known=self._saw_it_happen)
        presence.bring_back_from_future(uow.sql, now)
        backfill_cursors.bring_back_from_future(uow.sql, now)
