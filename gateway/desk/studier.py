"""The slow reading of texts. It follows their commit, so it delays none and its failure loses none."""

import asyncio
import logging
from collections.abc import Sequence
from functools import partial

from sqlalchemy import Connection

from gateway.basics.clock import Clock
from gateway.basics.together import all_of
from gateway.desk.clerk import Clerk
from gateway.desk.map_room import MapRoom
from gateway.desk.study import nothing_learnt, study_of
from gateway.desk.traffic import Traffic
from gateway.directive.actors import GATEWAY
from gateway.directive.events import Record
from gateway.directive.reports import Study
from gateway.directive.session import Session
from gateway.location.atlas import Atlas
from gateway.store import sessions
from gateway.store.database import Database
from gateway.store.ledger import Commit, Wants

log = logging.getLogger(__name__)

# Sessions, and events of each. Few, since what a round learns is stored at its end.
_A_ROUND = 32, 20
_A_ROUND_IN_A_RUSH = 2, 4


class Studier:
    def __init__(
        self, database: Database, map_room: MapRoom, clerk: Clerk, traffic: Traffic, clock: Clock
    ) -> None:
        self._database = database
        self._map_room = map_room
        self._clerk = clerk
        self._traffic = traffic
        self._clock = clock
        self.work_waiting = asyncio.Event()
        database.listeners.append(self._wake)

    async def study(self) -> int:
        """One round. Says how many sessions it took."""
        if self._map_room.layers is None:
            return 0
        due = await self._database.read(_due, *(_A_ROUND_IN_A_RUSH if self._traffic.rush else _A_ROUND))
        studies = {}
        for session, records in due:
            await self._traffic.lull()
            studies[session.id] = await self._map_room.consult(partial(self._study, session, records))
        await all_of(self._note(*each) for each in studies.items())
        return len(due)

    def _study(self, session: Session, records: Sequence[Record], atlas: Atlas) -> Study:
        try:
            return study_of(session, records, self._clerk.profile, atlas)
        except Exception:
            log.exception("The texts of session %s could not be studied", session.id)
            return nothing_learnt(session, records)

    async def _note(self, session_id: str, study: Study) -> None:
        await self._database.write(
            lambda ledger: self._clerk.run(ledger, session_id, study, GATEWAY, self._clock()),
            Wants(sessions=[session_id]),
        )

    def _wake(self, commit: Commit) -> None:
        if any(decision.session.unstudied for decision in commit.decisions.values()):
            self.work_waiting.set()


def _due(connection: Connection, how_many: int, events: int) -> list[tuple[Session, list[Record]]]:
    found = sessions.unstudied(connection, how_many)
    records = sessions.records_within(
        connection, ((each.id, each.studied_seq, each.studied_seq + events) for each in found)
    )
    return [(each, records[each.id]) for each in found]
