"""The slow reading of texts. It follows their commit, so it delays none and its failure loses none."""

import asyncio
import logging
from collections.abc import Sequence
from functools import partial

from gateway.basics.clock import Clock
from gateway.desk.clerk import Clerk
from gateway.desk.map_room import MapRoom
from gateway.desk.study import nothing_learnt, study_of
from gateway.directive.actors import GATEWAY
from gateway.directive.events import Record
from gateway.directive.session import Session
from gateway.store import sessions
from gateway.store.database import Database
from gateway.store.ledger import Commit, Wants

log = logging.getLogger(__name__)

# Small, since a dispatcher's own question to the map waits behind a round.
_SESSIONS_A_ROUND = 32
_EVENTS_A_SESSION = 20


class Studier:
    def __init__(self, database: Database, map_room: MapRoom, clerk: Clerk, clock: Clock) -> None:
        self._database = database
        self._map_room = map_room
        self._clerk = clerk
        self._clock = clock
        self.work_waiting = asyncio.Event()
        database.listeners.append(self._wake)

    async def study(self) -> int:
        """One round. Says how many sessions it took."""
        if self._map_room.layers is None:
            return 0
        due = await self._database.read(
            lambda connection: [
                (each, sessions.records_from(connection, each.id, each.studied_seq, _EVENTS_A_SESSION))
                for each in sessions.unstudied(connection, _SESSIONS_A_ROUND)
            ]
        )
        await asyncio.gather(*(self._study(session, records) for session, records in due))
        if len(due) == _SESSIONS_A_ROUND:
            self.work_waiting.set()
        return len(due)

    async def _study(self, session: Session, records: Sequence[Record]) -> None:
        try:
            study = await self._map_room.consult(partial(study_of, session, records, self._clerk.profile))
        except Exception:
            log.exception("The texts of session %s could not be studied", session.id)
            study = nothing_learnt(session, records)
        await self._database.write(
            lambda ledger: self._clerk.run(ledger, session.id, study, GATEWAY, self._clock()),
            Wants(sessions=[session.id]),
        )

    def _wake(self, commit: Commit) -> None:
        if any(decision.session.unstudied for decision in commit.decisions.values()):
            self.work_waiting.set()
