"""Texts, statuses and commands on their way in. Each call returns once its effects are on disk."""

import secrets
from datetime import datetime

from gateway.basics.clock import Clock
from gateway.basics.errors import Invalid, NotFound, Refusal
from gateway.carriers.carrier import Status
from gateway.desk.clerk import Clerk, reply_key
from gateway.desk.map_room import MapRoom
from gateway.directive import commands as c
from gateway.directive.actors import CALLER, CARRIER, Actor
from gateway.directive.decide import open_session
from gateway.directive.reports import CallerText, DeliveryReport
from gateway.directive.rules.incidents import FoundLink
from gateway.directive.rules.referrals import stays_with_sender
from gateway.directive.session import Session, session_of
from gateway.directive.shift import check_relief
from gateway.settings import Settings
from gateway.store import incidents, posts, self_tests
from gateway.store.database import Database
from gateway.store.ledger import Ledger, Wants, receipt_key


def readable(session: Session | None, user: Actor) -> Session:
    """Another agency's session is as unknown as one that never was."""
    if session is None or user.agency not in session.agencies:
        raise NotFound("no_session", "There is no such session.")
    return session


class Desk:
    def __init__(
        self, settings: Settings, database: Database, map_room: MapRoom, clerk: Clerk, clock: Clock
    ) -> None:
        self._settings = settings
        self._map_room = map_room
        self._database = database
        self._clerk = clerk
        self._clock = clock

    async def receive(self, carrier: str, text: CallerText) -> None:
        if text.handoff and self._settings.public_url in text.handoff.via:
            raise self._loop("The session has already been through this gateway.")
        key = receipt_key("text", carrier, text.carrier_id)

        def job(ledger: Ledger) -> None:
            if ledger.receipt(key):
                return
            now = self._clock()
            if session := ledger.open_session(text.caller, carrier, text.line):
                self._clerk.run(ledger, session.id, text, CALLER, now)
            elif stays_with_sender(text, ledger.sessions_of(text.caller)):
                return
            else:
                known = ledger.sessions_of(text.caller)
                decision = open_session(new_session_id(now), carrier, text, known, self._clerk.profile, now)
                self._clerk.write_down(ledger, decision, now)
                session = decision.session
            ledger.add_receipt(key, session.id)

        await self._database.write(job, Wants(receipts=[key], callers=[text.caller]))

    async def note_status(self, carrier: str, status: Status) -> None:
        """A status for a message that is not ours is no error: other programs may share the account."""
        key = reply_key(carrier, status.message)

        def job(ledger: Ledger) -> None:
            if message_id := ledger.receipt(key):
                report = DeliveryReport(message=message_id, status=status.status, detail=status.detail)
                self._clerk.run(ledger, session_of(message_id, "m"), report, CARRIER, self._clock())
            else:
                self_tests.note(ledger.sql, key, status.status, status.detail)

        await self._database.write(job, Wants(receipts=[key]))

    async def command(self, user: Actor, session_id: str, command: c.Command) -> Session:
        key = receipt_key("command", user.name, session_id, command.id)
        if isinstance(command, c.Place):
            command = await self._map_room.survey(command)

        def job(ledger: Ledger) -> Session:
            session = readable(ledger.session(session_id), user)
            if not ledger.receipt(key):
                self._check_set_up(session, command)
                now = self._clock()
                self._clerk.run(ledger, session_id, _looked_up(ledger, user, command), user, now)
                ledger.add_receipt(key, session_id)
                if isinstance(command, c.Accept | c.TakeOver | c.AcknowledgeBriefing):
                    posts.log_on(ledger.sql, user, now)
            return readable(ledger.session(session_id), user)

        return await self._database.write(job, Wants(receipts=[key], sessions=[session_id]))

    def _check_set_up(self, session: Session, command: c.Command) -> None:
        """The rules know nothing of the settings."""
        if isinstance(command, c.Rebid) and not self._settings.location_service:
            raise Invalid(
                "no_location_service", "No location service is set up, so there is nothing to rebid."
            )
        if isinstance(command, c.CallBack) and not self._settings.places_calls:
            raise Invalid("no_calls", "No carrier here places calls. Dial the caller yourself.")
        peer = self._settings.peers.get(command.agency) if isinstance(command, c.Transfer) else None
        if peer and session.referral and peer.public_url in session.referral.via:
            raise self._loop("That agency has already had this session. Hand it back instead.")

    def _loop(self, message: str) -> Refusal:
        return Refusal("transfer_loop", message, rule=self._clerk.profile.cite("transfer"))


def _looked_up(ledger: Ledger, user: Actor, command: c.Command) -> c.Command:
    """The rules see one session only, so what a command says of the rest of the centre is settled here."""
    if isinstance(command, c.HandOver):
        check_relief(command.to, posts.colleagues(ledger.sql, user))
    if isinstance(command, c.LinkIncident) and (
        found := incidents.find(ledger.sql, user.agency, command.incident)
    ):
        opener = incidents.holders(ledger.sql, [found])[found][0]
        return FoundLink(id=command.id, reason=command.reason, incident=opener.incident(found))
    return command


def new_session_id(now: datetime) -> str:
    """Ids sort by the time they were made, which orders every list and keeps the indexes compact."""
    return f"{int(now.timestamp() * 1_000_000):014x}{secrets.token_hex(4)}"
