"""Messages to the caller, and what becomes of them."""

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import GATEWAY
from gateway.directive.blanks import for_caller
from gateway.directive.reports import DeliveryReport
from gateway.directive.session import Alarm, Delivery, Reply, Session
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn
from gateway.profile.model import Profile
from gateway.profile.wording import blanks_in
from gateway.reading.reader import reader_for


def send(turn: Turn, command: c.Send) -> None:
    turn.pull_for_dispatcher(Trigger.SEND)
    if command.text is not None:
        turn.reply(command.text, to_translate=turn.session.foreign_language if command.translate else None)
        _discourage_slang(turn, command.text)
        return
    wording = turn.profile.wordings.get(command.preset or "")
    if command.preset is None or wording is None or not wording.preset:
        raise Invalid("unknown_preset", f"There is no preset {command.preset!r}.")
    turn.say(command.preset)


def resend(turn: Turn, command: c.Resend) -> None:
    turn.pull_for_dispatcher(Trigger.WORK)
    reply = _needing_attention(turn, command.message)
    if reply.wording and _afresh(reply, turn.session, turn.profile):
        turn.say(reply.wording, replaces=reply.id)
    else:
        turn.reply(reply.text, reply.wording, replaces=reply.id, translation=reply.translation)


def text_again(reply: Reply, session: Session, profile: Profile) -> str:
    """What sending it again would say, in English."""
    return _afresh(reply, session, profile) or (
        reply.translation.english if reply.translation else reply.text
    )


def _afresh(reply: Reply, session: Session, profile: Profile) -> str | None:
    """The address may have been corrected since the first try."""
    wording = profile.wordings.get(reply.wording or "")
    if wording is None or "address" not in blanks_in(wording.text):
        return None
    return for_caller(reply.wording or "", session, profile)


def drop_stale(turn: Turn, wording: str) -> None:
    """Drops a notice that is no longer true, if it was held or is stuck behind a carrier's outage."""
    for reply in turn.session.replies:
        stuck = reply.waiting_to_leave and reply.detail is not None
        if reply.wording == wording and (stuck or reply.needs_attention):
            if stuck:
                turn.record(e.ReplyHeld(message=reply.id), GATEWAY)
            turn.record(e.ReplyDismissed(message=reply.id), GATEWAY)


def dismiss(turn: Turn, command: c.Dismiss) -> None:
    # A failure can be reported after the end, when the session is nobody's in particular.
    if turn.session.is_open or turn.actor.agency != turn.session.agency:
        turn.pull_for_dispatcher(Trigger.WORK)
    turn.record(e.ReplyDismissed(message=_needing_attention(turn, command.message).id))


def note_delivery(turn: Turn, report: DeliveryReport) -> None:
    reply = turn.session.reply(report.message)
    if not _is_news(reply, report):
        return
    turn.record(e.DeliveryReported(message=report.message, status=report.status, detail=report.detail))
    if reply and not reply.peer and report.status in (Delivery.FAILED, Delivery.UNKNOWN):
        turn.record(e.AlarmRaised(alarm=Alarm.NOT_DELIVERED))


def _is_news(reply: Reply | None, report: DeliveryReport) -> bool:
    if reply is None:
        # Too old to be remembered, so only a final word is safe to believe.
        return report.status.authority >= Delivery.FAILED.authority
    if report.status is reply.status:
        return report.detail is not None and report.detail != reply.detail
    return report.status.authority > reply.status.authority


def _needing_attention(turn: Turn, message_id: str) -> Reply:
    reply = turn.session.reply(message_id)
    if reply is None or not reply.needs_attention:
        raise turn.refusal("nothing_to_resend", "delivery", "That message is not held, failed or in doubt.")
    return reply


def _discourage_slang(turn: Turn, text: str) -> None:
    if found := reader_for(turn.profile).abbreviations.slang(text):
        advice = dict.fromkeys(
            f"leave out {each.text}" if each.kind == "emoji" else f"write “{each.meaning}” for {each.text}"
            for each in found
        )
        turn.need_reason("slang", "slang", f"Use plain language: {'; '.join(advice)}.")
