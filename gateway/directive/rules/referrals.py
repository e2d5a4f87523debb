"""A session that another agency's gateway has transferred to this one. That gateway is its carrier."""

from collections.abc import Iterable

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import GATEWAY
from gateway.directive.reports import CallerText, EarlierMessage, Handoff, Withdrawal
from gateway.directive.rules import texts
from gateway.directive.rules.incidents import enter_advised
from gateway.directive.rules.marks import set_marks
from gateway.directive.rules.transfers import decline_transfer, take_back
from gateway.directive.session import Referral, Session, Translation
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn


def receive(turn: Turn, text: CallerText) -> None:
    """Any text. One with a handoff is taken as the messages in it, each as if it had come by itself."""
    if text.handoff is None:
        texts.receive(turn, text)
        return
    _note_handoff(turn, text.handoff)
    for earlier in text.handoff.transcript:
        if earlier.direction == "in":
            _receive_earlier(turn, text, earlier, text.handoff.language)
        else:
            turn.record(e.ReplyRelayed(message=turn.next_id("m"), reply=earlier), GATEWAY)


def stays_with_sender(text: CallerText, ended: Iterable[Session]) -> bool:
    """Whether a relay that crossed the end here need not ring: it has no text, or its sender has the call."""
    if text.handoff is None:
        return False
    handed_back = any(
        each.line == text.line and each.referral and each.referral.handed_back for each in ended
    )
    return handed_back or all(each.direction == "out" for each in text.handoff.transcript)


def decline(turn: Turn, command: c.DeclineTransfer) -> None:
    """Declines a desk's offer, or hands the session back to the gateway that it came from."""
    session = turn.session
    if session.referral is None or session.agency != turn.actor.agency:
        decline_transfer(turn)
        return
    (turn.pull_for_dispatcher if session.dispatcher else turn.pull)(Trigger.ANNOTATE)
    if not session.incidents:
        how = "taken back by" if session.referral.withdrawn else "handed back to"
        enter_advised(turn, f"Text-to-911 transfer {how} {session.referral.agency}.")
    turn.record(e.HandedBack(reason=turn.reason))
    turn.pull(Trigger.HAND_BACK)
    turn.record(e.SessionEnded(seen=session.seq))


def note_withdrawal(turn: Turn, report: Withdrawal) -> None:
    """It ends nothing: a dispatcher here must see that the call is no longer theirs."""
    referral = turn.session.referral
    if turn.session.is_open and referral and not referral.withdrawn:
        turn.record(e.ReferralWithdrawn())
        if onward := turn.session.transfer:
            take_back(turn, onward, "cancelled", f"{referral.agency} has the session again")


def _note_handoff(turn: Turn, handoff: Handoff) -> None:
    session, before = turn.session, turn.session.referral
    referral = (before or Referral(agency=handoff.agency, via=handoff.via, seq=0)).but(seq=handoff.seq)
    turn.record(
        e.Referred(referral=referral, first=not before, location=handoff.location, omitted=handoff.omitted),
        GATEWAY,
    )
    set_marks(turn, silent=handoff.silent or None, no_call=handoff.no_call or None, actor=GATEWAY)
    if handoff.language in turn.profile.languages and session.language is None:
        turn.record(e.LanguageSet(language=handoff.language), GATEWAY)
    if handoff.location and not session.verified:
        # Whoever sends the help verifies where to.
        turn.record(e.LocationSet(location=handoff.location.but(confirmed=False)), GATEWAY)
    for question, answer in handoff.answers.items():
        if question in turn.profile.questions and question not in session.answers:
            turn.record(e.AnswerRecorded(question=question, text=answer), GATEWAY)


def _receive_earlier(turn: Turn, post: CallerText, earlier: EarlierMessage, language: str | None) -> None:
    # Not as attachments, since the other gateway has already refused them.
    notices = ("The caller tried to send an attachment.",) if earlier.attachments else ()
    message = turn.next_id("m")
    texts.receive(turn, post.but(text=earlier.text, sent_at=earlier.at, notices=notices, handoff=None))
    if earlier.english and language:
        translation = Translation(language=language, english=earlier.english, by="machine")
        turn.record(e.Translated(message=message, translation=translation), GATEWAY)
