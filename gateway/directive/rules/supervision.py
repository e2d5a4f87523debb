"""Rules for alarm acknowledgments, reviews and legal holds. None changes what the dispatcher must do."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.rule_context import RuleContext
from gateway.directive.states import Trigger
from gateway.errors import Invalid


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
    ctx.record(e.Reviewed(comment=command.comment, sign_off=command.sign_off))


def hold(ctx: RuleContext, command: c.Hold) -> None:
    ctx.record(e.HoldSet(on=command.on, notes=command.notes))
