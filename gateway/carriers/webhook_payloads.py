"""The `webhook` kind's JSON, in both directions. A peer gateway speaks it too."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AwareDatetime,
    BeforeValidator,
    ConfigDict,
    Field,
    SkipValidation,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from gateway.carriers.lenient_json import listed, text_or_none
from gateway.carriers.location_service import Coordinates, Pidf, read_location
from gateway.carriers.protocol import phone_number, required
from gateway.directive.commands import LONGEST_TEXT
from gateway.directive.inputs import Attachment, CallerText, Handoff, Part, PeerNews
from gateway.errors import Malformed
from gateway.util.model import Model
from gateway.util.signing import Signer


@dataclass(frozen=True, slots=True)
class _Unreadable:
    what: str


def _or_notice(what: str) -> WrapValidator:
    """A bad optional field never refuses a text."""

    def read(value: object, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValueError:
            return _Unreadable(what)

    return WrapValidator(read)


def _attachments(value: object) -> list[Attachment]:
    """Whatever stands here, the caller tried to send something and must be told that it failed."""
    entries = (each if isinstance(each, dict) else {"url": each} for each in listed(value))
    return [
        Attachment(**{name: text_or_none(each.get(name)) for name in Attachment.model_fields})
        for each in entries
    ]


def _with_worded_ref(part: object) -> object:
    return (
        part | {"ref": str(part["ref"])}
        if isinstance(part, dict) and isinstance(part.get("ref"), int)
        else part
    )


def _is_none(value: object) -> bool:
    return value is None


_Id = Annotated[
    str, Field(min_length=1), BeforeValidator(lambda value, info: required(value, info.field_name))
]
_From = Annotated[
    str, Field(min_length=1, alias="from"), BeforeValidator(lambda value: phone_number(value, "from"))
]
_To = Annotated[str, Field(min_length=1), BeforeValidator(lambda value: phone_number(value, "to"))]
_Words = Annotated[str | None, BeforeValidator(text_or_none)]


class _Addressed(Model):
    model_config = ConfigDict(validate_by_name=True)

    id: _Id
    sender: _From
    to: _To


class Text(_Addressed):
    """A caller's text. It needs `text` unless it has attachments."""

    text: _Words = None
    sent_at: Annotated[AwareDatetime | None, _or_notice("a time")] = None
    attachments: Annotated[list[Attachment], BeforeValidator(_attachments)] = []
    location: SkipValidation[Coordinates | Pidf | None] = None  # read as far as it can be, by `_located`
    part: Annotated[Part | None, BeforeValidator(_with_worded_ref), _or_notice("a part number")] = None
    transfer: Annotated[Handoff | None, _or_notice("a transfer's details")] = None

    @model_validator(mode="after")
    def _has_something(self) -> Self:
        if self.text is None and not self.attachments:
            raise Malformed("bad_field", "text is missing or not a string.")
        return self

    def as_caller_text(self) -> CallerText:
        optional = {
            "sent_at": self.sent_at,
            "location": _located(self.location),
            "part": self.part,
            "handoff": self.transfer,
        }
        unreadable = {name: each.what for name, each in optional.items() if isinstance(each, _Unreadable)}
        return CallerText(
            carrier_id=self.id,
            caller=self.sender,
            line=self.to,
            text=self.text or "",
            attachments=tuple(self.attachments),
            pidf=text_or_none(self.location.get("pidf")) if isinstance(self.location, dict) else None,
            notices=tuple(f"The carrier sent {what} that could not be read." for what in unreadable.values()),
            **{name: each for name, each in optional.items() if name not in unreadable},
        )


def _located(value: object) -> Any:
    try:
        return None if value is None else read_location(value)
    except ValueError:
        return _Unreadable("a location")


class TextStatus(Model):
    """What became of a `message.send`. Another status than these is ignored."""

    id: _Id
    status: Annotated[_Id, Field(examples=["sent", "delivered", "failed"])]
    detail: _Words = None


class MessageSend(_Addressed):
    """Text this to the caller."""

    type: Literal["message.send"] = "message.send"
    session: str
    text: str = Field(min_length=1, max_length=2 * LONGEST_TEXT)  # with its English, if it is a translation


class SessionNews(_Addressed):
    """A session's progress. All but `session.ended` are told only of a transferred one."""

    type: Literal["session.accepted", "session.declined", "session.marked", "session.ended"]
    session: str
    dispatcher: str | None = Field(default=None, max_length=100, exclude_if=_is_none)
    reason: str | None = Field(default=None, exclude_if=_is_none)
    silent: bool | None = Field(default=None, exclude_if=_is_none)
    no_call: bool | None = Field(default=None, exclude_if=_is_none)
    seen: int | None = Field(default=None, exclude_if=_is_none)  # the last `transfer.seq` that it was given

    def as_news(self) -> PeerNews:
        told = self.model_dump(include=set(PeerNews.model_fields))
        return PeerNews.model_validate(told | {"what": self.type.removeprefix("session.")})


class TransferCheck(_Addressed):
    """The gateway that made a transfer asks after it, or says that it has taken it back."""

    withdrawn: bool = False


class TransferStanding(Model):
    open: bool


class _Typed(Model):
    type: str


_BY_TYPE: dict[str, type[MessageSend | SessionNews]] = {
    name: shape
    for shape in (MessageSend, SessionNews)
    for name in get_args(shape.model_fields["type"].annotation)
}


def read_sent(signer: Signer, body: bytes, headers: Mapping[str, str]) -> MessageSend | SessionNews | None:
    """What a gateway has posted to its carrier. None for a type that only a later gateway knows."""
    shape = _BY_TYPE.get(signer.read(_Typed, body, headers).type)
    return signer.read(shape, body, headers) if shape else None
