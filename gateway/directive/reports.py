"""What the world tells a session. Unlike a command, a report is never refused."""

from datetime import datetime
from typing import Self

from pydantic import Field, model_validator

from gateway.basics.model import Model
from gateway.directive.session import Delivery, Incident
from gateway.location.place import CarrierLocation, Place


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


class LookupReport(Model):
    """The location service's answer, or what went wrong."""

    location: CarrierLocation | None = None
    trouble: str | None = None


class Study(Model):
    """What the slow reading made of the caller's texts from one seq to another."""

    after: int
    through: int
    places: tuple[Place, ...]
    language_evidence: dict[str, float] = {}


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


Report = (
    CallerText
    | DeliveryReport
    | CadReport
    | LookupReport
    | Study
    | TranslationReport
    | IncidentElsewhere
    | SilencedElsewhere
    | Staffing
    | TimePassed
)
