"""Rules for sending the closing message and ending a session."""

from gateway.directive import cad_entry
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.rule_context import RuleContext
from gateway.directive.states import Trigger
from gateway.errors import Invalid


def close(ctx: RuleContext, command: c.Close) -> None:
    ctx.transition_as_dispatcher(Trigger.CLOSE)
    ctx.send_wording("closing")


def end(ctx: RuleContext, command: c.End) -> None:
    session = ctx.session
    if session.left_by_link:
        ctx.transition_as_agency(Trigger.PEER_END)  # nobody here is responsible for it any longer
    else:
        ctx.transition_as_dispatcher(Trigger.END)
    check_seen(ctx, command.seen)
    if session.last_text_seq > command.seen:
        raise ctx.refusal("unread_text", "end", "The caller has texted again. Read it first.")
    if cad_entry.is_owed(session, ctx.profile, session.agency):
        advised = ctx.profile.incidents.advised
        message = f"Enter the call in CAD first: a new incident, {advised}, or a link to an existing one."
        raise ctx.refusal("no_incident", "document", message)
    ctx.record(e.SessionEnded(seen=command.seen))
    if not (session.closed or session.left_by_link):
        message = "The caller has not been sent the closing message with the current address."
        ctx.require_reason("not_closed", "close", message)


def check_seen(ctx: RuleContext, seen: int) -> None:
    if seen > ctx.session.seq:
        raise Invalid("seen_too_far", f"seen is {seen}, but the session's seq is only {ctx.session.seq}.")
