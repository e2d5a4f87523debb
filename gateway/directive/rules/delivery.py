"""Rules for what happens to a reply after it is queued: reports from the carrier and from the send gate."""

from gateway.directive import events as e
from gateway.directive.actors import GATEWAY
from gateway.directive.inputs import DeliveryReport, ReplyStopped
from gateway.directive.rule_context import RuleContext
from gateway.directive.session import Alarm, Delivery, Reply

_ALSO_DELIVERED = "The carrier also reported it delivered, so the caller may have all or part of it"


def on_delivery_report(ctx: RuleContext, report: DeliveryReport) -> None:
    reply = ctx.session.reply(report.message)
    if reply and {reply.status, report.status} == {Delivery.FAILED, Delivery.DELIVERED}:
        _record_conflict(ctx, reply, report)
    elif _is_new_status(reply, report):
        ctx.record(e.DeliveryReported(message=report.message, status=report.status, detail=report.detail))
        if reply and not reply.peer and report.status in (Delivery.FAILED, Delivery.UNKNOWN):
            ctx.record(e.AlarmRaised(alarm=Alarm.NOT_DELIVERED))
    if report.overdue and reply and reply.is_unsent and not reply.delayed:
        ctx.record(e.ReplyDelayed(message=reply.id))
        if Alarm.NOT_DELIVERED not in ctx.session.alarms:
            ctx.record(e.AlarmRaised(alarm=Alarm.NOT_DELIVERED))


def on_reply_stopped(ctx: RuleContext, report: ReplyStopped) -> None:
    reply = ctx.session.reply(report.message)
    if reply and reply.held:
        # It was held during this attempt, so the dispatcher was told that it might still arrive.
        on_delivery_report(
            ctx, DeliveryReport(message=reply.id, status=Delivery.QUEUED, detail="It did not leave")
        )
    else:
        ctx.record(e.ReplyHeld(message=report.message, reason=report.reason), GATEWAY)


def _record_conflict(ctx: RuleContext, reply: Reply, report: DeliveryReport) -> None:
    """Keeps a failure visible whichever report came first, because one segment of a long text can fail."""
    cause = reply.detail if reply.status is Delivery.FAILED else report.detail
    if _ALSO_DELIVERED in (reply.detail or ""):
        return
    detail = ". ".join(filter(None, (cause, _ALSO_DELIVERED)))
    ctx.record(e.DeliveryReported(message=reply.id, status=Delivery.FAILED, detail=detail))
    if reply.status is Delivery.DELIVERED and not reply.peer:
        ctx.record(e.AlarmRaised(alarm=Alarm.NOT_DELIVERED))


def _is_new_status(reply: Reply | None, report: DeliveryReport) -> bool:
    if reply is None:
        # The session no longer tracks this reply, so only a final status is sure not to be out of date.
        return report.status.precedence >= Delivery.FAILED.precedence
    if report.status is reply.status:
        known = reply.detail or ""
        return report.detail is not None and report.detail != known and _ALSO_DELIVERED not in known
    return report.status.precedence > reply.status.precedence
