"""The slow reading of texts. It follows their commit, so it delays none and its failure loses none."""

import asyncio
import heapq
import logging
import math
import time
from collections.abc import Sequence

from sqlalchemy import Connection

from gateway.analysis.texts import analysis_steps, empty_analysis
from gateway.directive.actors import GATEWAY
from gateway.directive.events import Record
from gateway.directive.inputs import Analysis
from gateway.directive.session import Session
from gateway.directive.states import State
from gateway.service.map_cache import MapCache
from gateway.service.rule_runner import RuleRunner
from gateway.store.database import Database
from gateway.store.repositories import sessions
from gateway.store.unit_of_work import Commit, Prefetch
from gateway.util.aio import all_of
from gateway.util.clock import Clock
from gateway.workers.load import LoadMonitor

log = logging.getLogger(__name__)

# Sessions, and events of each. Few, since what a round learns is stored at its end.
_A_ROUND = 32, 20
_A_ROUND_IN_A_RUSH = 2, 4
_SWEEP_SECONDS = 2
_MOST_ADOPTED = 1000


class AnalysisWorker:
    def __init__(
        self, database: Database, map_cache: MapCache, rules: RuleRunner, load: LoadMonitor, clock: Clock
    ) -> None:
        self._database = database
        self._map_cache = map_cache
        self._rules = rules
        self._load = load
        self._clock = clock
        # In this order: those that a dispatcher is looking at first, and those with a flood of texts last.
        self._due: dict[str, tuple[bool, int]] = {}
        self._lying: set[tuple[str, int]] = set()
        self._swept_at = -math.inf
        self.work_waiting = asyncio.Event()
        database.listeners.append(self._wake)

    async def run_once(self) -> int:
        """One round. Says how many sessions it took."""
        if self._map_cache.layers is None:
            return 0
        await self._adopt()
        how_many, events = _A_ROUND_IN_A_RUSH if self._load.rush else _A_ROUND
        ids = heapq.nsmallest(how_many, self._due, key=self._due.__getitem__)
        for each in ids:
            del self._due[each]
        due = await self._database.read(_unstudied, ids, events) if ids else []
        studies = {}
        for session, records in due:
            studies[session.id] = await self._study(session, records)
        await all_of(self._note(*each) for each in studies.items())
        return len(ids)

    async def _study(self, session: Session, records: Sequence[Record]) -> Analysis:
        try:
            steps, study = (
                analysis_steps(session, records, self._rules.profile, self._map_cache.map_index),
                None,
            )
            while study is None:
                # While this thread runs, a text waits for Python's lock at every statement and socket.
                await self._load.lull()
                study = await self._map_cache.query(lambda _: next(steps))
            return study
        except Exception:
            log.exception("The texts of session %s could not be studied", session.id)
            return empty_analysis(session, records)

    async def _note(self, session_id: str, study: Analysis) -> None:
        await self._database.write(
            lambda uow: self._rules.apply(uow, session_id, study, GATEWAY, self._clock()),
            Prefetch(sessions=[session_id]),
        )

    async def _adopt(self) -> None:
        """A node studies the texts that it stored. Any that lie untouched were left by one that stopped."""
        if time.monotonic() - self._swept_at >= _SWEEP_SECONDS:
            self._swept_at = time.monotonic()
            before, self._lying = self._lying, await self._database.read(sessions.unstudied, _MOST_ADOPTED)
            for session_id, seq in before & self._lying:
                self._due.setdefault(session_id, (True, seq))

    def _wake(self, commit: Commit) -> None:
        for session_id, decision in commit.decisions.items():
            if (session := decision.session).unstudied:
                self._due[session_id] = session.state is State.WAITING, session.seq
                self.work_waiting.set()
            else:
                self._due.pop(session_id, None)


def _unstudied(connection: Connection, ids: list[str], events: int) -> list[tuple[Session, list[Record]]]:
    found = [each for each in sessions.by_ids(connection, ids).values() if each.unstudied]
    spans = {each.id: range(each.studied_seq, each.studied_seq + events + 1) for each in found}
    records = sessions.records_within(connection, spans)
    return [(each, records[each.id]) for each in found]
