"""Lists what is due next in a session, most urgent first, with the commands that would do each item."""

from collections.abc import Iterator

from gateway.directive.checklist import checklist
from gateway.directive.prompts.builder import Action, Audience, Prompt, command_action
from gateway.directive.prompts.location import LocationPromptBuilder
from gateway.directive.rules.replies import resend_text
from gateway.directive.rules.safety_marks import call_warning
from gateway.directive.rules.steps import procedure_of
from gateway.directive.session import Alarm, Delivery, Session, Step, Transfer
from gateway.directive.states import State
from gateway.directive.templates import for_staff
from gateway.profile.model import Profile
from gateway.util import phones


def prompts(session: Session, profile: Profile, agency: str) -> list[Prompt]:
    """The prompts for one agency. An open session always has one for the agency that holds it."""
    return list(_NextSteps(session, profile, agency).all())


class _NextSteps(LocationPromptBuilder):
    def all(self) -> Iterator[Prompt]:
        session = self.session
        ours = session.agency == self.agency
        if ours and session.is_open and session.referral and session.referral.withdrawn:
            clear = command_action("Clear the session", "decline_transfer")
            who: Audience = "dispatcher" if session.dispatcher else "anyone"
            yield self.prompt(
                "referral_withdrawn", "transfer", clear, other=session.referral.agency, who=who, urgent=True
            )
            yield from self.assignment()
            return
        if ours and session.state is State.WAITING:
            if session.referral:
                yield self.offer(session.referral.agency)
            else:
                yield self.prompt(
                    "accept", "answer", command_action("Answer", "accept"), who="anyone", urgent=True
                )
            return
        steps = [self.step(step) for step in session.due_steps(self.agency)]
        yield from self.assignment()
        if ours:
            yield from self.reply_problems()
        yield from self.cad_problems()
        yield from (step for step in steps if step.urgent)
        if ours and session.is_open and session.state is not State.TRANSFERRED:
            yield from self.essentials()
        yield from (step for step in steps if not step.urgent)
        if ours and session.is_open and not session.transfer:
            yield from self.plain_language()
            yield from self.questions()
            if session.state is State.CLOSING or not any(step.urgent for step in steps):
                yield from self.ending()

    def offer(self, sender: str) -> Prompt:
        actions = command_action("Accept", "accept"), command_action("Decline", "decline_transfer")
        return self.prompt("accept_transfer", "transfer", *actions, other=sender, who="anyone", urgent=True)

    def assignment(self) -> Iterator[Prompt]:
        session = self.session
        if session.transfer and session.transfer.to == self.agency:
            yield self.offer(session.agency)
        if session.agency != self.agency:
            return
        if session.handover:
            acknowledge = command_action("Acknowledge", "acknowledge_briefing")
            yield self.prompt("acknowledge_briefing", "briefing", acknowledge, who="relief", urgent=True)
            yield self.prompt("await_relief", "briefing")
        if session.unattended:
            yield self.prompt(
                "take_session",
                "relief",
                command_action("Take the session", "accept"),
                who="anyone",
                urgent=True,
            )
        if session.texted_after_closing:
            yield self.prompt(
                "read_new_text", "end", command_action("I have read it", "mark_read"), urgent=True
            )
        if session.transfer:
            yield self.transfer_in_progress(session.transfer).replace(warning=session.transfer.trouble)

    def transfer_in_progress(self, offer: Transfer) -> Prompt:
        if offer.taken_by:
            take_back = command_action("Take the session back", "cancel_transfer")
            return self.prompt("relay_to_peer", "transfer", take_back, other=offer.to, who="anyone")
        late = Alarm.TRANSFER_UNANSWERED in self.session.alarms
        name = "transfer_unanswered" if late else "await_transfer"
        cancel = command_action("Cancel the transfer", "cancel_transfer")
        return self.prompt(name, "transfer", cancel, other=offer.to, urgent=late or bool(offer.trouble))

    def reply_problems(self) -> Iterator[Prompt]:
        if stuck := next((reply for reply in self.session.replies if reply.is_stuck), None):
            withdraw = command_action("Withdraw it", "dismiss", message=stuck.id)
            call = [Action(label="Record a call", form="call")] * self.session.is_open
            who: Audience = "dispatcher" if self.session.is_open else "anyone"
            prompt = self.prompt("reply_stuck", "delivery", *call, withdraw, who=who, urgent=True)
            yield prompt.replace(warning=stuck.detail)
        for reply in (reply for reply in self.session.replies if reply.needs_attention):
            again = resend_text(reply, self.session, self.profile)
            dismiss = command_action("Dismiss", "dismiss", message=reply.id)
            if not self.session.is_open:
                if reply.undelivered:
                    prompt = self.prompt(
                        "undelivered_after_end", "delivery", dismiss, who="anyone", urgent=True
                    )
                    yield prompt.replace(warning=reply.detail)
            elif reply.undelivered:
                name = "resend_failed" if reply.status is Delivery.FAILED else "resend_unknown"
                resend = command_action("Send again", "resend", sends=again, message=reply.id)
                call = [Action(label="Record a call", form="call")] * phones.can_be_called(
                    self.session.caller
                )
                prompt = self.prompt(name, "delivery", resend, *call, dismiss, urgent=True)
                yield prompt.replace(warning=reply.detail)
            else:
                send = command_action("Send it", "resend", sends=again, message=reply.id)
                yield self.prompt("send_held", "silent", dismiss, send).replace(warning=reply.detail)

    def cad_problems(self) -> Iterator[Prompt]:
        for incident in self.session.incidents_of(self.agency):
            if not incident.trouble:
                continue
            if incident.by_hand:
                name, actions = (
                    "cad_by_hand",
                    [command_action("CAD is up to date", "enter_by_hand", incident=incident.id)],
                )
            else:
                name, actions = "cad_behind" if incident.number else "cad_queued", []
            prompt = self.prompt(name, "document", *actions, who="anyone", urgent=True)
            yield prompt.replace(warning=incident.trouble)

    def essentials(self) -> Iterator[Prompt]:
        """Prompts to contact the caller, verify the location, transfer if needed, and open the incident."""
        session = self.session
        if session.call_trouble:
            record = Action(label="Record a call", form="call")
            yield self.prompt("call_failed", "nonresponse", record, urgent=True).replace(
                warning=session.call_trouble
            )
        if session.caller_quiet and session.state in (State.LOCATING, State.QUESTIONING):
            send = command_action("Send it", "send_nonresponse", sends=self.wording("nonresponse"))
            yield self.prompt("send_nonresponse", "nonresponse", send, urgent=True)
        yield from self.location()
        if session.transfer:
            return
        if out_of_area := self.out_of_area():
            yield out_of_area
        elif not session.incidents_of(self.agency) and session.state is not State.LOCATING:
            prompt = self.prompt("open_incident", "document", Action(label="Enter incident", form="incident"))
            # While a caller is unresponsive, the steps decide what kind of incident it is.
            if session.state is not State.UNRESPONSIVE or not session.due_steps(self.agency):
                yield prompt

    def plain_language(self) -> Iterator[Prompt]:
        session = self.session
        conversing = session.state in (State.LOCATING, State.QUESTIONING)
        if conversing and session.abbreviates and "plain_language" not in session.said:
            yield self.prompt("plain_language", "plain_language", self.preset("plain_language"))

    def questions(self) -> Iterator[Prompt]:
        session = self.session
        if session.state not in (State.LOCATING, State.QUESTIONING) or not session.greeted:
            return
        if "offer_voice" not in session.said and not (call_warning(session) or session.incidents):
            yield self.prompt("offer_voice", "questioning", self.preset("offer_voice"))
        if session.state is State.LOCATING or session.relayed_to:
            return
        unanswered = [item for item in checklist(session, self.profile) if item.answer is None]
        if item := next((item for item in unanswered if not item.asked), None):
            yield self.prompt("ask_question", "five_ws", self.preset(item.preset)).replace(rule=item.rule)
        if any(item.asked for item in unanswered):
            yield self.prompt("record_answer", "five_ws", Action(label="Record answers", form="answers"))

    def ending(self) -> Iterator[Prompt]:
        session = self.session
        if not session.incidents_of(self.agency):
            return
        if not session.closed:
            yield self.prompt(
                "close", "close", command_action("Send closing", "close", sends=self.wording("closing"))
            )
        elif not session.texted_after_closing:
            yield self.prompt("end", "end", command_action("End session", "end"))

    def step(self, step: Step) -> Prompt:
        procedure = procedure_of(step, self.profile)
        actions = [
            Action(
                label=outcome.label,
                command={"type": "record_step", "step": step.id, "outcome": name},
                sends=self.wording(outcome.send, step.other_agency) if outcome.send else None,
                fields=outcome.fields,
            )
            for name, outcome in procedure.outcomes.items()
            if self.session.is_open or not outcome.send
        ]
        if procedure.done_by == "transfer":
            actions.insert(0, command_action("Transfer", "transfer", agency=step.other_agency))
        elif procedure.done_by == "advised":
            advised = self.profile.incidents.advised
            actions.insert(0, command_action(f"Enter {advised}", "open_incident", type_code=advised))
        elif procedure.done_by:
            actions.insert(0, Action(label="Enter incident", form="incident"))
        calls = any(outcome.calls for outcome in procedure.outcomes.values())
        warning = call_warning(self.session) if calls else None
        if self.session.silent and not warning and any(action.sends for action in actions):
            warning = "silent", "The session is silent: a text may make the caller's phone buzz."
        return Prompt(
            name=step.name,
            rule=step.rule,
            text=for_staff(step.text, self.session, self.profile, step.other_agency),
            who="supervisor" if procedure.supervisor else "anyone",
            urgent=procedure.urgent,
            warning=warning[1] if warning else None,
            actions=tuple(actions),
        )
