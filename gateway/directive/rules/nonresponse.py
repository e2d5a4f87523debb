"""Rules for a caller who has stopped responding, and for voice calls to the caller."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import CallReport
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.safety_marks import require_reason_to_call
from gateway.directive.rules.steps import add_steps
from gateway.directive.states import Trigger
from gateway.errors import Invalid
from gateway.util import phones


def send_nonresponse(ctx: RuleContext, command: c.SendNonresponse) -> None:
    ctx.transition_as_dispatcher(Trigger.SEND_NONRESPONSE)
    ctx.send_wording("nonresponse")
    if ctx.session.silent:
        message = "The session is silent: this text and the call it announces may endanger the caller."
        ctx.require_reason("silent", "nonresponse", message)
    triggers = ctx.profile.triggers
    can_call = phones.can_be_called(ctx.session.caller)
    add_steps(ctx, triggers.nonresponse if can_call else triggers.nonresponse_no_callback, "nonresponse")


def record_call(ctx: RuleContext, command: c.RecordCall) -> None:
    ctx.transition_as_dispatcher(Trigger.WORK)
    ctx.record(e.CallRecorded(notes=command.notes))
    require_reason_to_call(ctx)


def call_back(ctx: RuleContext, command: c.CallBack) -> None:
    ctx.transition_as_dispatcher(Trigger.WORK)
    phone = phones.normalize(command.phone)
    if not phones.can_be_called(ctx.session.caller):
        raise Invalid("cannot_call", "The caller's number cannot be called back.")
    if not phones.can_be_called(phone) or phone == ctx.session.caller:
        raise Invalid("bad_phone", "Give the ten-digit number of your own phone. It rings first.")
    ctx.record(e.CallbackRequested(phone=phone))
    require_reason_to_call(ctx)


def on_call_report(ctx: RuleContext, report: CallReport) -> None:
    ctx.record(e.CallbackPlaced(trouble=report.trouble))
