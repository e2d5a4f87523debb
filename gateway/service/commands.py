"""Texts, statuses and commands on their way in. Each call returns once its effects are on disk."""

import secrets
from datetime import datetime

from gateway.carriers.protocol import Status
from gateway.directive import commands as c
from gateway.directive.actors import CALLER, CARRIER, Actor
from gateway.directive.decide import open_session
from gateway.directive.inputs import CallerText, DeliveryReport
from gateway.directive.rules.incidents import FoundLink
from gateway.directive.rules.incoming_transfers import stays_with_sender
from gateway.directive.session import Session, session_of
from gateway.directive.shift import check_relief
from gateway.errors import Invalid, NotFound, RuleViolation
from gateway.service.map_cache import MapCache
from gateway.service.rule_runner import RuleRunner, reply_key
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.store.repositories import incidents, presence, self_tests
from gateway.store.unit_of_work import Prefetch, UnitOfWork, receipt_key
from gateway.util.clock import Clock


def readable(session: Session | None, user: Actor) -> Session:
    """Another agency's session is as unknown as one that never was."""
    if session is None or user.agency not in session.agencies:
        raise NotFound("no_session", "There is no such session.")
    return session


class CommandService:
    def __init__(
        self, settings: Settings, database: Database, map_cache: MapCache, rules: RuleRunner, clock: Clock
    ) -> None:
        self._settings = settings
        self._map_cache = map_cache
        self._database = database
        self._rules = rules
        self._clock = clock

    async def receive(self, carrier: str, text: CallerText) -> None:
        if text.handoff and self._settings.public_url in text.handoff.via:
            raise self._loop("The session has already been through this gateway.")
        key = receipt_key("text", carrier, text.carrier_id)

        def job(uow: UnitOfWork) -> None:
            if uow.receipt(key):
                return
            now = self._clock()
            if session := uow.open_session(text.caller, carrier, text.line):
                self._rules.run(uow, session.id, text, CALLER, now)
            elif stays_with_sender(text, uow.sessions_of(text.caller)):
                return
            else:
                known = uow.sessions_of(text.caller)
                decision = open_session(new_session_id(now), carrier, text, known, self._rules.profile, now)
                self._rules.commit_decision(uow, decision, now)
                session = decision.session
            uow.add_receipt(key, session.id)

        await self._database.write(job, Prefetch(receipts=[key], callers=[text.caller]))

    async def note_status(self, carrier: str, status: Status) -> None:
        """A status for a message that is not ours is no error: other programs may share the account."""
        key = reply_key(carrier, status.message)

        def job(uow: UnitOfWork) -> None:
            if message_id := uow.receipt(key):
                report = DeliveryReport(message=message_id, status=status.status, detail=status.detail)
                self._rules.run(uow, session_of(message_id, "m"), report, CARRIER, self._clock())
            else:
                self_tests.note(uow.sql, key, status.status, status.detail)

        await self._database.write(job, Prefetch(receipts=[key]))

    async def command(self, user: Actor, session_id: str, command: c.Command) -> Session:
        key = receipt_key("command", user.name, session_id, command.id)
        if isinstance(command, c.Place):
            command = await self._map_cache.complete_place(command)

        def job(uow: UnitOfWork) -> Session:
            session = readable(uow.session(session_id), user)
            if not uow.receipt(key):
                self._check_set_up(session, command)
                now = self._clock()
                self._rules.run(uow, session_id, _looked_up(uow, user, command), user, now)
                uow.add_receipt(key, session_id)
                if isinstance(command, c.Accept | c.TakeOver | c.AcknowledgeBriefing):
                    presence.log_on(uow.sql, user, now)
            return readable(uow.session(session_id), user)

        return await self._database.write(job, Prefetch(receipts=[key], sessions=[session_id]))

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

    def _loop(self, message: str) -> RuleViolation:
        return RuleViolation("transfer_loop", message, rule=self._rules.profile.cite("transfer"))


def _looked_up(uow: UnitOfWork, user: Actor, command: c.Command) -> c.Command:
    """The rules see one session only, so what a command says of the rest of the centre is settled here."""
    if isinstance(command, c.HandOver):
        check_relief(command.to, presence.colleagues(uow.sql, user))
    if isinstance(command, c.LinkIncident) and (
        found := incidents.find(uow.sql, user.agency, command.incident)
    ):
        opener = incidents.holders(uow.sql, [found])[found][0]
        return FoundLink(id=command.id, reason=command.reason, incident=opener.incident(found))
    return command


def new_session_id(now: datetime) -> str:
    """Ids sort by the time they were made, which orders every list and keeps the indexes compact."""
    return f"{int(now.timestamp() * 1_000_000):014x}{secrets.token_hex(4)}"
