"""What the world tells a session. Unlike a command, a report is never refused."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from gateway.directive.session import Delivery, Incident, Location, Progress
from gateway.location.place import CarrierLocation, Place
from gateway.util.model import Model


class Attachment(Model):
    """The provider's reference. The media itself is never fetched."""

    content_type: str | None = None
    url: str | None = None


class Part(Model):
    ref: str = Field(max_length=100)
    index: int = Field(ge=1)
    count: int = Field(ge=1, le=255)  # all that an SMS header can count

    @model_validator(mode="after")
    def _within_the_count(self) -> Self:
        if self.index > self.count:
            raise ValueError("index is past count")
        return self


class EarlierMessage(Model):
    direction: Literal["in", "out"]
    text: str
    at: datetime
    by: str
    attachments: int = 0
    english: str | None = None
    status: Delivery | None = None  # of one that went to the caller


class Handoff(Model):
    """What a gateway tells its peer of a session: at first all of it, and then what is new."""

    agency: str
    via: tuple[str, ...] = ()
    seq: int = Field(default=0, ge=0)
    transcript: tuple[EarlierMessage, ...] = ()
    omitted: int = 0  # messages left out of a very long transcript
    location: Location | None = None
    language: str | None = None
    silent: bool = False
    no_call: bool = False
    answers: dict[str, str] = Field(default_factory=dict)


class CallerText(Model):
    carrier_id: str
    caller: str
    line: str
    text: str
    sent_at: datetime | None = None
    attachments: tuple[Attachment, ...] = ()
    location: CarrierLocation | None = None
    pidf: str | None = None
    part: Part | None = None
    handoff: Handoff | None = None  # its transcript then stands in for `text`
    late: bool = False  # it did not reach the record when it was sent
    notices: tuple[str, ...] = ()  # what the dispatcher should know of how it came


class DeliveryReport(Model):
    message: str
    status: Delivery
    detail: str | None = None


class CadReport(Model):
    """CAD's answer about an incident: its number, or what went wrong."""

    incident: str
    number: str | None = None
    trouble: str | None = None


class CadUpdate(Model):
    """What CAD says of an incident unasked."""

    incident: str
    number: str | None = None
    progress: Progress | None = None


class ChangedSinceEntry(Model):
    """An incident that was entered by hand has news, which nothing will send."""

    incident: str


class CallReport(Model):
    trouble: str | None = None  # why the carrier did not place the callback


class PeerNews(Model):
    """What the gateway that has a transfer says of it."""

    what: Literal["accepted", "declined", "marked", "ended"]
    dispatcher: str | None = None
    reason: str | None = None
    silent: bool | None = None
    no_call: bool | None = None
    seen: int | None = None  # the sender's seq that their session had reached


class PeerReply(Model):
    id: str
    text: str


class PeerContact(Model):
    """How a try at reaching the peer went."""

    trouble: str | None = None
    given_up: bool = False


class Withdrawal(Model):
    """The gateway that transferred the session here has it back."""


class LookupReport(Model):
    """The location service's answer, or what went wrong."""

    location: CarrierLocation | None = None
    trouble: str | None = None


class Analysis(Model):
    """What the slow reading made of the caller's texts from one seq to another."""

    after: int
    through: int
    places: tuple[Place, ...]
    language_evidence: dict[str, float] = Field(default_factory=dict)


class TranslationReport(Model):
    """The translator's work on a message. `english` is given for one of ours, `text` then being theirs."""

    message: str
    language: str
    text: str | None = None
    english: str | None = None
    trouble: str | None = None


class IncidentElsewhere(Model):
    """The latest of a linked incident, from the session that changed it."""

    incident: Incident


class SilencedElsewhere(Model):
    """Another session with the same phone has gone silent."""


class Staffing(Model):
    on_desk: dict[str, str]  # each dispatcher's agency


class TimePassed(Model):
    pass


Input = (
    CallerText
    | DeliveryReport
    | CadReport
    | CadUpdate
    | ChangedSinceEntry
    | CallReport
    | PeerNews
    | PeerReply
    | PeerContact
    | Withdrawal
    | LookupReport
    | Analysis
    | TranslationReport
    | IncidentElsewhere
    | SilencedElsewhere
    | Staffing
    | TimePassed
)
