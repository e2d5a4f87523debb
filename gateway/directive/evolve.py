"""How each event changes the session. No profile is consulted, so old logs replay the same for ever."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import reduce
from typing import Any, assert_never

from gateway.directive import events as e
from gateway.directive.session import Alarm, Delivery, Handover, Reply, Session, SplitText, Transfer
from gateway.directive.states import State

# Bounds on the snapshot. A report about an older reply is still logged; it only raises no alarm.
_REPLIES_KEPT = 20
_SPLIT_TEXTS_KEPT = 20

_Changes = dict[str, Any]


def _returned_transfer_unresolved(session: Session) -> bool:
    unheeded = session.given_back and session.is_open
    return unheeded or any(step.origin == "transfer_returned" for step in session.steps)


_ALARM_ACTIVE_WHILE: Mapping[Alarm, Callable[[Session], bool]] = {
    Alarm.NOBODY_ON: lambda session: session.state is State.WAITING,
    Alarm.UNANSWERED: lambda session: session.state is State.WAITING,
    Alarm.DISPATCHER_GONE: lambda session: session.is_open and session.minder is not None,
    Alarm.TRANSFER_UNANSWERED: lambda session: session.transfer is not None,
    Alarm.TRANSFER_DECLINED: _returned_transfer_unresolved,
    Alarm.PEER_LOST: _returned_transfer_unresolved,
    Alarm.NOT_DELIVERED: lambda session: any(reply.undelivered for reply in session.replies),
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
    )


def evolve(session: Session, record: e.Record) -> Session:
    session = session.replace(seq=record.seq, state=record.state, **_changes(session, record))
    standing = tuple(alarm for alarm in session.alarms if _ALARM_ACTIVE_WHILE[alarm](session))
    return session if standing == session.alarms else session.replace(alarms=standing)


def _changes(session: Session, record: e.Record) -> _Changes:  # noqa: C901 - one flat case an event
    match event := record.event:
        case e.TextReceived():
            return _text_received(session, event, record)
        case e.ReplyQueued():
            return _reply_queued(session, event, record)
        case e.DeliveryReported():
            reported = {"status": event.status, "detail": event.detail}
            # A reply that was held while already on its way has gone after all.
            gone = {} if event.status is Delivery.QUEUED else {"held": False}
            return {"replies": _changed(session.replies, event.message, **reported, **gone)}
        case e.ReplyHeld():
            return {"replies": _changed(session.replies, event.message, held=True)}
        case e.ReplyDismissed():
            return {"replies": _changed(session.replies, event.message, dealt_with=True)}
        case e.TextsStudied():
            return _texts_studied(session, event)
        case e.TextsRead():
            return {"read_seq": event.seen}
        case e.CallerFellQuiet():
            return {"caller_quiet": True}
        case e.Marked():
            return {"silent": event.silent, "no_call": event.no_call}
        case e.LanguageSet():
            return {"language": event.language, "language_chosen": record.actor.role != "system"}
        case e.LocationSet():
            return _location_set(session, event)
        case e.RebidRequested():
            return {"lookup": session.lookup.replace(pending=True)}
        case e.NumberLookedUp():
            found = {"location": event.location, "at": record.at} if event.location else {}
            return {"lookup": session.lookup.replace(pending=False, trouble=event.trouble, **found)}
        case e.IncidentOpened() | e.IncidentLinked():
            return {"incidents": (*session.incidents, event.incident)}
        case e.IncidentChanged() | e.CadAnswered() | e.EnteredByHand():
            new = event.incident
            return {"incidents": tuple(new if old.id == new.id else old for old in session.incidents)}
        case e.AnswerRecorded():
            return {"answers": session.answers | {event.question: event.text}}
        case e.PlaybookStarted():
            return {"playbooks": (*session.playbooks, event.playbook)}
        case e.StepAdded():
            return {"steps": (*session.steps, event.step)}
        case e.StepFellDue():
            return {"steps": _changed(session.steps, event.step, not_before=None)}
        case e.StepRecorded():
            finding = (f"{event.rule}: {event.summary}",) if event.for_cad else ()
            steps = tuple(step for step in session.steps if step.id != event.step)
            return {"steps": steps, "findings": session.findings + finding, "call_trouble": None}
        case e.CallRecorded():
            finding = (f"Voice call with the caller: {event.notes}",)
            return {"findings": session.findings + finding, "call_trouble": None}
        case e.CallbackRequested():
            return {"call_trouble": None}
        case e.CallbackPlaced():
            return {"call_trouble": event.trouble}
        case e.Taken():
            return _taken(session, event, record)
        case e.HandoverOffered():
            return {"handover": Handover(to=event.to, briefing=event.briefing, offered_at=record.at)}
        case e.HandoverOverdue():
            assert session.handover
            return {"handover": session.handover.replace(overdue=True)}
        case e.TransferStarted():
            return _transfer_started(session, event, record)
        case e.TransferReturned():
            return {"transfer": None, "given_back": True}
        case e.PeerAccepted():
            assert session.transfer
            taken = session.transfer.replace(taken_by=record.actor.name, trouble=None)
            return {"transfer": taken, "handover": None, "awaiting_caller_since": None, "caller_quiet": False}
        case e.PeerTried():
            assert session.transfer
            return {"transfer": session.transfer.replace(trouble=event.trouble)}
        case e.Referred():
            return {"referral": event.referral}
        case e.ReferralWithdrawn():
            assert session.referral
            return {"referral": session.referral.replace(withdrawn=True)}
        case e.HandedBack():
            assert session.referral
            return {"referral": session.referral.replace(handed_back=True)}
        case e.AlarmRaised():
            return {
                "alarms": _with(session.alarms, event.alarm),
                "acknowledged": _without(session.acknowledged, event.alarm),
            }
        case e.AlarmsAcknowledged():
            return {"acknowledged": event.alarms}
        case e.Reviewed():
            signed = {record.actor.agency: record.actor.name} if event.sign_off else {}
            return {"signed_off": session.signed_off | signed}
        case e.HoldSet():
            return {"holds": (_with if event.on else _without)(session.holds, record.actor.agency)}
        case e.AlarmCleared():
            return {"alarms": _without(session.alarms, event.alarm)}
        case e.SessionEnded():
            lasting = tuple(step for step in session.steps if step.lapses == "never")
            over = {"handover": None, "transfer": None}
            return {"ended_at": record.at, "read_seq": event.seen, "steps": lasting, **over}
        case (
            e.SessionOpened()
            | e.Noted()
            | e.Departed()
            | e.MediaCopyRequested()
            | e.Translated()
            | e.ReplyRelayed()
        ):
            return {}
        case _:
            assert_never(event)


def _text_received(session: Session, event: e.TextReceived, record: e.Record) -> _Changes:
    return {
        "last_text_seq": record.seq,
        "awaiting_caller_since": None,
        "caller_quiet": False,
        "call_trouble": None,
        "cues": tuple(dict.fromkeys((*session.cues, *(cue.name for cue in event.cues)))),
        "abbreviates": session.abbreviates or any(each.is_slang for each in event.abbreviations),
        "carrier_location": event.received.location or session.carrier_location,
        "split_texts": _split_texts(session, event, record),
        "steps": tuple(step for step in session.steps if step.lapses != "on_caller_text"),
    }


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


def _texts_studied(session: Session, event: e.TextsStudied) -> _Changes:
    changes = {"studied_seq": event.through, "language_evidence": event.language_evidence}
    if not event.places:
        return changes
    is_new = not session.places or session.places[0].label != event.places[0].label
    return changes | {"places": event.places, "new_place": session.new_place or is_new}


def _reply_queued(session: Session, event: e.ReplyQueued, record: e.Record) -> _Changes:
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
    replies = (*_changed(session.replies, event.replaces, dealt_with=True), reply)
    unsettled = tuple(old for old in replies[:-_REPLIES_KEPT] if old.needs_attention or old.waiting_to_leave)
    changes: _Changes = {"replies": unsettled + replies[-_REPLIES_KEPT:]}
    if event.wording == "media_refused":
        changes["media_refused_at"] = record.at
    if event.automatic:
        return changes
    changes |= {
        "greeted": True,
        "given_back": False,
        "awaiting_caller_since": session.awaiting_caller_since or record.at,
    }
    if event.wording:
        changes["said"] = _with(session.said, event.wording)
    if event.wording == "greeting_read_back":
        changes["said"] = _with(changes["said"], "read_back")
    if event.wording == "closing":
        # Nobody answers a goodbye, so their silence from here on means nothing.
        changes |= {"closed_seq": record.seq, "awaiting_caller_since": None, "caller_quiet": False}
    return changes


def _location_set(session: Session, event: e.LocationSet) -> _Changes:
    changes = {"location": event.location, "new_place": False}
    if session.location and session.location.text == event.location.text:
        return changes
    # What was read back or closed with was another address.
    return changes | {"said": _without(_without(session.said, "read_back"), "closing")}


def _taken(session: Session, event: e.Taken, record: e.Record) -> _Changes:
    changes = {
        "dispatcher": record.actor.name,
        "agency": record.actor.agency,
        "answered_at": session.answered_at or record.at,
        "handover": None,
        "alarms": _without(session.alarms, Alarm.DISPATCHER_GONE),
    }
    if event.how == "transfer":
        return changes | {"transfer": None, "awaiting_caller_since": None, "caller_quiet": False}
    return changes


def _transfer_started(session: Session, event: e.TransferStarted, record: e.Record) -> _Changes:
    # A new transfer supersedes putting the last one right.
    steps = tuple(step for step in session.steps if step.origin != "transfer_returned")
    changes: _Changes = {"steps": steps, "given_back": False}
    if event.route == "voice":
        return changes | {"relayed_to": event.to}
    changes["transfer"] = Transfer(to=event.to, offered_at=record.at, line=event.line)
    if event.route == "peer":
        return changes | {"peers": _with(session.peers, event.to)}
    return changes | {"agencies": _with(session.agencies, event.to)}


def _changed(items: tuple[Any, ...], item_id: str | None, **changes: Any) -> tuple[Any, ...]:
    return tuple(item.replace(**changes) if item.id == item_id else item for item in items)


def _with(items: tuple[Any, ...], item: object) -> tuple[Any, ...]:
    return items if item in items else (*items, item)


def _without(items: tuple[Any, ...], item: object) -> tuple[Any, ...]:
    return tuple(each for each in items if each != item)
