"""Sessions and incidents read back, as a user may see them."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Connection

from gateway.cad.eido.dossier import Dossier, is_active
from gateway.desk.desk import readable
from gateway.directive.actors import Actor
from gateway.directive.events import Record
from gateway.directive.session import Session
from gateway.profile.model import Profile
from gateway.store import incidents, sessions
from gateway.store.database import Database
from gateway.views.conversation import Message, conversation
from gateway.views.incident import IncidentReport, board_order, incident_report
from gateway.views.session import SessionView, whole

_BOARD_SIZE = 500


class Archive:
    def __init__(self, database: Database, profile: Profile) -> None:
        self._database = database
        self._profile = profile

    async def session(self, user: Actor, session_id: str) -> Session:
        return readable(await self._database.read(sessions.get, session_id), user)

    async def records(self, session: Session) -> list[Record]:
        return (await self._database.read(sessions.records, [session]))[session.id]

    async def snapshot(self, session_id: str) -> Session:
        """For the gateway's own use: no session is purged while a parcel of its waits."""
        session = await self._database.read(sessions.get, session_id)
        assert session
        return session

    async def conversation(self, session_id: str) -> list[Message]:
        return conversation(await self.records(await self.snapshot(session_id)))

    async def view(self, user: Actor, session: Session) -> SessionView:
        return (await self._database.read(self._views, user, [session]))[0]

    async def on_screen(self, user: Actor) -> list[SessionView]:
        return await self._database.read(
            lambda connection: self._views(connection, user, sessions.on_screen(connection, user.agency))
        )

    async def incident(self, incident_id: str) -> IncidentReport:
        def query(connection: Connection) -> IncidentReport:
            holders = incidents.holders(connection, [incident_id])[incident_id]
            return incident_report(incident_id, holders, sessions.records(connection, holders), self._profile)

        return await self._database.read(query)

    async def dossier(self, incident_id: str) -> Dossier | None:
        def query(connection: Connection) -> Dossier | None:
            holders = incidents.holders(connection, [incident_id]).get(incident_id)
            return self._dossier(connection, incident_id, holders) if holders else None

        return await self._database.read(query)

    async def active_dossiers(self, since: datetime) -> list[Dossier]:
        def query(connection: Connection) -> list[Dossier]:
            ids: set[str] = set()
            for desk in self._profile.desks:
                ids.update(incidents.recent(connection, desk, since, _BOARD_SIZE))
                ids.update(
                    each.id for shown in sessions.on_screen(connection, desk) for each in shown.incidents
                )
            holders = incidents.holders(connection, ids)
            return [self._dossier(connection, *each) for each in holders.items() if is_active(*each)]

        return await self._database.read(query)

    async def board(self, user: Actor, since: datetime) -> list[IncidentReport]:
        """Without transcripts."""

        def query(connection: Connection) -> list[IncidentReport]:
            holders = incidents.holders(
                connection, incidents.recent(connection, user.agency, since, _BOARD_SIZE)
            )
            reports = (incident_report(each, held_by, {}, self._profile) for each, held_by in holders.items())
            return sorted(reports, key=lambda report: board_order(report, self._profile))

        return await self._database.read(query)

    def _dossier(self, connection: Connection, incident_id: str, holders: Sequence[Session]) -> Dossier:
        return Dossier.of(incident_id, holders, sessions.records(connection, holders), self._profile)

    def _views(self, connection: Connection, user: Actor, found: Sequence[Session]) -> list[SessionView]:
        records = sessions.records(connection, found)
        return [whole(session, records[session.id], self._profile, user.agency) for session in found]
