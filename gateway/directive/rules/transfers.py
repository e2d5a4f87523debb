"""Rules for transfers to another agency: to its desk on this gateway, to its own gateway, or by voice."""

from typing import Literal

from gateway.directive import cad_entry
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.from_words import remind_to_tell_fire
from gateway.directive.rules.incidents import enter_advised
from gateway.directive.rules.replies import drop_stale_notice
from gateway.directive.rules.steps import add_steps, record_done_steps
from gateway.directive.rules.transfer_notes import note_accepted, pending_note, settle_note
from gateway.directive.session import Alarm, Session, Transfer
from gateway.directive.states import Trigger
from gateway.errors import Invalid
from gateway.profile.model import Profile

RETURN_PHRASES = {"declined": "was declined", "cancelled": "was cancelled", "lost": "failed"}
_ALARMS = {"declined": Alarm.TRANSFER_DECLINED, "lost": Alarm.PEER_LOST}


def route_to(agency: str, session: Session, profile: Profile) -> Literal["desk", "voice", "peer", "link"]:
    """The profile's route is the fallback for a call that has no link, or whose link has ended."""
    if session.can_transfer_by_link(agency):
        return "link"
    return profile.agencies[agency].route if agency in profile.agencies else "desk"


def transfer(ctx: RuleContext, command: c.Transfer) -> None:
    profile = ctx.profile
    other = profile.agencies.get(command.agency)
    route = route_to(command.agency, ctx.session, profile)
    by_voice = route == "voice"
    ctx.transition_as_dispatcher(Trigger.RELAY if by_voice else Trigger.TRANSFER)
    if other is None or command.agency == ctx.session.agency:
        choices = ", ".join(name for name in profile.agencies if name != ctx.session.agency)
        raise Invalid("unknown_agency", f"A session can be transferred to: {choices}.")
    line = ctx.next_id("t") if route == "peer" else None
    ctx.record(e.TransferStarted(to=command.agency, route=route, line=line))
    ctx.send_wording("relaying" if by_voice else "transferring", other_agency=command.agency, automatic=True)
    if cad_entry.is_between_police(ctx.session, command.agency, profile):
        enter_advised(ctx, pending_note(other.name, by_voice=by_voice))
    record_done_steps(ctx)
    steps = profile.triggers.voice_transfer if by_voice else profile.triggers.desk_transfer
    add_steps(ctx, steps + other.steps, "transfer", other_agency=command.agency)


def accept_transfer(ctx: RuleContext) -> None:
    ctx.transition(Trigger.SETTLE_TRANSFER)
    ctx.record(e.Taken(how="transfer"))
    note_accepted(ctx, ctx.actor.agency)
    record_done_steps(ctx)


def decline_transfer(ctx: RuleContext) -> None:
    offer = ctx.session.transfer
    if offer is None or offer.to != ctx.actor.agency:
        raise ctx.refusal("no_transfer", "transfer", "No transfer to your agency is pending.")
    take_back(ctx, offer, "declined", ctx.reason)


def cancel_transfer(ctx: RuleContext, command: c.CancelTransfer) -> None:
    offer = ctx.session.transfer
    if offer is None:
        raise ctx.refusal(
            "no_transfer", "transfer", "No transfer is pending. It may just have been answered."
        )
    if offer.taken_by and ctx.actor.name != ctx.session.dispatcher:
        # The original dispatcher may have logged off, so whoever takes the session back is assigned to it.
        ctx.transition_as_agency(Trigger.WORK)
        ctx.record(e.Taken(how="unattended"))
    ctx.transition_as_dispatcher(Trigger.WORK)
    take_back(ctx, offer, "cancelled", ctx.reason)


def take_back(
    ctx: RuleContext, offer: Transfer, how: Literal["declined", "cancelled", "lost"], reason: str | None
) -> None:
    other = offer.to
    ctx.transition(Trigger.SETTLE_TRANSFER)
    ctx.record(e.TransferReturned(to=other, how=how, reason=reason, line=offer.line))
    drop_stale_notice(ctx, "transferring")
    note = f"The transfer to {ctx.profile.agency_named(other).name} {RETURN_PHRASES[how]}."
    settle_note(ctx, other, note)
    for incident in ctx.session.incidents_of(ctx.session.agency):
        if incident.type_code == ctx.profile.incidents.advised and incident.notes[-1:] != (note,):
            ctx.record(e.IncidentChanged(incident=incident.replace(notes=(*incident.notes, note))))
    steps = _steps_after_return(ctx, offer)
    add_steps(ctx, steps, "transfer_returned", other_agency=other, agency=ctx.session.agency)
    if ctx.profile.agency_named(other).kind == "fire" and not offer.taken_by:
        remind_to_tell_fire(ctx)
    if ctx.session.is_cut_off and Alarm.LINK_LOST not in ctx.session.alarms:
        ctx.record(e.AlarmRaised(alarm=Alarm.LINK_LOST))
    if alarm := _ALARMS.get(how):
        ctx.record(e.AlarmRaised(alarm=alarm))


def _steps_after_return(ctx: RuleContext, offer: Transfer) -> tuple[str, ...]:
    session, triggers = ctx.session, ctx.profile.triggers
    if session.referral and session.referral.withdrawn:
        return ()  # the gateway that sent the session here has taken it back
    if offer.taken_by:
        return triggers.peer_returned
    notices = [reply for reply in session.replies if reply.wording == "transferring"]
    never_told = bool(notices) and notices[-1].held
    return (() if never_told else triggers.transfer_misstated) + triggers.transfer_returned
