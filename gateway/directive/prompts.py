"""What is due next in a session, most pressing first, each with the commands that would do it."""

from collections.abc import Iterator
from typing import Any, Literal

from gateway.basics.model import Model
from gateway.directive.blanks import for_caller, for_staff
from gateway.directive.checklist import checklist
from gateway.directive.rules.marks import call_warning
from gateway.directive.rules.replies import text_again
from gateway.directive.rules.steps import procedure_of
from gateway.directive.session import Alarm, Delivery, Session, Step
from gateway.directive.states import State
from gateway.profile.model import Profile

Form = Literal["location", "incident", "transfer", "answers"]
Audience = Literal["dispatcher", "relief", "supervisor", "anyone"]


class Action(Model):
    label: str
    command: dict[str, Any] | None = None  # whole but for `id`, and `seen` or `fields` where it takes them
    form: Form | None = None  # instead of a command: where the dispatcher must fill something in
    sends: str | None = None  # what the caller would receive
    fields: dict[str, str] = {}


class Prompt(Model):
    name: str
    rule: str
    text: str
    who: Audience = "dispatcher"
    urgent: bool = False
    warning: str | None = None
    actions: tuple[Action, ...] = ()


def prompts(session: Session, profile: Profile, agency: str) -> list[Prompt]:
    """The prompts for one agency. An open session always has one for the agency that holds it."""
    return list(_Prompter(session, profile, agency).all())


def _do(label: str, command: str, *, sends: str | None = None, **fields: Any) -> Action:
    return Action(label=label, command={"type": command, **fields}, sends=sends)


class _Prompter:
    def __init__(self, session: Session, profile: Profile, agency: str) -> None:
        self.session = session
        self.profile = profile
        self.agency = agency

    def all(self) -> Iterator[Prompt]:
        session = self.session
        ours = session.agency == self.agency
        if ours and session.state is State.WAITING:
            yield self.prompt("accept", "answer", _do("Answer", "accept"), who="anyone", urgent=True)
            return
        steps = [self.step(step) for step in session.due_steps(self.agency)]
        yield from self.custody()
        if ours:
            yield from self.troubled_replies()
        yield from self.troubled_incidents()
        yield from (step for step in steps if step.urgent)
        if ours and session.is_open:
            yield from self.essentials()
        yield from (step for step in steps if not step.urgent)
        if ours and session.is_open and not session.transfer:
            yield from self.questions()
            if session.state is State.CLOSING or not any(step.urgent for step in steps):
                yield from self.ending()

    def custody(self) -> Iterator[Prompt]:
        session = self.session
        if session.transfer and session.transfer.to == self.agency:
            actions = _do("Accept", "accept"), _do("Decline", "decline_transfer")
            yield self.prompt(
                "accept_transfer", "transfer", *actions, other=session.agency, who="anyone", urgent=True
            )
        if session.agency != self.agency:
            return
        if session.handover:
            acknowledge = _do("Acknowledge", "acknowledge_briefing")
            yield self.prompt("acknowledge_briefing", "briefing", acknowledge, who="relief", urgent=True)
            yield self.prompt("await_relief", "briefing")
        if session.unattended:
            yield self.prompt("take_session", "relief", _do("Take it", "accept"), who="anyone", urgent=True)
        if session.texted_after_closing:
            yield self.prompt("read_new_text", "end", _do("I have read it", "mark_read"), urgent=True)
        if session.transfer:
            late = Alarm.TRANSFER_UNANSWERED in session.alarms
            name = "transfer_unanswered" if late else "await_transfer"
            cancel = _do("Cancel the transfer", "cancel_transfer")
            yield self.prompt(name, "transfer", cancel, other=session.transfer.to, urgent=late)

    def troubled_replies(self) -> Iterator[Prompt]:
        for reply in self.session.replies:
            dismiss = _do("Dismiss", "dismiss", message=reply.id)
            if not self.session.is_open:
                if reply.undelivered:
                    prompt = self.prompt(
                        "undelivered_after_end", "delivery", dismiss, who="anyone", urgent=True
                    )
                    yield prompt.but(warning=reply.detail)
            elif reply.undelivered:
                name = "resend_failed" if reply.status is Delivery.FAILED else "resend_unknown"
                again = text_again(reply, self.session, self.profile)
                resend = _do("Send again", "resend", sends=again, message=reply.id)
                yield self.prompt(name, "delivery", resend, dismiss, urgent=True).but(warning=reply.detail)
            elif reply.needs_attention:
                send = _do("Send it", "resend", sends=reply.text, message=reply.id)
                yield self.prompt("send_held", "silent", dismiss, send).but(warning=reply.detail)

    def troubled_incidents(self) -> Iterator[Prompt]:
        for incident in self.session.incidents_of(self.agency):
            if incident.trouble:
                name = "cad_behind" if incident.number else "cad_queued"
                yield self.prompt(name, "document", who="anyone", urgent=True).but(warning=incident.trouble)

    def essentials(self) -> Iterator[Prompt]:
        """A word to the caller, the location, the right agency, and the incident."""
        session = self.session
        if session.caller_quiet and session.state in (State.LOCATING, State.QUESTIONING):
            send = _do("Send it", "send_nonresponse", sends=self.wording("nonresponse"))
            yield self.prompt("send_nonresponse", "nonresponse", send, urgent=True)
        if not session.greeted and not session.verified:
            yield self.prompt("greet", "verify_location", self.preset("greeting"))
        elif session.state is State.LOCATING:
            yield self.location()
        if session.transfer:
            return
        if outside := self.outside():
            yield outside
        elif not session.incidents_of(self.agency) and session.state is not State.LOCATING:
            prompt = self.prompt("open_incident", "document", Action(label="Enter incident", form="incident"))
            # While a caller is unresponsive, the steps decide what kind of incident it is.
            if session.state is not State.UNRESPONSIVE or not session.due_steps(self.agency):
                yield prompt

    def location(self) -> Prompt:
        location = self.session.location
        if location is None:
            enter = Action(label="Enter location", form="location")
            return self.prompt("ask_location", "verify_location", enter, self.preset("ask_location"))
        place = location.model_dump(exclude={"confirmed"}, exclude_none=True)
        confirm = _do("Confirm location", "confirm_location", **place)
        if "read_back" in self.session.said:
            return self.prompt("confirm_location", "verify_location", confirm)
        return self.prompt("read_back", "verify_location", self.preset("read_back"), confirm)

    def outside(self) -> Prompt | None:
        session = self.session
        jurisdiction = session.location.jurisdiction if session.location and session.verified else None
        # A desk with no area of its own, such as Fire's, serves them all.
        if not jurisdiction or not self.profile.agency_named(self.agency).jurisdictions or session.relayed_to:
            return None
        other = self.profile.agency_for(jurisdiction)
        if other == self.agency:
            return None
        choose = Action(label="Choose agency", form="transfer")
        # An agency that has had the offer has already said no, or passed it to us.
        if other is None or other in session.agencies:
            return None if other else self.prompt("transfer_unknown", "transfer", choose, urgent=True)
        wording = "relaying" if self.profile.agencies[other].route == "voice" else "transferring"
        sends = None if session.silent else self.wording(wording, other)
        transfer = _do("Transfer", "transfer", sends=sends, agency=other)
        return self.prompt("transfer", "transfer", transfer, choose, other=other, urgent=True)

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
            yield self.prompt("ask_question", "five_ws", self.preset(item.preset)).but(rule=item.rule)
        if any(item.asked for item in unanswered):
            yield self.prompt("record_answer", "five_ws", Action(label="Record answers", form="answers"))

    def ending(self) -> Iterator[Prompt]:
        session = self.session
        if not session.incidents_of(self.agency):
            return
        if not session.closed:
            yield self.prompt("close", "close", _do("Send closing", "close", sends=self.wording("closing")))
        elif not session.texted_after_closing:
            yield self.prompt("end", "end", _do("End session", "end"))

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
            actions.insert(0, _do("Transfer", "transfer", agency=step.other_agency))
        elif procedure.done_by == "advised":
            advised = self.profile.incidents.advised
            actions.insert(0, _do(f"Enter {advised}", "open_incident", type_code=advised))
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

    def prompt(
        self,
        name: str,
        rule: str,
        *actions: Action,
        other: str | None = None,
        who: Audience = "dispatcher",
        urgent: bool = False,
    ) -> Prompt:
        text = for_staff(self.profile.prompts[name], self.session, self.profile, other)
        return Prompt(
            name=name, rule=self.profile.cite(rule), text=text, who=who, urgent=urgent, actions=actions
        )

    def preset(self, name: str) -> Action:
        return _do(
            f"Send: {self.profile.wordings[name].label}", "send", sends=self.wording(name), preset=name
        )

    def wording(self, name: str, other_agency: str | None = None) -> str | None:
        return for_caller(name, self.session, self.profile, other_agency)
