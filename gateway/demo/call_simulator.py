"""Runs a past call through the real rules, with a simulated dispatcher who usually follows the prompts."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random
from typing import Any

from pydantic import TypeAdapter

from gateway.analysis.texts import analyze
from gateway.demo.history_calls import PLACES, PastCall
from gateway.directive.actors import CALLER, CARRIER, GATEWAY, Actor
from gateway.directive.commands import AnyCommand
from gateway.directive.decide import open_session
from gateway.directive.inputs import Attachment, CallerText, DeliveryReport, Input, Staffing, TimePassed
from gateway.directive.prompts.builder import Prompt
from gateway.directive.prompts.order import prompts
from gateway.directive.session import Delivery, Session
from gateway.location.map_index import MapIndex
from gateway.service.rule_runner import RuleRunner
from gateway.service.session_ids import new_session_id
from gateway.store.unit_of_work import UnitOfWork

_COMMAND: TypeAdapter[AnyCommand] = TypeAdapter(AnyCommand)
_FIRE = Actor(name="fire", role="dispatcher", agency="fire")
_SKIP_PROBABILITIES = {"plain_language": 0.35, "ask_question": 0.05, "send_nonresponse": 0.2, "close": 0.06}
_OUTCOMES = {
    "voice_call": "no_answer",
    "judge_first_text": "no_emergency_unlocated",
    "direct_to_call": "relay",
    "confirm_no_crime": "no_crime",
}
_ALWAYS_SKIPPED = {
    "offer_voice",
    "yes_or_no",
    "record_answer",
    "ask_location",
    "await_transfer",
    "transfer_unanswered",
}


@dataclass(slots=True)
class CallSimulator:
    uow: UnitOfWork
    rules: RuleRunner
    map_index: MapIndex
    random: Random
    call: PastCall
    caller: str
    dispatcher: Actor
    now: datetime
    _id: str = ""
    _skipped: set[str] = field(default_factory=set)

    def play(self, *, desk_empty_for: float = 0) -> None:
        self._id = new_session_id(self.now)
        self._skipped = _ALWAYS_SKIPPED | {
            name for name, probability in _SKIP_PROBABILITIES.items() if self.random.random() < probability
        }
        first = self._text(self.call.text.format(self.random.choice(PLACES)), photo=self.call.photo)
        self.rules.commit_decision(
            self.uow, open_session(self._id, "phones", first, [], self.rules.profile, self.now), self.now
        )
        self._analyze()
        if desk_empty_for:
            self._apply_input(Staffing(on_desk={}))
        self._wait(desk_empty_for + self.random.lognormvariate(1.8, 0.6))
        answers = iter((*self.call.answers[:1], "inside", "like i said", *self.call.answers[1:]))
        while prompt := self._next_prompt():
            self._follow(prompt)
            if self.call.answers and prompt.name in ("greet", "ask_question"):
                self._wait(self.random.uniform(8, 35))
                self._apply_input(self._text(next(answers, "ok")), CALLER)
                self._analyze()
            self._wait(65 if prompt.name == "greet" and not self.call.answers else self.random.uniform(3, 12))
        self._finish()

    @property
    def _session(self) -> Session:
        session = self.uow.session(self._id)
        assert session
        return session

    def _next_prompt(self) -> Prompt | None:
        due = prompts(self._session, self.rules.profile, self.dispatcher.agency)
        doable = (each for each in due if each.actions and not (each.waits or each.optional))
        return next((each for each in doable if each.name not in self._skipped), None)

    def _follow(self, prompt: Prompt) -> None:
        wanted = _OUTCOMES.get(prompt.name)
        action = next(
            (each for each in prompt.actions if wanted and (each.command or {}).get("outcome") == wanted),
            prompt.actions[0],
        )
        command = dict(action.command or {})
        if prompt.name == "open_incident" or not command:
            command = {"type": "open_incident", "type_code": self.call.type_code}
        if prompt.name in ("send_nonresponse", "voice_call") and self._session.silent:
            command["reason"] = "No answer for several minutes"
        if action.fields:
            command["fields"] = dict.fromkeys(action.fields, "As in the transcript")
        self._run_command(self.dispatcher, **command)

    def _finish(self) -> None:
        """The dispatcher who now has the session completes the remaining steps."""
        by = _FIRE if self._session.transfer else self.dispatcher
        if by is _FIRE:
            self._run_command(by, type="accept")
            self._run_command(by, type="open_incident", type_code="901A")
            self._run_command(by, type="close")
        if not self._session.incidents_of(by.agency):
            self._run_command(by, type="open_incident", type_code=self.call.type_code)
        if self._session.is_open:
            self._run_command(by, type="end", reason="Another text was waiting")

    def _run_command(self, by: Actor, **command: Any) -> None:
        seen = {"seen": self._session.seq} if command["type"] in ("end", "mark_read") else {}
        self.rules.apply(
            self.uow, self._id, _COMMAND.validate_python({"id": "-", **command, **seen}), by, self.now
        )
        self.now += timedelta(seconds=1)
        for reply in self._session.replies:
            if reply.is_unsent:
                self._apply_input(DeliveryReport(message=reply.id, status=Delivery.DELIVERED), CARRIER)

    def _text(self, text: str, *, photo: bool = False) -> CallerText:
        media = (Attachment(content_type="image/jpeg", url=f"https://mms.example/{self._id}"),) * photo
        return CallerText(carrier_id="-", caller=self.caller, line="911", text=text, attachments=media)

    def _analyze(self) -> None:
        session = self._session
        records = [
            each for each in self.uow.commit.decisions[self._id].records if each.seq >= session.studied_seq
        ]
        self._apply_input(analyze(session, records, self.rules.profile, self.map_index))

    def _wait(self, seconds: float) -> None:
        self.now += timedelta(seconds=seconds)
        self._apply_input(TimePassed())

    def _apply_input(self, report: Input, by: Actor = GATEWAY) -> None:
        self.rules.apply(self.uow, self._id, report, by, self.now)
