"""What other gateways and CAD tell us unasked. Each call returns once its effects are on disk."""

from gateway.basics.clock import Clock
from gateway.basics.errors import NotFound, Refusal
from gateway.cad.callback import CadCallback
from gateway.carriers import feed
from gateway.desk.clerk import Clerk
from gateway.directive.actors import CARRIER, Actor
from gateway.directive.reports import CadUpdate, PeerReply, Withdrawal
from gateway.directive.session import session_of
from gateway.store import incidents
from gateway.store.database import Database
from gateway.store.ledger import Ledger, receipt_key


class Liaison:
    def __init__(self, database: Database, clerk: Clerk, clock: Clock) -> None:
        self._database = database
        self._clerk = clerk
        self._clock = clock

    async def hear_peer(self, agency: str, told: feed.MessageSend | feed.SessionNews) -> None:
        """The line that the peer answers from names our transfer."""
        session_id, key = session_of(told.sender, "t"), receipt_key("peer", agency, told.id)

        def job(ledger: Ledger) -> None:
            session = ledger.session(session_id)
            if ledger.receipt(key):
                return
            offer = session and session.transfer
            stands = offer and (offer.to, offer.line) == (agency, told.sender)
            if isinstance(told, feed.MessageSend):
                if not (offer and stands and offer.taken_by):
                    raise self._not_theirs()
                speaker = Actor(name=offer.taken_by, role="peer", agency=agency)
                self._clerk.run(
                    ledger, session_id, PeerReply(id=told.id, text=told.text), speaker, self._clock()
                )
            elif stands:
                name = f"{told.dispatcher or 'dispatcher'}, {self._clerk.profile.agency_named(agency).name}"
                speaker = Actor(name=name, role="peer", agency=agency)
                self._clerk.run(ledger, session_id, told.as_news(), speaker, self._clock())
            elif told.type == "session.accepted":
                raise self._not_theirs()
            ledger.add_receipt(key, session_id)

        await self._database.write(job)

    async def answer_check(self, carrier: str, check: feed.TransferCheck) -> feed.TransferStanding:
        def job(ledger: Ledger) -> feed.TransferStanding:
            session = ledger.open_session(check.sender, carrier, check.to)
            if session and check.withdrawn:
                self._clerk.run(ledger, session.id, Withdrawal(), CARRIER, self._clock())
            return feed.TransferStanding(open=session is not None)

        return await self._database.write(job)

    async def hear_cad(self, told: CadCallback, webhook_id: str) -> None:
        key = receipt_key("cad", webhook_id, told.model_dump_json())

        def job(ledger: Ledger) -> None:
            if ledger.receipt(key):
                return  # a repeat, which would bring back a number since corrected
            found = incidents.find(ledger.sql, None, told.names)
            if found is None:
                raise NotFound("no_incident", "There is no such incident.")
            update = CadUpdate(incident=found, number=told.number, progress=told.status)
            self._clerk.note_cad(ledger, session_of(found, "i"), update, self._clock())
            ledger.add_receipt(key, session_of(found, "i"))

        await self._database.write(job)

    def _not_theirs(self) -> Refusal:
        message = "The session is not with your agency: it has been taken back, or has ended."
        return Refusal("not_your_session", message, rule=self._clerk.profile.cite("transfer"))
