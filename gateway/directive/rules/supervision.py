"""Rules for alarm acknowledgments, reviews, redaction and legal holds. None changes the call."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.rule_context import RuleContext
from gateway.directive.states import Trigger
from gateway.errors import Invalid


class ResolvedOverrule(c.Overrule):
    """An `overrule` command after the service has found the finding on the card."""

    title: str


def acknowledge_alarms(ctx: RuleContext, command: c.AcknowledgeAlarms) -> None:
    if ctx.actor.agency != ctx.session.agency:
        ctx.transition_as_agency(Trigger.ANNOTATE)
    if not set(ctx.session.alarms) <= set(ctx.session.acknowledged):
        ctx.record(e.AlarmsAcknowledged(alarms=ctx.session.alarms))


def review(ctx: RuleContext, command: c.Review) -> None:
    if not (command.comment or command.sign_off):
        raise Invalid("empty_review", "Give a comment, sign off, or both.")
    if command.sign_off and ctx.session.is_open_for(ctx.actor.agency):
        raise Invalid("still_open", "You can sign off only after the session ends or is transferred.")
    if command.share_with and not command.comment:
        raise Invalid("empty_feedback", "Give a comment to share.")
    ctx.record(e.Reviewed(comment=command.comment, sign_off=command.sign_off, shared_with=command.share_with))


def acknowledge_feedback(ctx: RuleContext, command: c.AcknowledgeFeedback) -> None:
    ctx.record(e.FeedbackAcknowledged(feedback=command.feedback))


def overrule(ctx: RuleContext, command: ResolvedOverrule) -> None:
    if ctx.session.is_open_for(ctx.actor.agency):
        raise Invalid(
            "still_open", "You can overrule a verdict only after the session ends or is transferred."
        )
    ctx.record(e.Overruled(**command.model_dump(include={"finding", "title", "verdict", "reason"})))


def redact(ctx: RuleContext, command: c.Redact) -> None:
    if not (command.mask or command.unmask or command.undo):
        raise Invalid("no_words", "Give words to mask, unmask or undo.")
    ctx.record(e.MasksChanged(masked=command.mask, unmasked=command.unmask, undone=command.undo))


def hold(ctx: RuleContext, command: c.Hold) -> None:
    ctx.record(e.HoldSet(on=command.on, notes=command.notes))
