"""Rules for a session's SIP link. Whatever happens to the link, it never ends the session."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import CARRIER, Actor
from gateway.directive.inputs import LinkReport, LinkTransferReport
from gateway.directive.link import CallData, Link
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.transfer_notes import note_accepted
from gateway.directive.rules.transfers import take_back
from gateway.directive.session import Alarm
from gateway.directive.states import State, Trigger


def on_link_report(ctx: RuleContext, report: LinkReport) -> None:
    session, link, known = ctx.session, report.link, ctx.session.link
    still_matters = session.is_open or any(reply.is_unsent for reply in session.replies)
    if not still_matters or link == known:
        return
    if known is None or known.call.dialog == link.call.dialog:
        _change(ctx, link)
    elif not session.is_open:
        # Its last replies must not buzz the phone in the middle of the caller's next emergency.
        if known.state != "ended" and link.call.started_at > known.call.started_at:
            _change(ctx, known.replace(state="ended", reason="The caller has started a new conversation"))
    elif link.state == "up" and (known.state != "up" or link.call.started_at > known.call.started_at):
        _change(ctx, link)  # the end of a call that has been replaced is no news


def note_call(ctx: RuleContext, call: CallData) -> None:
    """For the call that a text came over. The text may be stored late, so it cannot revive a link."""
    known = ctx.session.link
    if known is None or call.started_at > known.call.started_at:
        _change(ctx, Link(call=call))


def on_transfer_report(ctx: RuleContext, report: LinkTransferReport) -> None:
    offer = ctx.session.transfer
    if not (offer and offer.by_link and offer.to == report.agency and not offer.taken_by):
        if report.trouble is None and ctx.session.is_open and not ctx.session.left_by_link:
            name = ctx.profile.agency_named(report.agency).name
            ctx.record(e.Noted(text=f"The provider says that {name} has this call after all. Phone them."))
    elif report.trouble is None:
        _accept(ctx, offer.to)
    elif report.uncertain:
        ctx.record(e.PeerTried(trouble=report.trouble))
    else:
        take_back(ctx, offer, "lost", report.trouble)


def confirm_transfer(ctx: RuleContext, command: c.ConfirmTransfer) -> None:
    """Not every provider reports that a transfer worked, so a dispatcher who has phoned may say so."""
    ctx.transition_as_dispatcher(Trigger.WORK)
    offer = ctx.session.transfer
    if not (offer and offer.by_link and ctx.session.state is State.TRANSFERRING):
        raise ctx.refusal("no_transfer", "transfer", "No transfer through the link is pending.")
    ctx.record(e.Noted(text=f"Confirmed that {ctx.profile.agency_named(offer.to).name} has the call."))
    _accept(ctx, offer.to)


def _accept(ctx: RuleContext, agency: str) -> None:
    ctx.transition(Trigger.PEER_ACCEPT)
    ctx.record(
        e.PeerAccepted(), Actor(name=ctx.profile.agency_named(agency).name, role="peer", agency=agency)
    )
    note_accepted(ctx, agency)


def _change(ctx: RuleContext, link: Link) -> None:
    known, offer = ctx.session.link, ctx.session.transfer
    is_new = known is None or known.call.dialog != link.call.dialog
    ctx.record(e.LinkChanged(link=link, new=is_new), CARRIER)
    if is_new and offer and ctx.session.left_by_link:
        take_back(ctx, offer, "lost", "The caller has texted 911 again, and reached us")
    if ctx.session.is_cut_off and Alarm.LINK_LOST not in ctx.session.alarms:
        ctx.record(e.AlarmRaised(alarm=Alarm.LINK_LOST), CARRIER)
