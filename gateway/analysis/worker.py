"""Analyzes texts after they are committed, so that slow or failed analysis never delays or loses one."""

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

# The sessions per batch, and the events per session. Batches are small because results are stored only at the
# end of each.
_BATCH = 32, 20
_BATCH_UNDER_LOAD = 2, 4
_SWEEP_SECONDS = 2
_MAX_ORPHANS = 1000


class AnalysisWorker:
    def __init__(
        self, database: Database, map_cache: MapCache, rules: RuleRunner, load: LoadMonitor, clock: Clock
    ) -> None:
        self._database = database
        self._map_cache = map_cache
        self._rules = rules
        self._load = load
        self._clock = clock
        # Each session's sort key: answered sessions first, and those with the most events last.
        self._due: dict[str, tuple[bool, int]] = {}
        self._last_sweep: set[tuple[str, int]] = set()
        self._swept_at = -math.inf
        self.work_waiting = asyncio.Event()
        database.listeners.append(self._wake)

    async def run_once(self) -> int:
        """Analyzes one batch and returns the number of sessions in it."""
        if self._map_cache.layers is None:
            return 0
        await self._adopt_orphans()
        how_many, events = _BATCH_UNDER_LOAD if self._load.rush else _BATCH
        ids = heapq.nsmallest(how_many, self._due, key=self._due.__getitem__)
        for each in ids:
            del self._due[each]
        due = await self._database.read(_read_unanalyzed, ids, events) if ids else []
        analyses = {}
        for session, records in due:
            analyses[session.id] = await self._analyze(session, records)
        await all_of(self._store(*each) for each in analyses.items())
        return len(ids)

    async def _analyze(self, session: Session, records: Sequence[Record]) -> Analysis:
        try:
            steps, analysis = (
                analysis_steps(session, records, self._rules.profile, self._map_cache.map_index),
                None,
            )
            while analysis is None:
                # Wait for a pause in traffic: the analysis thread holds the GIL, which slows every query and
                # socket call of an incoming text.
                await self._load.lull()
                analysis = await self._map_cache.query(lambda _: next(steps))
            return analysis
        except Exception:
            log.exception("The texts of session %s could not be analyzed", session.id)
            return empty_analysis(session, records)

    async def _store(self, session_id: str, analysis: Analysis) -> None:
        await self._database.write(
            lambda uow: self._rules.apply(uow, session_id, analysis, GATEWAY, self._clock()),
            Prefetch(sessions=[session_id]),
        )

    async def _adopt_orphans(self) -> None:
        """Picks up sessions left by a stopped node.

        Each node analyzes the texts that it stored, so a session that is unchanged between two sweeps is
        orphaned.
        """
        if time.monotonic() - self._swept_at >= _SWEEP_SECONDS:
            self._swept_at = time.monotonic()
            before, self._last_sweep = (
                self._last_sweep,
                await self._database.read(sessions.needing_analysis, _MAX_ORPHANS),
            )
            for session_id, seq in before & self._last_sweep:
                self._due.setdefault(session_id, (True, seq))

    def _wake(self, commit: Commit) -> None:
        for session_id, decision in commit.decisions.items():
            if (session := decision.session).needs_analysis:
                self._due[session_id] = session.state is State.WAITING, session.seq
                self.work_waiting.set()
            else:
                self._due.pop(session_id, None)


def _read_unanalyzed(
    connection: Connection, ids: list[str], events: int
) -> list[tuple[Session, list[Record]]]:
    found = [each for each in sessions.by_ids(connection, ids).values() if each.needs_analysis]
    spans = {each.id: range(each.studied_seq, each.studied_seq + events + 1) for each in found}
    records = sessions.records_within(connection, spans)
    return [(each, records[each.id]) for each in found]
