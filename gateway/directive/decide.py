"""The way into the rules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from gateway.basics.errors import Forbidden
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive import reports as r
from gateway.directive.actors import CALLER, DESK_ROLES, EVIDENCE_ROLES, Actor
from gateway.directive.evolve import blank_session
from gateway.directive.rules import (
    cad,
    custody,
    ending,
    incidents,
    language,
    location,
    marks,
    nonresponse,
    oversight,
    peers,
    referrals,
    replies,
    steps,
    texts,
    timers,
    transfers,
)
from gateway.directive.session import Session
from gateway.directive.turn import Turn
from gateway.profile.model import Profile

RULES: Mapping[type, Callable[[Turn, Any], None]] = {
    c.Accept: custody.accept,
    c.TakeOver: custody.take_over,
    c.HandOver: custody.hand_over,
    c.AcknowledgeBriefing: custody.acknowledge_briefing,
    c.Send: replies.send,
    c.Resend: replies.resend,
    c.Dismiss: replies.dismiss,
    c.MarkRead: texts.mark_read,
    c.RequestMediaCopy: texts.request_media_copy,
    c.Mark: marks.mark,
    c.SetLanguage: language.set_language,
    c.Note: marks.note,
    c.SetLocation: location.set_location,
    c.ConfirmLocation: location.confirm_location,
    c.Rebid: location.rebid,
    c.OpenIncident: incidents.open_incident,
    c.UpdateIncident: incidents.update_incident,
    c.CancelIncident: incidents.cancel_incident,
    c.LinkIncident: incidents.link_by_number,
    incidents.FoundLink: incidents.link_found,
    c.EnterByHand: cad.enter_by_hand,
    c.RecordAnswer: incidents.record_answer,
    c.RecordStep: steps.record_step,
    c.SendNonresponse: nonresponse.send_nonresponse,
    c.RecordCall: nonresponse.record_call,
    c.CallBack: nonresponse.call_back,
    c.AcknowledgeAlarms: oversight.acknowledge_alarms,
    c.Review: oversight.review,
    c.Hold: oversight.hold,
    c.Transfer: transfers.transfer,
    c.DeclineTransfer: referrals.decline,
    c.CancelTransfer: transfers.cancel_transfer,
    c.Close: ending.close,
    c.End: ending.end,
    r.CallerText: referrals.receive,
    r.DeliveryReport: replies.note_delivery,
    r.Study: texts.note_study,
    r.TranslationReport: language.note_translation,
    r.LookupReport: location.note_lookup,
    r.CallReport: nonresponse.note_callback,
    r.PeerNews: peers.note_news,
    r.PeerReply: peers.pass_on,
    r.PeerContact: peers.note_contact,
    r.Withdrawal: referrals.note_withdrawal,
    r.CadReport: cad.note_answer,
    r.CadUpdate: cad.note_update,
    r.ChangedSinceEntry: cad.note_changed_since_entry,
    r.IncidentElsewhere: cad.follow_elsewhere,
    r.SilencedElsewhere: marks.follow_silence,
    r.Staffing: custody.note_staffing,
    r.TimePassed: timers.pass_time,
}


@dataclass(frozen=True, slots=True)
class Decision:
    session: Session  # as the records leave it
    records: list[e.Record]


def decide(
    session: Session, command: c.Command | r.Report, actor: Actor, profile: Profile, now: datetime
) -> Decision:
    """Raises a `Rejection` if the command may not be carried out."""
    reason = None
    if isinstance(command, c.Command):
        _check_role(command, actor, profile)
        reason = command.reason
    turn = Turn(session, actor, profile, now, reason)
    RULES[type(command)](turn, command)
    return Decision(turn.session, turn.records)


def open_session(
    session_id: str,
    carrier: str,
    text: r.CallerText,
    earlier: Sequence[Session],
    profile: Profile,
    now: datetime,
) -> Decision:
    """The only way that a session begins: with a caller's text. `earlier` has their latest first."""
    opened = e.SessionOpened(
        session=session_id,
        caller=text.caller,
        carrier=carrier,
        line=text.line,
        agency=profile.agency,
        previous_session=earlier[0].id if earlier else None,
        profile=profile.version,
    )
    turn = Turn(blank_session(opened, now), CALLER, profile, now)
    turn.record(opened)
    for session in earlier:
        marks.inherit(turn, session)
    referrals.receive(turn, text)
    return Decision(turn.session, turn.records)


def _check_may_see_media(actor: Actor, profile: Profile) -> None:
    if actor.role not in EVIDENCE_ROLES:
        rule = profile.cite("media_copy")
        raise Forbidden(
            "wrong_role", f"Only a supervisor or detective sees or asks for a caller's media ({rule})."
        )


def _check_role(command: c.Command, actor: Actor, profile: Profile) -> None:
    if isinstance(command, c.RequestMediaCopy):
        _check_may_see_media(actor, profile)
    elif isinstance(command, c.TakeOver | c.AcknowledgeAlarms | c.Review | c.Hold):
        if actor.role != "supervisor":
            raise Forbidden("supervisor_only", "Only a supervisor does that.")
    elif actor.role not in DESK_ROLES:
        raise Forbidden("wrong_role", "Only a dispatcher or supervisor works a session.")
