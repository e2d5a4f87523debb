"""How each event changes the session.

No profile is consulted, so a log always replays the same way. A change here that gives old events a
different result needs a new version in `snapshots`.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import reduce
from typing import TypeVar, assert_never

from gateway.directive import events as e
from gateway.directive import snapshots
from gateway.directive.session import Alarm, TextPart, Delivery, Handover, Reply, Session, SplitText, Transfer
from gateway.directive.states import State

# Bounds on the snapshot. A report about an older reply is still logged; it only raises no alarm.
_REPLIES_KEPT = 20
_SPLIT_TEXTS_KEPT = 20

T = TypeVar("T")


def _returned_transfer_unresolved(session: Session) -> bool:
    caller_not_told = session.given_back and session.is_open
    return caller_not_told or any(step.origin == "transfer_returned" for step in session.steps)


_ALARM_ACTIVE_WHILE: Mapping[Alarm, Callable[[Session], bool]] = {
    Alarm.NOBODY_ON: lambda session: session.state is State.WAITING,
    Alarm.UNANSWERED: lambda session: session.state is State.WAITING,
    Alarm.DISPATCHER_GONE: lambda session: session.is_open and session.responsible_dispatcher is not None,
    Alarm.TRANSFER_UNANSWERED: lambda session: session.transfer is not None,
    Alarm.TRANSFER_DECLINED: _returned_transfer_unresolved,
    Alarm.PEER_LOST: _returned_transfer_unresolved,
    Alarm.NOT_DELIVERED: lambda session: any(each.undelivered or each.is_stuck for each in session.replies),
}


def replay(records: Sequence[e.Record]) -> Session:
    opening = records[0]
    assert isinstance(opening.event, e.SessionOpened)
    return reduce(evolve, records, blank_session(opening.event, opening.at))


def blank_session(opened: e.SessionOpened, at: datetime) -> Session:
    return Session(
        id=opened.session,
        caller=opened.caller,
        carrier=opened.carrier,
        line=opened.line,
        previous_session=opened.previous_session,
        opened_at=at,
        agency=opened.agency,
        agencies=(opened.agency,),
        holders=(opened.agency,),
        snapshot_version=snapshots.CURRENT_VERSION,
    )


def evolve(session: Session, record: e.Record) -> Session:
    session = _apply(session.replace(seq=record.seq, state=record.state), record)
    active = tuple(alarm for alarm in session.alarms if _ALARM_ACTIVE_WHILE[alarm](session))
    return session if active == session.alarms else session.replace(alarms=active)


def _apply(session: Session, record: e.Record) -> Session:  # noqa: C901 - one flat case for each event
    match event := record.event:
        case e.TextReceived():
            return _text_received(session, event, record)
        case e.ReplyQueued():
            return _reply_queued(session, event, record)
        case e.DeliveryReported():
            return _delivery_reported(session, event, record)
        case e.ReplyHeld():
            return _change_reply(
                session,
                event.message,
                lambda reply: reply.replace(held=True, detail=event.reason or reply.detail),
            )
        case e.ReplyDelayed():
            return _change_reply(session, event.message, lambda reply: reply.replace(delayed=True))
        case e.PartMended(part=part):
            parts = (part if each.message == part.message else each for each in session.parts)
            return session.replace(parts=tuple(parts))
        case e.ReplyDismissed():
            return _change_reply(session, event.message, lambda reply: reply.replace(dealt_with=True))
        case e.TextsStudied():
            return _texts_analyzed(session, event)
        case e.TextsRead():
            return session.replace(read_seq=event.seen)
        case e.CallerFellQuiet():
            return session.replace(caller_quiet=True)
        case e.Marked():
            return session.replace(
                silent=event.silent,
                no_call=event.no_call,
                silent_since_seq=session.silent_since_seq if session.silent else record.seq,
                no_call_since_seq=session.no_call_since_seq if session.no_call else record.seq,
            )
        case e.LanguageSet():
            return session.replace(language=event.language, language_chosen=record.actor.role != "system")
        case e.LocationSet():
            return _location_set(session, event)
        case e.RebidRequested():
            return session.replace(lookup=session.lookup.replace(pending=True))
        case e.NumberLookedUp():
            lookup = session.lookup.replace(pending=False, trouble=event.trouble)
            if event.location:
                lookup = lookup.replace(location=event.location, at=record.at)
            return session.replace(lookup=lookup)
        case e.IncidentOpened() | e.IncidentLinked():
            return session.replace(incidents=(*session.incidents, event.incident))
        case e.IncidentChanged() | e.CadAnswered() | e.EnteredByHand():
            new = event.incident
            return session.replace(
                incidents=tuple(new if old.id == new.id else old for old in session.incidents)
            )
        case e.AnswerRecorded():
            return session.replace(answers=session.answers | {event.question: event.text})
        case e.PlaybookStarted():
            return session.replace(playbooks=(*session.playbooks, event.playbook))
        case e.StepAdded():
            return session.replace(steps=(*session.steps, event.step))
        case e.StepFellDue():
            steps = (
                each.replace(not_before=None) if each.id == event.step else each for each in session.steps
            )
            return session.replace(steps=tuple(steps))
        case e.StepRecorded():
            finding = (f"{event.rule}: {event.summary}",) if event.for_cad else ()
            left = tuple(step for step in session.steps if step.id != event.step)
            return session.replace(steps=left, findings=session.findings + finding, call_trouble=None)
        case e.CallRecorded():
            finding = (f"Voice call with the caller: {event.notes}",)
            return session.replace(findings=session.findings + finding, call_trouble=None)
        case e.CallbackRequested():
            return session.replace(call_trouble=None)
        case e.CallbackPlaced():
            return session.replace(call_trouble=event.trouble)
        case e.Taken():
            return _taken(session, event, record)
        case e.Requeued():
            return _requeued(session, event, record)
        case e.TimersRestarted():
            return _timers_restarted(session, event, record.at)
        case e.HandoverOffered():
            return session.replace(
                handover=Handover(to=event.to, briefing=event.briefing, offered_at=record.at)
            )
        case e.HandoverOverdue():
            assert session.handover
            return session.replace(handover=session.handover.replace(overdue=True))
        case e.TransferStarted():
            return _transfer_started(session, event, record)
        case e.TransferReturned():
            took_part = event.line or event.to in session.holders or session.incidents_of(event.to)
            ended = session.access_ended | ({} if took_part else {event.to: record.seq})
            return session.replace(transfer=None, given_back=True, access_ended=ended)
        case e.PeerAccepted():
            assert session.transfer
            taken = session.transfer.replace(taken_by=record.actor.name, trouble=None)
            return _stop_waiting(session).replace(transfer=taken, handover=None)
        case e.PeerTried():
            assert session.transfer
            return session.replace(transfer=session.transfer.replace(trouble=event.trouble))
        case e.Referred():
            return session.replace(referral=event.referral)
        case e.ReferralWithdrawn():
            assert session.referral
            return session.replace(referral=session.referral.replace(withdrawn=True))
        case e.HandedBack():
            assert session.referral
            return session.replace(referral=session.referral.replace(handed_back=True))
        case e.AlarmRaised():
            return session.replace(
                alarms=_with(session.alarms, event.alarm),
                acknowledged=_without(session.acknowledged, event.alarm),
            )
        case e.AlarmsAcknowledged():
            return session.replace(acknowledged=event.alarms)
        case e.Reviewed():
            signed = {record.actor.agency: record.actor.name} if event.sign_off else {}
            return session.replace(signed_off=session.signed_off | signed)
        case e.HoldSet():
            return session.replace(
                holds=(_with if event.on else _without)(session.holds, record.actor.agency)
            )
        case e.AlarmCleared():
            return session.replace(alarms=_without(session.alarms, event.alarm))
        case e.SessionEnded():
            lasting = tuple(step for step in session.steps if step.lapses == "never")
            return session.replace(
                ended_at=record.at, read_seq=event.seen, steps=lasting, handover=None, transfer=None
            )
        case (
            e.SessionOpened()
            | e.Noted()
            | e.Departed()
            | e.MediaCopyRequested()
            | e.Translated()
            | e.ReplyRelayed()
        ):
            return session
        case _:
            assert_never(event)


def _text_received(session: Session, event: e.TextReceived, record: e.Record) -> Session:
    return session.replace(
        last_text_seq=record.seq,
        awaiting_caller_since=None,
        caller_quiet=False,
        call_trouble=None,
        cues=tuple(dict.fromkeys((*session.cues, *(cue.name for cue in event.cues)))),
        abbreviates=session.abbreviates or any(each.is_slang for each in event.abbreviations),
        carrier_location=event.received.location or session.carrier_location,
        recovered=session.recovered or event.received.recovered,
        split_texts=_split_texts(session, event, record),
        parts=_parts(session, event, record),
        steps=tuple(step for step in session.steps if step.lapses != "on_caller_text"),
    )


def _split_texts(session: Session, event: e.TextReceived, record: e.Record) -> tuple[SplitText, ...]:
    part = event.received.part
    if part is None:
        return session.split_texts
    splits = {split.first_seq: split for split in session.split_texts}
    first_seq = event.follows or record.seq
    split = splits.get(first_seq) or SplitText(
        ref=part.ref, first_seq=first_seq, count=part.count, missing=tuple(range(1, part.count + 1))
    )
    splits[first_seq] = split.replace(missing=_without(split.missing, part.index))
    return tuple(split for split in splits.values() if split.missing)[-_SPLIT_TEXTS_KEPT:]


def _parts(session: Session, event: e.TextReceived, record: e.Record) -> tuple[TextPart, ...]:
    text = event.received
    incomplete = {split.first_seq for split in session.split_texts}
    kept = tuple(each for each in session.parts if each.first_seq in incomplete)
    if text.part is None:
        return kept
    part = TextPart(
        message=event.message,
        first_seq=event.follows or record.seq,
        index=text.part.index,
        text=text.text,
        starts_with=text.starts_with,
        ends_with=text.ends_with,
    )
    return (*kept, part)[-_SPLIT_TEXTS_KEPT:]


def _texts_analyzed(session: Session, event: e.TextsStudied) -> Session:
    session = session.replace(studied_seq=event.through, language_evidence=event.language_evidence)
    if not event.places:
        return session
    is_new = not session.places or session.places[0].label != event.places[0].label
    return session.replace(places=event.places, new_place=session.new_place or is_new)


def _reply_queued(session: Session, event: e.ReplyQueued, record: e.Record) -> Session:
    reply = Reply(
        id=event.message,
        text=event.text,
        wording=event.wording,
        automatic=event.automatic,
        held=event.held,
        translation=event.translation,
        peer=event.peer,
        dealt_with=event.peer is not None,
    )
    if event.replaces:
        session = _change_reply(session, event.replaces, lambda old: old.replace(dealt_with=True))
    replies = (*session.replies, reply)
    unsettled = tuple(old for old in replies[:-_REPLIES_KEPT] if old.needs_attention or old.is_unsent)
    session = session.replace(replies=unsettled + replies[-_REPLIES_KEPT:])
    if event.wording == "media_refused":
        session = session.replace(media_refused_at=record.at)
    if event.automatic:
        return session
    said = _with(session.said, event.wording) if event.wording else session.said
    session = session.replace(
        greeted=True,
        given_back=False,
        said=_with(said, "read_back") if event.wording == "greeting_read_back" else said,
    )
    return _stop_waiting(session).replace(closed_seq=record.seq) if event.wording == "closing" else session


def _delivery_reported(session: Session, event: e.DeliveryReported, record: e.Record) -> Session:
    before = session.reply(event.message)
    if before is None:
        return session
    # A reply that was held while already on its way has left after all.
    still_held = before.held and event.status is Delivery.QUEUED
    reply = before.replace(status=event.status, detail=event.detail, held=still_held)
    session = _change_reply(session, reply.id, lambda _: reply)
    # The nonresponse timer runs only while a message that wants an answer has really left.
    if not before.has_left and _awaits_answer(session, reply):
        return session.replace(awaiting_caller_since=session.awaiting_caller_since or record.at)
    if before.has_left and not any(_awaits_answer(session, each) for each in session.replies):
        return _stop_waiting(session)
    return session


def _awaits_answer(session: Session, reply: Reply) -> bool:
    # A text that came while the reply was stuck cannot have been its answer.
    unanswered = reply.delayed or reply.seq > session.last_text_seq
    return reply.has_left and not reply.automatic and unanswered and reply.seq > session.closed_seq


def _location_set(session: Session, event: e.LocationSet) -> Session:
    same_address = session.location and session.location.text == event.location.text
    # A read-back or closing message that named another address no longer counts.
    said = session.said if same_address else _without(_without(session.said, "read_back"), "closing")
    return session.replace(location=event.location, new_place=False, said=said)


def _taken(session: Session, event: e.Taken, record: e.Record) -> Session:
    session = session.replace(
        dispatcher=record.actor.name,
        agency=record.actor.agency,
        holders=_with(session.holders, record.actor.agency),
        answered_at=session.answered_at or record.at,
        handover=None,
        alarms=_without(session.alarms, Alarm.DISPATCHER_GONE),
    )
    return _stop_waiting(session).replace(transfer=None) if event.how == "transfer" else session


def _requeued(session: Session, event: e.Requeued, record: e.Record) -> Session:
    steps = (
        each.replace(agency=event.agency) if each.agency == event.removed else each for each in session.steps
    )
    return _stop_waiting(_open_to(session, event.agency)).replace(
        agency=event.agency,
        holders=_with(session.holders, event.agency),
        dispatcher=None,
        handover=None,
        ringing_since=record.at,
        steps=tuple(steps),
    )


def _open_to(session: Session, agency: str) -> Session:
    ended = {other: seq for other, seq in session.access_ended.items() if other != agency}
    return session.replace(agencies=_with(session.agencies, agency), access_ended=ended)


def _timers_restarted(session: Session, event: e.TimersRestarted, now: datetime) -> Session:
    transfer, handover = session.transfer, session.handover
    return session.replace(
        ringing_since=min(session.ringing_since or session.opened_at, now),
        awaiting_caller_since=session.awaiting_caller_since and min(session.awaiting_caller_since, now),
        transfer=transfer and transfer.replace(offered_at=min(transfer.offered_at, now)),
        handover=handover and handover.replace(offered_at=min(handover.offered_at, now)),
        steps=tuple(each.replace(not_before=event.steps.get(each.id)) for each in session.steps),
    )


def _transfer_started(session: Session, event: e.TransferStarted, record: e.Record) -> Session:
    # A new transfer replaces the follow-up steps of one that came back.
    steps = tuple(step for step in session.steps if step.origin != "transfer_returned")
    session = session.replace(steps=steps, given_back=False)
    if event.route == "voice":
        return session.replace(relayed_to=event.to)
    transfer = Transfer(to=event.to, offered_at=record.at, line=event.line)
    if event.route == "peer":
        return session.replace(transfer=transfer, peers=_with(session.peers, event.to))
    return _open_to(session, event.to).replace(transfer=transfer)


def _stop_waiting(session: Session) -> Session:
    """Stops the nonresponse timer."""
    return session.replace(awaiting_caller_since=None, caller_quiet=False)


def _change_reply(session: Session, message_id: str, change: Callable[[Reply], Reply]) -> Session:
    return session.replace(
        replies=tuple(change(reply) if reply.id == message_id else reply for reply in session.replies)
    )


def _with(items: tuple[T, ...], item: T) -> tuple[T, ...]:
    return items if item in items else (*items, item)


def _without(items: tuple[T, ...], item: T) -> tuple[T, ...]:
    return tuple(each for each in items if each != item)
