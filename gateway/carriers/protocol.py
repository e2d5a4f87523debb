"""What the gateway needs of a provider."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol, runtime_checkable

import httpx

from gateway.directive.inputs import CallerText
from gateway.directive.session import Delivery
from gateway.errors import Malformed
from gateway.util import phones
from gateway.util.text import storable

_LONGEST_NUMBER = 200  # room for a SIP address, and short enough to index
_WHOLE_NUMBER = re.compile(r"\+(1[2-9]\d{9}|[2-9]\d{7,14})", re.ASCII)


@dataclass(frozen=True, slots=True)
class Webhook:
    """A request from the provider, untouched."""

    url: str  # as the provider addressed it
    headers: Mapping[str, str]
    body: bytes


@dataclass(frozen=True, slots=True)
class Status:
    message: str  # our id for the message, or the provider's
    status: Delivery
    detail: str | None = None


@dataclass(frozen=True, slots=True)
class Route:
    """A session's two ends."""

    session: str
    line: str
    caller: str


# What a webhook tells of. In a list of several, one that can't be read stands as its error.
Event = CallerText | Status | Malformed


class CarrierError(Exception):
    """Its message is in plain words, and holds no number or text."""


class NotSent(CarrierError):
    """The provider certainly does not have the message, and another try may work."""


class MaybeSent(CarrierError):
    """The provider may have the message. Trying again could text the caller twice."""


class Undeliverable(CarrierError):
    """The provider has refused the message for good."""


class Carrier(Protocol):
    """A reader for each route. Either may find any event, since some providers post all to one URL.

    They raise `Forbidden` for a bad signature, `PasswordRequired` for a bad password, and `Malformed` for
    what they can't parse.
    """

    @property
    def acknowledgement(self) -> tuple[str, str]:
        """The content type and body that tell the provider that a text is stored."""

    def read_texts(self, webhook: Webhook) -> Sequence[Event]: ...

    def read_statuses(self, webhook: Webhook) -> Sequence[Event]: ...

    async def send(self, route: Route, message_id: str, text: str) -> str | None:
        """Returns the provider's id for the message, if it gives one."""


@runtime_checkable
class SupportsBackfill(Protocol):
    """A provider that can be asked for what it received."""

    @property
    def lines(self) -> Sequence[str]: ...

    async def texts_since(self, line: str, since: datetime) -> list[CallerText]:
        """All of them, oldest first, under the ids that their webhooks have; or a `CarrierError`."""


@runtime_checkable
class SupportsCalls(Protocol):
    @property
    def lines(self) -> Sequence[str]: ...

    async def place_call(self, route: Route, dispatcher: str) -> None:
        """Rings the dispatcher's phone from the line, and then the caller's. Fails as `send` does."""


def required(value: object, field: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise Malformed("bad_field", f"{field} is missing, empty or not a string.")
    return storable(str(value))


def phone_number(value: object, field: str) -> str:
    number = required(value, field)
    if len(number) > _LONGEST_NUMBER:
        raise Malformed("bad_field", f"{field} is longer than {_LONGEST_NUMBER} characters.")
    return phones.normalize(number)


def is_a_phone(number: str) -> bool:
    """Whether this is a whole number in E.164, which 911 and short codes are not."""
    return _WHOLE_NUMBER.fullmatch(number) is not None and phones.can_be_called(number)


@contextmanager
def network_errors() -> Iterator[None]:
    """Sorts httpx's errors by whether the request can have left."""
    try:
        yield
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError):
        raise NotSent("The carrier cannot be reached") from None
    except httpx.HTTPError:
        raise MaybeSent("The carrier did not answer") from None
