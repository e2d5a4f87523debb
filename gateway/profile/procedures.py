"""Procedures as data: questions to ask, steps to record, and playbooks that bundle them."""

from typing import Literal

from pydantic import Field

from gateway.profile.templates import Template
from gateway.util.model import Model


class Question(Model):
    """One question to the caller. Its answer goes to CAD under `label`."""

    label: str
    ask: Template
    rule: str | None = None


class Outcome(Model):
    label: str
    send: str | None = None  # a message that recording this outcome sends
    calls: bool = False  # the outcome involves a voice call with the caller, which a mark may advise against
    fields: dict[str, str] = {}  # the required fields, as name and label
    then: tuple[str, ...] = ()  # the steps that follow


class Procedure(Model):
    """A step that stays on an agency's screen until it is recorded."""

    text: Template
    rule: str | None = None
    urgent: bool = False
    outcomes: dict[str, Outcome] = Field(default={"done": Outcome(label="Done")}, min_length=1)
    # The action that completes this step automatically.
    done_by: Literal["incident", "call_for_service", "advised", "transfer"] | None = None
    agency: str | None = None  # the other agency involved, if not the one that a transfer names
    lapses: Literal["never", "at_end", "on_caller_text"] = "at_end"
    after_seconds: float = Field(default=0, ge=0, le=86_400)
    supervisor: bool = False  # only a supervisor records it


class Playbook(Model):
    """The questions, steps and marks that apply to incidents with certain type codes or priorities."""

    type_codes: tuple[str, ...] = ()
    priorities: tuple[int, ...] = ()
    rule: str | None = None
    questions: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()
    incident_text: tuple[Template, ...] = ()
    silent: bool = False  # the caller's phone must not buzz
    never_cancel: bool = False
