"""Parses a subscriber's frames. Each is a JSON object whose single key names the message."""

import json
import re
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from gateway.util.model import explain

SUBPROTOCOL = "emergency-ent1.0"
_MEDIA_TYPE = "application/emergency.eido+json"

Seconds = Annotated[int, Field(ge=0)]


class FrameRejected(Exception):
    """A frame is rejected. `status` is the status code to respond with."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status


class _Message(BaseModel):
    """Unknown fields are ignored, so a CAD that asks for a filter gets all incidents instead of an error."""

    model_config = ConfigDict(frozen=True, alias_generator=to_camel)


class Subscribe(_Message):
    request_id: str
    subscription_id: str | None = None  # set to renew an existing subscription
    expires: Seconds | None = None


class NewSubscription(Subscribe):
    request_type: Annotated[Literal["EIDO"], BeforeValidator(lambda name: str(name).upper())]
    request_sub_type: Literal["new", "single"]
    request_accepts: str | None = None
    incident_id: str | None = None
    min_rate: Seconds | None = None

    def check(self) -> None:
        if (self.request_sub_type == "single") != bool(self.incident_id):
            raise FrameRejected(400, "A single subscription has an incidentId, and a new one has none")
        accepts = (self.request_accepts or "*/*").lower()
        versions = re.findall(r"\d+", "".join(re.findall(r'version="?([\d., ]+"?)', accepts)))
        if not (_MEDIA_TYPE in accepts or "*/*" in accepts) or (versions and "1" not in versions):
            raise FrameRejected(406, f'Only {_MEDIA_TYPE}; version="1" is served')


class Unsubscribe(_Message):
    request_id: str
    subscription_id: str


class EventResponse(_Message):
    transaction_id: str
    status_code: int = Field(ge=100, le=999)


M = TypeVar("M", bound=_Message)


def read_frame(frame: str | bytes) -> tuple[str, object]:
    try:
        [(name, body)] = json.loads(frame).items()
    except (ValueError, AttributeError, RecursionError):
        raise FrameRejected(400, "A frame must be a JSON object with one key") from None
    return name, body


def read_message(shape: type[M], body: object) -> M:
    if not isinstance(body, dict):
        raise FrameRejected(400, "A message must be a JSON object")
    try:
        return shape.model_validate(body)
    except ValidationError as error:
        raise FrameRejected(400, explain(error)) from None


def ids_in(body: object) -> dict[str, str]:
    """The ids to echo in a response, so that CAD can match the response even to an invalid request."""
    fields = body if isinstance(body, dict) else {}
    names = ("requestId", "subscriptionId", "transactionId")
    return {name: fields[name] for name in names if isinstance(fields.get(name), str)}
