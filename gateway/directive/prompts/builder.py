"""The prompt model, and helpers that build prompts from a profile's wording."""

from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

from gateway.directive.session import Session
from gateway.directive.templates import for_caller, for_staff
from gateway.profile.model import Profile
from gateway.util.model import Model

Form = Literal["location", "incident", "transfer", "answers", "call"]
Audience = Literal["dispatcher", "relief", "supervisor", "anyone"]


class Action(Model):
    label: str
    command: dict[str, Any] | None = None  # complete except for `id`, and any `seen` or `fields`
    form: Form | None = None  # a form for the dispatcher to fill in, instead of a command
    sends: str | None = None  # what the caller would receive
    fields: dict[str, str] = Field(default_factory=dict)


class Prompt(Model):
    name: str
    rule: str
    text: str
    who: Audience = "dispatcher"
    urgent: bool = False
    warning: str | None = None
    actions: tuple[Action, ...] = ()


def command_action(label: str, command: str, *, sends: str | None = None, **fields: Any) -> Action:
    return Action(label=label, command={"type": command, **fields}, sends=sends)


@dataclass(frozen=True)
class PromptBuilder:
    session: Session
    profile: Profile
    agency: str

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
        return command_action(
            f"Send: {self.profile.wordings[name].label}", "send", sends=self.wording(name), preset=name
        )

    def wording(self, name: str, other_agency: str | None = None) -> str | None:
        return for_caller(name, self.session, self.profile, other_agency)
