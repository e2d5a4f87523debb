"""Reads sessions and incidents, limited to what a user may see."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime

from sqlalchemy import Connection

from gateway.cad.eido.incident_data import IncidentData, is_active
from gateway.directive.actors import Actor
from gateway.directive.decide import Decision
from gateway.directive.events import Record
from gateway.directive.session import Session
from gateway.errors import NotFound
from gateway.profile.model import Profile
from gateway.store.database import Database
from gateway.store.repositories import incidents, sessions
from gateway.views.conversation import Message, conversation
from gateway.views.incident import Board, IncidentReport, board_order, incident_report
from gateway.views.session import SessionView, session_view

_BOARD_SIZE = 500


def readable(session: Session | None, user: Actor) -> Session:
    """Another agency's session gets the same error as a missing one, so that its existence stays private."""
    if session is None or user.agency not in session.agencies:
        raise NotFound("no_session", "There is no such session.")
    return session


class Queries:
    def __init__(self, database: Database, profile: Profile) -> None:
        self._database = database
        self._profile = profile

    async def session(self, user: Actor, session_id: str) -> Session:
        def query(connection: Connection) -> Session:
            return sessions.seen_by(
                connection, readable(sessions.get(connection, session_id), user), user.agency
            )

        return await self._database.read(query)

    async def records(self, session: Session) -> list[Record]:
        return (await self._database.read(sessions.records, [session]))[session.id]

    async def snapshot(self, session_id: str) -> Session:
        """For senders. The session exists, because none is purged while it has an outbox item."""
        session = await self._database.read(sessions.get, session_id)
        assert session
        return session

    async def incident_tracked_as(self, tracking_id: str) -> str | None:
        return await self._database.read(incidents.tracked_as, tracking_id)

    async def latest_messages(self, session_id: str) -> list[Message]:
        def query(connection: Connection) -> list[Message]:
            found = list(sessions.by_ids(connection, [session_id]).values())
            return conversation(sessions.abridged_records(connection, found).get(session_id, ()))

        return await self._database.read(query)

    async def view(self, user: Actor, session: Session) -> SessionView:
        def query(connection: Connection) -> SessionView:
            seen = sessions.seen_by(connection, session, user.agency)
            return session_view(
                seen, sessions.records(connection, [seen])[seen.id], self._profile, user.agency
            )

        return await self._database.read(query)

    async def on_screen(self, agency: str, only: Collection[str] | None = None) -> list[SessionView]:
        """The agency's on-screen sessions, or else those in `only`. A very long transcript is abridged."""

        def query(connection: Connection) -> list[SessionView]:
            found = (
                [
                    sessions.seen_by(connection, each, agency)
                    for each in sessions.by_ids(connection, only).values()
                ]
                if only
                else sessions.on_screen(connection, agency)
            )
            records = sessions.abridged_records(connection, found)
            return [session_view(each, records[each.id], self._profile, agency) for each in found]

        return await self._database.read(query)

    async def changes(self, since: Mapping[str, int]) -> list[Decision]:
        """What has happened in each session after the seq given."""

        def query(connection: Connection) -> list[Decision]:
            found = [
                each
                for each in sessions.by_ids(connection, list(since)).values()
                if each.seq > since[each.id]
            ]
            records = sessions.records_within(
                connection, {each.id: range(since[each.id] + 1, each.seq + 1) for each in found}
            )
            return [Decision(each, records[each.id]) for each in found]

        return await self._database.read(query)

    async def incident(self, incident_id: str) -> IncidentReport:
        def query(connection: Connection) -> IncidentReport:
            holders = incidents.holders(connection, [incident_id])[incident_id]
            return incident_report(incident_id, holders, sessions.records(connection, holders), self._profile)

        return await self._database.read(query)

    async def incident_data(self, incident_id: str) -> IncidentData | None:
        def query(connection: Connection) -> IncidentData | None:
            holders = incidents.holders(connection, [incident_id]).get(incident_id)
            return self._data(connection, incident_id, holders) if holders else None

        return await self._database.read(query)

    async def active_incident_data(self, since: datetime) -> list[IncidentData]:
        def query(connection: Connection) -> list[IncidentData]:
            ids: set[str] = set()
            for desk in self._profile.desks:
                ids.update(incidents.recent(connection, desk, since, _BOARD_SIZE))
                ids.update(
                    each.id for shown in sessions.on_screen(connection, desk) for each in shown.incidents
                )
            holders = incidents.holders(connection, ids)
            return [self._data(connection, *each) for each in holders.items() if is_active(*each)]

        return await self._database.read(query)

    async def board(self, user: Actor, since: datetime) -> Board:
        """The incidents for the board, without their transcripts."""

        def query(connection: Connection) -> Board:
            holders = incidents.holders(
                connection, incidents.recent(connection, user.agency, since, _BOARD_SIZE)
            )
            reports = (incident_report(each, held_by, {}, self._profile) for each, held_by in holders.items())
            return Board(
                incidents=sorted(reports, key=lambda report: board_order(report, self._profile)),
                ended=[each for each, held_by in holders.items() if not any(one.is_open for one in held_by)],
            )

        return await self._database.read(query)

    def _data(self, connection: Connection, incident_id: str, holders: Sequence[Session]) -> IncidentData:
        return IncidentData.of(incident_id, holders, sessions.records(connection, holders), self._profile)
