"""Passing a session to another agency: to its desk on this gateway, to its own gateway, or by voice."""

from typing import Literal

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.rules.incidents import enter_advised
from gateway.directive.rules.replies import drop_stale
from gateway.directive.rules.steps import add_steps, record_done_steps
from gateway.directive.session import Alarm, Transfer
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn

RETURNED = {"declined": "was declined", "cancelled": "was cancelled", "lost": "failed"}
_ALARMS = {"declined": Alarm.TRANSFER_DECLINED, "lost": Alarm.PEER_LOST}


def transfer(turn: Turn, command: c.Transfer) -> None:
    profile = turn.profile
    other = profile.agencies.get(command.agency)
    by_voice = other is not None and other.route == "voice"
    turn.pull_for_dispatcher(Trigger.RELAY if by_voice else Trigger.TRANSFER)
    if other is None or command.agency == turn.session.agency:
        choices = ", ".join(name for name in profile.agencies if name != turn.session.agency)
        raise Invalid("unknown_agency", f"A session can be transferred to: {choices}.")
    line = turn.next_id("t") if other.route == "peer" else None
    turn.record(e.TransferStarted(to=command.agency, route=other.route, line=line))
    turn.say("relaying" if by_voice else "transferring", other_agency=command.agency, automatic=True)
    if other.kind == "police" and profile.agency_named(turn.session.agency).kind == "police":
        how = "relayed by voice" if by_voice else "transferred"
        enter_advised(turn, f"Text-to-911 call {how} to {other.name}.")
    record_done_steps(turn)
    steps = profile.triggers.voice_transfer if by_voice else profile.triggers.desk_transfer
    add_steps(turn, steps + other.steps, "transfer", other_agency=command.agency)


def accept_transfer(turn: Turn) -> None:
    turn.pull(Trigger.SETTLE_TRANSFER)
    turn.record(e.Taken(how="transfer"))


def decline_transfer(turn: Turn) -> None:
    offer = turn.session.transfer
    if offer is None or offer.to != turn.actor.agency:
        raise turn.refusal("no_transfer", "transfer", "No transfer is on offer to your agency.")
    take_back(turn, offer, "declined", turn.reason)


def cancel_transfer(turn: Turn, command: c.CancelTransfer) -> None:
    offer = turn.session.transfer
    if offer is None:
        raise turn.refusal(
            "no_transfer", "transfer", "No transfer is on offer. It may just have been answered."
        )
    if offer.taken_by and turn.actor.name != turn.session.dispatcher:
        # Its dispatcher may have gone home since, so whoever takes it back has it.
        turn.pull_for_agency(Trigger.WORK)
        turn.record(e.Taken(how="unattended"))
    turn.pull_for_dispatcher(Trigger.WORK)
    take_back(turn, offer, "cancelled", turn.reason)


def take_back(
    turn: Turn, offer: Transfer, how: Literal["declined", "cancelled", "lost"], reason: str | None
) -> None:
    other = offer.to
    turn.pull(Trigger.SETTLE_TRANSFER)
    turn.record(e.TransferReturned(to=other, how=how, reason=reason, line=offer.line))
    drop_stale(turn, "transferring")
    for incident in turn.session.incidents:
        if incident.type_code == turn.profile.incidents.advised and incident.agency == turn.session.agency:
            note = f"The transfer to {turn.profile.agency_named(other).name} {RETURNED[how]}."
            turn.record(e.IncidentChanged(incident=incident.but(notes=(*incident.notes, note))))
    steps = _steps_to_put_right(turn, offer)
    add_steps(turn, steps, "transfer_returned", other_agency=other, agency=turn.session.agency)
    if alarm := _ALARMS.get(how):
        turn.record(e.AlarmRaised(alarm=alarm))


def _steps_to_put_right(turn: Turn, offer: Transfer) -> tuple[str, ...]:
    session, triggers = turn.session, turn.profile.triggers
    if session.referral and session.referral.withdrawn:
        return ()  # it is no longer ours either
    if offer.taken_by:
        return triggers.peer_returned
    notices = [reply for reply in session.replies if reply.wording == "transferring"]
    never_told = bool(notices) and notices[-1].held
    return (() if never_told else triggers.transfer_misstated) + triggers.transfer_returned
