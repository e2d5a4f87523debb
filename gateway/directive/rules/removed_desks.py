"""Rules for a session whose desk has been removed from the profile."""

from gateway.directive import events as e
from gateway.directive.inputs import DesksChanged
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.transfers import take_back
from gateway.directive.states import State, Trigger


def on_desks_changed(ctx: RuleContext, report: DesksChanged) -> None:
    """Returns the session to the queue of the agency that runs the gateway, so that someone sees it."""
    session, desks = ctx.session, ctx.profile.desks
    offer = session.transfer
    if not session.is_open:
        return
    holder_is_gone = session.agency not in desks
    if offer and not offer.taken_by and (holder_is_gone or not (offer.line or offer.to in desks)):
        take_back(ctx, offer, "lost", "A desk was removed from the profile")
    if holder_is_gone:
        # A peer that has accepted the session keeps it, and this agency takes over the relaying.
        if ctx.session.state is not State.TRANSFERRED:
            ctx.transition(Trigger.REQUEUE)
        ctx.record(e.Requeued(agency=ctx.profile.agency, removed=session.agency))
