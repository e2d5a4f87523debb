"""Runs the rules inside a transaction, and writes down what must follow from each event."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from gateway.cad.builtin import incident_number
from gateway.desk import mail
from gateway.directive import events as e
from gateway.directive.actors import CAD, GATEWAY, Actor
from gateway.directive.commands import Command
from gateway.directive.decide import Decision, decide
from gateway.directive.reports import (
    CadReport,
    CadUpdate,
    ChangedSinceEntry,
    DeliveryReport,
    IncidentElsewhere,
    Report,
    SilencedElsewhere,
    TimePassed,
)
from gateway.directive.session import Delivery, Incident, Session
from gateway.profile.model import Profile
from gateway.store import counters, incidents, outbox, parcels
from gateway.store.ledger import Ledger, receipt_key


def reply_key(carrier: str, message_id: str) -> str:
    """The receipt under which a carrier's status finds our message, by our id or by its own."""
    return receipt_key("reply", carrier, message_id)


@dataclass(frozen=True, slots=True)
class Clerk:
    profile: Profile
    builtin_cad: bool
    alerts: bool
    location_service: bool
    translator: bool

    def run(
        self, ledger: Ledger, session_id: str, command: Command | Report, actor: Actor, now: datetime
    ) -> None:
        session = ledger.session(session_id)
        if session is None:
            return  # a report about a session that has been purged
        decision = decide(session, command, actor, self.profile, now)
        if decision.records or isinstance(command, TimePassed):
            self.write_down(ledger, decision, now)

    def write_down(self, ledger: Ledger, decision: Decision, now: datetime) -> None:
        ledger.append(decision)
        for parcel in self._parcels(decision):
            outbox.add(ledger, parcel, now)
            if isinstance(parcel, parcels.TextParcel):
                ledger.add_receipt(reply_key(parcel.carrier, parcel.key), parcel.key)
        for record in decision.records:
            if isinstance(record.event, e.ReplyHeld):
                self._withdraw(ledger, decision.session.id, record.event.message, now)
        self._tell_cad(ledger, decision, now)
        if any(isinstance(record.event, e.Marked) and record.event.silent for record in decision.records):
            for other in ledger.sessions_of(decision.session.caller):
                self.run(ledger, other.id, SilencedElsewhere(), GATEWAY, now)

    def note_cad(self, ledger: Ledger, session_id: str, report: CadReport | CadUpdate, now: datetime) -> None:
        self.run(ledger, session_id, report, CAD, now)
        if report.number or isinstance(report, CadUpdate):
            self._spread(ledger, session_id, report.incident, now)

    def number_it_ourselves(self, ledger: Ledger, session_id: str, incident_id: str, now: datetime) -> None:
        number = incident_number(now.astimezone(self.profile.zone), partial(counters.next_serial, ledger.sql))
        self.note_cad(ledger, session_id, CadReport(incident=incident_id, number=number), now)

    def _parcels(self, decision: Decision) -> Iterator[parcels.Parcel]:
        yield from mail.for_carrier(decision)
        yield from mail.for_peer(decision)
        if self.alerts:
            yield from mail.for_alerts(decision)
        if self.location_service:
            yield from mail.for_location_service(decision)
        if self.translator:
            yield from mail.for_translator(decision)

    def _withdraw(self, ledger: Ledger, session_id: str, message_id: str, now: datetime) -> None:
        if outbox.withdraw_text(ledger.sql, session_id, message_id):
            late = "It was already on its way, and may still arrive"
            report = DeliveryReport(message=message_id, status=Delivery.QUEUED, detail=late)
            self.run(ledger, session_id, report, GATEWAY, now)

    def _tell_cad(self, ledger: Ledger, decision: Decision, now: datetime) -> None:
        session = decision.session
        opened: set[str] = set()
        news: dict[str, e.Record] = {}  # one parcel an incident, however many events touched it
        for record in decision.records:
            event = record.event
            if isinstance(event, e.IncidentOpened | e.IncidentLinked):
                incidents.join(ledger, event.incident, session.id, now)
            if isinstance(event, e.IncidentOpened):
                opened.add(event.incident.id)
            if isinstance(event, e.EnteredByHand):
                outbox.withdraw_incident(ledger.sql, event.incident.id)
            if isinstance(event, e.IncidentChanged | e.EnteredByHand):
                self._spread(ledger, session.id, event.incident.id, now)
            if isinstance(event, e.IncidentOpened | e.IncidentLinked | e.IncidentChanged):
                news[event.incident.id] = record
            elif _is_news_for_cad(event):
                news |= {incident.id: record for incident in session.incidents}
        for incident in session.incidents:
            if incident.id in news:
                self._send_to_cad(ledger, session, incident, news[incident.id], is_new=incident.id in opened)

    def _send_to_cad(
        self, ledger: Ledger, session: Session, incident: Incident, news: e.Record, *, is_new: bool
    ) -> None:
        if self.builtin_cad:
            if is_new:
                self.number_it_ourselves(ledger, session.id, incident.id, news.at)
        elif not incident.by_hand:
            parcel = parcels.CadParcel(
                type="incident.opened" if is_new else "incident.updated",
                key=f"{incident.id}-{mail.parcel_key(session, news.seq)}",
                session=session.id,
                incident=incident.id,
            )
            outbox.add(ledger, parcel, news.at)
        elif not isinstance(news.event, e.SessionEnded):
            self.run(ledger, session.id, ChangedSinceEntry(incident=incident.id), GATEWAY, news.at)

    def _spread(self, ledger: Ledger, session_id: str, incident_id: str, now: datetime) -> None:
        """Only the session that opened an incident can change it, so its copy is the one to spread."""
        opener, *linked = incidents.holders(ledger.sql, [incident_id])[incident_id]
        latest = opener.incident(incident_id)
        if latest and opener.id == session_id:
            incidents.set_number(ledger.sql, incident_id, latest.number)
            for session in linked:
                self.run(ledger, session.id, IncidentElsewhere(incident=latest), CAD, now)


def _is_news_for_cad(event: e.Event) -> bool:
    """Whether it changes every incident in its session. The end sends CAD the whole transcript."""
    match event:
        case e.StepRecorded():
            return event.for_cad
        case e.NumberLookedUp():
            return event.location is not None
    return isinstance(
        event, e.LocationSet | e.AnswerRecorded | e.CallRecorded | e.Marked | e.LanguageSet | e.SessionEnded
    )
