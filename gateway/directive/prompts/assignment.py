"""Prompts about who has the session: answering, relief and transfers."""

from collections.abc import Iterator

from gateway.directive import cad_entry
from gateway.directive.prompts.builder import WAIT, Audience, Prompt, PromptBuilder, command_action
from gateway.directive.session import Alarm
from gateway.directive.states import State


def before_anything_else(b: PromptBuilder) -> Iterator[Prompt]:
    """While one of these is due, there are no other prompts."""
    session, referral = b.session, b.session.referral
    if b.has_session and referral and referral.withdrawn:
        clear = command_action("Clear the session", "decline_transfer")
        who: Audience = "dispatcher" if session.dispatcher else "anyone"
        yield b.prompt("referral_withdrawn", "transfer", clear, other=referral.agency, who=who, urgent=True)
        yield from who_has_it(b)
    elif b.has_session and session.state is State.WAITING:
        answer = b.prompt("accept", "answer", command_action("Answer", "accept"), who="anyone", urgent=True)
        yield _offer(b, referral.agency) if referral else answer


def who_has_it(b: PromptBuilder) -> Iterator[Prompt]:
    session = b.session
    if session.transfer and session.transfer.to == b.agency:
        yield _offer(b, session.agency)
    if b.has_session and session.handover:
        acknowledge = command_action("Acknowledge", "acknowledge_briefing")
        yield b.prompt("acknowledge_briefing", "briefing", acknowledge, who="relief", urgent=True)
        yield b.prompt("await_relief", "briefing")
    if b.has_session and session.unattended:
        take = command_action("Take the session", "accept")
        yield b.prompt("take_session", "relief", take, who="anyone", urgent=True)


def pending_transfer(b: PromptBuilder) -> Iterator[Prompt]:
    offer = b.session.transfer
    if not (b.has_session and offer):
        return
    label = "Take the session back" if offer.taken_by else "Cancel the transfer"
    cancel = command_action(label, "cancel_transfer").needing_second_key(
        "The other agency will lose the call."
    )
    if b.session.left_by_link:
        advise = command_action("Enter it as advised", "open_incident", type_code=b.profile.incidents.advised)
        finish = (
            advise
            if cad_entry.is_owed(b.session, b.profile, b.agency)
            else command_action("End session", "end")
        )
        prompt = b.prompt("left_by_link", "transfer", finish, cancel, other=offer.to, who="anyone")
    elif offer.taken_by:
        prompt = b.prompt("relay_to_peer", "transfer", WAIT, cancel, other=offer.to, who="anyone")
    else:
        late = Alarm.TRANSFER_UNANSWERED in b.session.alarms
        name = "transfer_unanswered" if late else "await_transfer"
        confirm = command_action("They have the call", "confirm_transfer").needing_second_key(
            "Confirm only if they have told you that they have the caller's texts."
        )
        actions = [WAIT, cancel, *[confirm] * offer.by_link]
        prompt = b.prompt(name, "transfer", *actions, other=offer.to, urgent=late or bool(offer.trouble))
    yield prompt.replace(warning=offer.trouble)


def _offer(b: PromptBuilder, sender: str) -> Prompt:
    actions = command_action("Accept", "accept"), command_action("Decline", "decline_transfer")
    return b.prompt("accept_transfer", "transfer", *actions, other=sender, who="anyone", urgent=True)
