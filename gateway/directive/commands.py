"""The commands that people give a session. These models are also the API's request bodies."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, StrictInt, StringConstraints, model_validator

from gateway.location.place import Latitude, Longitude
from gateway.profile.priorities import StrictPriorityValue
from gateway.util.model import Model
from gateway.util.text import storable

LONGEST_TEXT = 1600  # the most characters that a carrier accepts in one message

_Storable = BeforeValidator(lambda value: storable(value) if isinstance(value, str) else value)
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300), _Storable]
Words = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_TEXT), _Storable
]
Remark = Annotated[str, StringConstraints(strip_whitespace=True, max_length=4000), _Storable]


class Command(Model):
    id: Name  # chosen by the client, so that a retry is applied only once
    reason: Remark | None = None  # the justification for departing from a soft rule


class Accept(Command):
    type: Literal["accept"] = "accept"


class TakeOver(Command):
    type: Literal["take_over"] = "take_over"


class HandOver(Command):
    type: Literal["hand_over"] = "hand_over"
    to: Name
    briefing: Words


class AcknowledgeBriefing(Command):
    type: Literal["acknowledge_briefing"] = "acknowledge_briefing"


class Send(Command):
    type: Literal["send"] = "send"
    text: Words | None = None
    preset: Name | None = None
    translate: StrictBool = True

    @model_validator(mode="after")
    def _check_text_or_preset(self) -> Self:
        if (self.text is None) == (self.preset is None):
            raise ValueError("give either text or preset")
        return self


class Resend(Command):
    """Sends a held, failed or unconfirmed message, with the dispatcher as its sender."""

    type: Literal["resend"] = "resend"
    message: Name


class Dismiss(Command):
    type: Literal["dismiss"] = "dismiss"
    message: Name


class MarkRead(Command):
    type: Literal["mark_read"] = "mark_read"
    seen: StrictInt = Field(ge=0)


class Mark(Command):
    type: Literal["mark"] = "mark"
    silent: StrictBool | None = None
    no_call: StrictBool | None = None
    no_text: StrictBool | None = None


class SetLanguage(Command):
    type: Literal["set_language"] = "set_language"
    language: Name


class Note(Command):
    type: Literal["note"] = "note"
    text: Words


class JoinGroup(Command):
    """Groups the session with another that reports the same event."""

    type: Literal["join_group"] = "join_group"
    session: Name


class LeaveGroup(Command):
    type: Literal["leave_group"] = "leave_group"


class Place(Command):
    text: Name
    lat: Latitude | None = None
    lon: Longitude | None = None
    radius_m: float | None = Field(default=None, ge=0)
    jurisdiction: Name | None = None
    near: Name | None = None

    @model_validator(mode="after")
    def _check_lat_and_lon(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon, or neither")
        return self


class SetLocation(Place):
    """Records a location that the caller has not confirmed yet."""

    type: Literal["set_location"] = "set_location"
    read_back: StrictBool = False


class ConfirmLocation(Place):
    type: Literal["confirm_location"] = "confirm_location"


class CarryOver(Command):
    """Takes the place, natures and incident from the caller's last session."""

    type: Literal["carry_over"] = "carry_over"


class SendLocationLink(Command):
    """Texts the caller a link to a page that shares their phone's GPS position."""

    type: Literal["send_location_link"] = "send_location_link"


class Rebid(Command):
    type: Literal["rebid"] = "rebid"


class OpenIncident(Command):
    type: Literal["open_incident"] = "open_incident"
    type_code: Name
    priority: StrictPriorityValue | None = None
    notes: Remark | None = None
    how_received: Name | None = None  # accepted here so that the refusal can cite the rule


class UpdateIncident(Command):
    type: Literal["update_incident"] = "update_incident"
    incident: Name
    type_code: Name | None = None
    priority: StrictPriorityValue | None = None
    notes: Remark | None = None
    how_received: Name | None = None


class CancelIncident(Command):
    type: Literal["cancel_incident"] = "cancel_incident"
    incident: Name
    notes: Words


class LinkIncident(Command):
    type: Literal["link_incident"] = "link_incident"
    incident: Name  # an id or a CAD number
    type_code: Name | None = None  # for a number that only CAD knows


class EnterByHand(Command):
    """The dispatcher has typed the incident, or its latest changes, into CAD."""

    type: Literal["enter_by_hand"] = "enter_by_hand"
    incident: Name
    number: Name | None = None  # the incident number that CAD assigned


class RecordAnswer(Command):
    type: Literal["record_answer"] = "record_answer"
    question: Name
    text: Words


class RecordStep(Command):
    type: Literal["record_step"] = "record_step"
    step: Name
    outcome: Name
    fields: dict[Name, Remark] = {}


class SendNonresponse(Command):
    type: Literal["send_nonresponse"] = "send_nonresponse"


class RecordCall(Command):
    """Records a voice call with the caller that was not part of a step."""

    type: Literal["record_call"] = "record_call"
    notes: Words


class CallBack(Command):
    """Calls the dispatcher's phone, and then connects the caller."""

    type: Literal["call_back"] = "call_back"
    phone: Name


class RequestMediaCopy(Command):
    type: Literal["request_media_copy"] = "request_media_copy"
    notes: Words


class AcknowledgeAlarms(Command):
    type: Literal["acknowledge_alarms"] = "acknowledge_alarms"


class Review(Command):
    type: Literal["review"] = "review"
    comment: Remark = ""
    sign_off: StrictBool = False
    share_with: Name | None = None  # a dispatcher who had the session, and may read the comment


class AcknowledgeFeedback(Command):
    type: Literal["acknowledge_feedback"] = "acknowledge_feedback"
    feedback: StrictInt  # the review's seq


class Overrule(Command):
    """Replaces the verdict of one finding on the compliance card."""

    type: Literal["overrule"] = "overrule"
    finding: Name  # its key
    verdict: Literal["met", "concern", "departed", "missed"]
    reason: Words


class Redact(Command):
    """Changes what the agency's redacted copies of the session mask."""

    type: Literal["redact"] = "redact"
    mask: tuple[Words, ...] = Field(default=(), max_length=100)
    unmask: tuple[Words, ...] = Field(default=(), max_length=100)  # even if they are masked automatically
    undo: tuple[Words, ...] = Field(default=(), max_length=100)  # earlier masks or unmasks to forget


class Hold(Command):
    """Sets or lifts a legal hold, which keeps the session past its retention period."""

    type: Literal["hold"] = "hold"
    on: StrictBool
    notes: Words


class Transfer(Command):
    type: Literal["transfer"] = "transfer"
    agency: Name


class DeclineTransfer(Command):
    type: Literal["decline_transfer"] = "decline_transfer"


class CancelTransfer(Command):
    type: Literal["cancel_transfer"] = "cancel_transfer"


class ConfirmTransfer(Command):
    """Records that the other agency has a call which was transferred through the link."""

    type: Literal["confirm_transfer"] = "confirm_transfer"


class Close(Command):
    type: Literal["close"] = "close"


class End(Command):
    type: Literal["end"] = "end"
    seen: StrictInt = Field(ge=0)


AnyCommand = Annotated[
    Accept
    | TakeOver
    | HandOver
    | AcknowledgeBriefing
    | Send
    | Resend
    | Dismiss
    | MarkRead
    | Mark
    | SetLanguage
    | Note
    | JoinGroup
    | LeaveGroup
    | SetLocation
    | ConfirmLocation
    | CarryOver
    | Rebid
    | SendLocationLink
    | OpenIncident
    | UpdateIncident
    | CancelIncident
    | LinkIncident
    | EnterByHand
    | RecordAnswer
    | RecordStep
    | SendNonresponse
    | RecordCall
    | CallBack
    | RequestMediaCopy
    | AcknowledgeAlarms
    | Review
    | AcknowledgeFeedback
    | Overrule
    | Redact
    | Hold
    | Transfer
    | DeclineTransfer
    | CancelTransfer
    | ConfirmTransfer
    | Close
    | End,
    Field(discriminator="type"),
]
