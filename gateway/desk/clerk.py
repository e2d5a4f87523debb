"""Runs the rules inside a transaction, and writes down what must follow from each event."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

from gateway.cad.builtin import incident_number
from gateway.directive import events as e
from gateway.directive.actors import CAD, GATEWAY, Actor
from gateway.directive.commands import Command
from gateway.directive.decide import Decision, decide
from gateway.directive.reports import (
    CadReport,
    DeliveryReport,
    IncidentElsewhere,
    Report,
    SilencedElsewhere,
    TimePassed,
)
from gateway.directive.session import Delivery, Incident, Session
from gateway.profile.model import Profile
from gateway.store import incidents, outbox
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
        for record in decision.records:
            self._tell_carrier(ledger, decision.session, record)
            if self.alerts and isinstance(record.event, e.AlarmRaised):
                session = decision.session
                key = _key(session, record.seq)
                alert = outbox.AlertParcel(
                    key=key, session=session.id, alarm=record.event.alarm, agency=session.agency
                )
                outbox.add(ledger, alert, now)
        self._tell_cad(ledger, decision, now)
        if self.translator:
            self._tell_translator(ledger, decision, now)
        if any(isinstance(record.event, e.Marked) and record.event.silent for record in decision.records):
            for other in ledger.sessions_of(decision.session.caller):
                self.run(ledger, other.id, SilencedElsewhere(), GATEWAY, now)

    def note_cad(self, ledger: Ledger, session_id: str, report: CadReport, now: datetime) -> None:
        self.run(ledger, session_id, report, CAD, now)
        if report.number:
            incidents.set_number(ledger.sql, report.incident, report.number)
            self._tell_linked(ledger, session_id, report.incident, now)

    def number_it_ourselves(self, ledger: Ledger, session_id: str, incident_id: str, now: datetime) -> None:
        number = incident_number(
            now.astimezone(self.profile.zone), partial(incidents.next_serial, ledger.sql)
        )
        self.note_cad(ledger, session_id, CadReport(incident=incident_id, number=number), now)

    def _tell_carrier(self, ledger: Ledger, session: Session, record: e.Record) -> None:
        route = {
            "session": session.id,
            "carrier": session.carrier,
            "line": session.line,
            "caller": session.caller,
        }
        match event := record.event:
            case e.ReplyQueued(held=False):
                ledger.add_receipt(reply_key(session.carrier, event.message), event.message)
                outbox.add(ledger, outbox.TextParcel(key=event.message, text=event.text, **route), record.at)
            case e.ReplyHeld():
                if outbox.withdraw_text(ledger.sql, session.id, event.message):
                    late = "It was already on its way, and may still arrive"
                    report = DeliveryReport(message=event.message, status=Delivery.QUEUED, detail=late)
                    self.run(ledger, session.id, report, GATEWAY, record.at)
            case e.SessionOpened() | e.RebidRequested() if self.location_service:
                outbox.add(ledger, outbox.LookupParcel(key=_key(session, record.seq), **route), record.at)
            case e.SessionEnded():
                outbox.add(ledger, outbox.EndedParcel(key=_key(session, record.seq), **route), record.at)

    def _tell_translator(self, ledger: Ledger, decision: Decision, now: datetime) -> None:
        session = decision.session
        parcel = partial(outbox.TranslationParcel, key=_key(session, session.seq), session=session.id)
        events = [record.event for record in decision.records]
        for event in events:
            if isinstance(event, e.ReplyQueued) and event.to_translate and not event.held:
                outbox.add(ledger, parcel(language=event.to_translate, reply=event.message), now)
        if session.foreign_language and any(
            isinstance(each, e.TextsStudied | e.LanguageSet) for each in events
        ):
            outbox.add(ledger, parcel(language=session.foreign_language), now)

    def _tell_cad(self, ledger: Ledger, decision: Decision, now: datetime) -> None:
        session = decision.session
        opened: list[Incident] = []
        news: dict[str, e.Record] = {}  # one parcel an incident, however many events touched it
        for record in decision.records:
            event = record.event
            if isinstance(event, e.IncidentOpened | e.IncidentLinked):
                incidents.join(ledger, event.incident, session.id, now)
            if isinstance(event, e.IncidentOpened):
                opened.append(event.incident)
            if isinstance(event, e.IncidentChanged):
                self._tell_linked(ledger, session.id, event.incident.id, now)
            if isinstance(event, e.IncidentOpened | e.IncidentLinked | e.IncidentChanged):
                news[event.incident.id] = record
            elif _is_news_for_cad(event):
                news |= {incident.id: record for incident in session.incidents}
        if self.builtin_cad:
            for incident in opened:
                self.number_it_ourselves(ledger, session.id, incident.id, now)
            return
        for incident_id, record in news.items():
            is_new = any(incident.id == incident_id for incident in opened)
            parcel = outbox.CadParcel(
                type="incident.opened" if is_new else "incident.updated",
                key=f"{incident_id}-{_key(session, record.seq)}",
                session=session.id,
                incident=incident_id,
            )
            outbox.add(ledger, parcel, now)

    def _tell_linked(self, ledger: Ledger, session_id: str, incident_id: str, now: datetime) -> None:
        """Only the session that opened an incident can change it, so its copy is the one to spread."""
        opener, *linked = incidents.holders(ledger.sql, [incident_id])[incident_id]
        latest = opener.incident(incident_id)
        if latest and opener.id == session_id:
            for session in linked:
                self.run(ledger, session.id, IncidentElsewhere(incident=latest), CAD, now)


def _key(session: Session, seq: int) -> str:
    return f"{session.id}e{seq}"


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
