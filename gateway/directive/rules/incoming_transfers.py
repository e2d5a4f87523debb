"""Rules for a session that another agency's gateway transferred here. That gateway acts as its carrier."""

from collections.abc import Iterable

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import GATEWAY
from gateway.directive.inputs import CallerText, EarlierMessage, Handoff, Withdrawal
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules import texts
from gateway.directive.rules.incidents import enter_advised
from gateway.directive.rules.safety_marks import add_marks
from gateway.directive.rules.transfers import decline_transfer, take_back
from gateway.directive.session import Referral, Session, Translation
from gateway.directive.states import Trigger


def receive(ctx: RuleContext, text: CallerText) -> None:
    """Receives any text. A handoff is unpacked, and each of its messages is recorded separately."""
    if text.handoff is None:
        texts.receive(ctx, text)
        return
    _note_handoff(ctx, text.handoff)
    for earlier in text.handoff.transcript:
        if earlier.direction == "in":
            _receive_earlier(ctx, text, earlier, text.handoff.language)
        else:
            ctx.record(e.ReplyRelayed(message=ctx.next_id("m"), reply=earlier), GATEWAY)


def is_stale_handoff(text: CallerText, ended: Iterable[Session]) -> bool:
    """Whether a handoff that arrived after the session ended here should not open a new session.

    That is so if it has no text from the caller, or if the session was handed back to the sender.
    """
    if text.handoff is None:
        return False
    handed_back = any(
        each.line == text.line and each.referral and each.referral.handed_back for each in ended
    )
    return handed_back or all(each.direction == "out" for each in text.handoff.transcript)


def decline(ctx: RuleContext, command: c.DeclineTransfer) -> None:
    """Declines a desk's offer, or hands the session back to the gateway that it came from."""
    session = ctx.session
    if session.referral is None or session.agency != ctx.actor.agency:
        decline_transfer(ctx)
        return
    (ctx.transition_as_dispatcher if session.dispatcher else ctx.transition)(Trigger.ANNOTATE)
    if not session.incidents:
        how = "taken back by" if session.referral.withdrawn else "handed back to"
        enter_advised(ctx, f"Text-to-911 transfer {how} {session.referral.agency}.")
    ctx.record(e.HandedBack(reason=ctx.reason))
    ctx.transition(Trigger.HAND_BACK)
    ctx.record(e.SessionEnded(seen=session.seq))


def on_withdrawal(ctx: RuleContext, report: Withdrawal) -> None:
    """Leaves the session open, because a dispatcher here must see that the call was taken back."""
    referral = ctx.session.referral
    if ctx.session.is_open and referral and not referral.withdrawn:
        ctx.record(e.ReferralWithdrawn())
        if onward := ctx.session.transfer:
            take_back(ctx, onward, "cancelled", f"{referral.agency} has the session again")


def _note_handoff(ctx: RuleContext, handoff: Handoff) -> None:
    session, before = ctx.session, ctx.session.referral
    referral = (before or Referral(agency=handoff.agency, via=handoff.via, seq=0)).replace(seq=handoff.seq)
    ctx.record(
        e.Referred(referral=referral, first=not before, location=handoff.location, omitted=handoff.omitted),
        GATEWAY,
    )
    add_marks(ctx, handoff)
    if handoff.language in ctx.profile.languages and session.language is None:
        ctx.record(e.LanguageSet(language=handoff.language), GATEWAY)
    if handoff.location and not session.verified:
        # The agency that dispatches responders must verify the location itself.
        ctx.record(e.LocationSet(location=handoff.location.replace(confirmed=False)), GATEWAY)
    for question, answer in handoff.answers.items():
        if question in ctx.profile.questions and question not in session.answers:
            ctx.record(e.AnswerRecorded(question=question, text=answer), GATEWAY)


def _receive_earlier(
    ctx: RuleContext, received: CallerText, earlier: EarlierMessage, language: str | None
) -> None:
    # Use a notice instead of attachments, since the other gateway already told the caller that they failed.
    notices = ("The caller tried to send an attachment.",) if earlier.attachments else ()
    message = ctx.next_id("m")
    texts.receive(ctx, received.replace(text=earlier.text, sent_at=earlier.at, notices=notices, handoff=None))
    if earlier.english and language:
        translation = Translation(language=language, english=earlier.english, by="machine")
        ctx.record(e.Translated(message=message, translation=translation), GATEWAY)
