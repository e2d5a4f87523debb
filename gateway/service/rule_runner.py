"""Runs the rules inside a transaction, and stores their events with the effects that follow."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from gateway.cad.builtin import incident_number
from gateway.directive import events as e
from gateway.directive.actors import CAD, GATEWAY, Actor
from gateway.directive.commands import Command
from gateway.directive.decide import Decision, decide
from gateway.directive.inputs import (
    CadReport,
    CadUpdate,
    ChangedSinceEntry,
    DeliveryReport,
    IncidentElsewhere,
    Input,
    MarkedElsewhere,
    TimePassed,
)
from gateway.directive.rules.safety_marks import marks_to_spread
from gateway.directive.session import Delivery, Incident, Session
from gateway.directive.states import State
from gateway.profile.model import Profile
from gateway.service import outbox_routing
from gateway.store import outbox, outbox_items
from gateway.store.repositories import counters, incidents
from gateway.store.unit_of_work import UnitOfWork, receipt_key


def reply_key(carrier: str, message_id: str) -> str:
    """The receipt under which a carrier's status finds our message, by our id or by its own."""
    return receipt_key("reply", carrier, message_id)


@dataclass(frozen=True, slots=True)
class RuleRunner:
    profile: Profile
    builtin_cad: bool
    alerts: bool
    location_service: bool
    translator: bool
    is_busy: Callable[[], bool] = lambda: False  # texts are coming faster than a desk could read them

    def apply(
        self, uow: UnitOfWork, session_id: str, command: Command | Input, actor: Actor, now: datetime
    ) -> None:
        session = uow.session(session_id)
        if session is None:
            return  # a report about a session that has been purged
        decision = decide(session, command, actor, self.profile, now)
        if decision.records or isinstance(command, TimePassed):
            self.commit_decision(uow, decision, now)

    def commit_decision(self, uow: UnitOfWork, decision: Decision, now: datetime) -> None:
        uow.append(decision)
        for item in self._outbox_items(decision):
            outbox.add(uow, item, now)
            if isinstance(item, outbox_items.TextItem):
                uow.add_receipt(reply_key(item.carrier, item.key), item.key)
        for record in decision.records:
            if isinstance(record.event, e.ReplyHeld):
                self._withdraw(uow, decision.session.id, record.event.message, now)
        self._queue_cad_updates(uow, decision, now)
        if decision.records and (marks := marks_to_spread(decision.session, decision.records, self.profile)):
            self._spread(uow, decision.session, marks, now)

    def apply_cad_report(
        self, uow: UnitOfWork, session_id: str, report: CadReport | CadUpdate, now: datetime
    ) -> None:
        self.apply(uow, session_id, report, CAD, now)
        if report.number or isinstance(report, CadUpdate):
            self._copy_to_linked_sessions(uow, session_id, report.incident, now)

    def assign_builtin_number(
        self, uow: UnitOfWork, session_id: str, incident_id: str, now: datetime
    ) -> None:
        number = incident_number(now.astimezone(self.profile.zone), partial(counters.next_serial, uow.sql))
        self.apply_cad_report(uow, session_id, CadReport(incident=incident_id, number=number), now)

    def _outbox_items(self, decision: Decision) -> Iterator[outbox_items.OutboxItem]:
        yield from outbox_routing.for_carrier(decision)
        yield from outbox_routing.for_peer(decision)
        if self.alerts:
            yield from outbox_routing.for_alerts(decision)
        # Under load, a ringing call's later texts are looked up and translated only once it is answered.
        can_wait = decision.session.state is State.WAITING and self.is_busy()
        yield from outbox_routing.for_location(decision, has_service=self.location_service, can_wait=can_wait)
        if self.translator:
            yield from outbox_routing.for_translator(decision, can_wait=can_wait)

    def _spread(self, uow: UnitOfWork, session: Session, marks: MarkedElsewhere, now: datetime) -> None:
        """Reaches the caller's open sessions, and any ended one that still has something in the outbox."""
        known = uow.sessions_of(session.caller)
        others = {each.id for each in known if each.is_open}
        # The query flushes the whole batch, so it is spared for a first-time caller.
        if (marks.silent or marks.no_text) and (session.previous_session or len(known) > 1):
            others.update(outbox.sessions_with_replies_for(uow.sql, session.caller))
        for other in sorted(others - {session.id}):
            self.apply(uow, other, marks, GATEWAY, now)

    def _withdraw(self, uow: UnitOfWork, session_id: str, message_id: str, now: datetime) -> None:
        if outbox.withdraw_text(uow.sql, session_id, message_id):
            late = "It was already on its way, and may still arrive"
            report = DeliveryReport(message=message_id, status=Delivery.QUEUED, detail=late)
            self.apply(uow, session_id, report, GATEWAY, now)

    def _queue_cad_updates(self, uow: UnitOfWork, decision: Decision, now: datetime) -> None:
        session = decision.session
        opened: set[str] = set()
        news: dict[str, e.Record] = {}  # one outbox item for each incident, however many events changed it
        for record in decision.records:
            event = record.event
            if isinstance(event, e.IncidentOpened | e.IncidentLinked):
                incidents.join(uow, event.incident, session.id, now)
            if isinstance(event, e.IncidentOpened):
                opened.add(event.incident.id)
                if event.incident.tracking_id:
                    incidents.track(uow, event.incident.tracking_id, event.incident.id)
            if isinstance(event, e.EnteredByHand):
                outbox.withdraw_incident(uow.sql, event.incident.id)
            if isinstance(event, e.IncidentChanged | e.EnteredByHand):
                self._copy_to_linked_sessions(uow, session.id, event.incident.id, now)
            if isinstance(event, e.IncidentOpened | e.IncidentLinked | e.IncidentChanged):
                news[event.incident.id] = record
            elif _updates_every_incident(event):
                news |= {incident.id: record for incident in session.incidents}
            elif _adds_callers_words(event):
                # An update is built as it is sent, so one that is still waiting will carry these words too.
                # For an incident entered by hand, only danger is worth interrupting the dispatcher.
                news |= {
                    each.id: record
                    for each in session.incidents
                    if not (self.builtin_cad or each.cancelled)
                    and (
                        _adds_danger(event)
                        if each.by_hand
                        else not outbox.has_waiting_update(uow.sql, each.id)
                    )
                }
        for incident in session.incidents:
            if incident.id in news:
                self._send_to_cad(uow, session, incident, news[incident.id], is_new=incident.id in opened)

    def _send_to_cad(
        self, uow: UnitOfWork, session: Session, incident: Incident, news: e.Record, *, is_new: bool
    ) -> None:
        if self.builtin_cad:
            if is_new:
                self.assign_builtin_number(uow, session.id, incident.id, news.at)
        elif not incident.by_hand:
            item = outbox_items.CadItem(
                type="incident.opened" if is_new else "incident.updated",
                key=f"{incident.id}-{outbox_routing.item_key(session, news.seq)}",
                session=session.id,
                incident=incident.id,
            )
            outbox.add(uow, item, news.at)
        elif not isinstance(news.event, e.SessionEnded):
            self.apply(uow, session.id, ChangedSinceEntry(incident=incident.id), GATEWAY, news.at)

    def _copy_to_linked_sessions(
        self, uow: UnitOfWork, session_id: str, incident_id: str, now: datetime
    ) -> None:
        """Only the session that opened an incident can change it, so its copy is the current one."""
        opener, *linked = incidents.holders(uow.sql, [incident_id])[incident_id]
        latest = opener.incident(incident_id)
        if latest and opener.id == session_id:
            incidents.set_number(uow.sql, incident_id, latest.number)
            for session in linked:
                self.apply(uow, session.id, IncidentElsewhere(incident=latest), CAD, now)


def _updates_every_incident(event: e.Event) -> bool:
    """Whether it changes every incident in its session. The end sends CAD the whole transcript."""
    match event:
        case e.StepRecorded():
            return event.for_cad
        case e.PositionShared():
            return event.is_news
        case e.NumberLookedUp():
            return event.location is not None
        case e.LocationDisputed() | e.CarriedOver():
            return True
        case e.LinkChanged():
            return event.link.call.location is not None and event.link.state == "up"
    return isinstance(
        event, e.LocationSet | e.AnswerRecorded | e.CallRecorded | e.Marked | e.LanguageSet | e.SessionEnded
    )


def _adds_callers_words(event: e.Event) -> bool:
    match event:
        case e.TextsStudied():
            return bool(event.places or event.guessed_natures)
        case e.Translated():
            return event.translation is not None
    return isinstance(event, e.TextReceived) and not event.reaction


def _adds_danger(event: e.Event) -> bool:
    return bool(event.cues) if isinstance(event, e.TextReceived) else isinstance(event, e.TextsStudied)
