"""What the gateway needs of a provider."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

import httpx

from gateway.basics import phones
from gateway.basics.errors import Malformed
from gateway.basics.text import storable
from gateway.directive.reports import CallerText
from gateway.directive.session import Delivery

_LONGEST_NUMBER = 200  # room for a SIP address, and short enough to index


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


class NotSent(Exception):
    """The provider certainly does not have the message, and another try may work."""


class MaybeSent(Exception):
    """The provider may have the message. Trying again could text the caller twice."""


class Undeliverable(Exception):
    """The provider has refused the message for good."""


class Carrier(Protocol):
    """The two readers raise `Forbidden` for a bad signature and `Malformed` for what they can't parse."""

    @property
    def acknowledgement(self) -> tuple[str, str]:
        """The content type and body that tell the provider that a text is stored."""

    def read_texts(self, webhook: Webhook) -> list[CallerText]: ...

    def read_statuses(self, webhook: Webhook) -> list[Status]: ...

    async def send(self, route: Route, message_id: str, text: str) -> str | None:
        """Returns the provider's id for the message, if it gives one."""

    async def session_ended(self, route: Route, key: str) -> None: ...


def required(value: object, field: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise Malformed("bad_field", f"{field} is missing, empty or not a string.")
    return storable(str(value))


def phone_number(value: object, field: str) -> str:
    number = required(value, field)
    if len(number) > _LONGEST_NUMBER:
        raise Malformed("bad_field", f"{field} is longer than {_LONGEST_NUMBER} characters.")
    return phones.normalise(number)


@contextmanager
def network_errors() -> Iterator[None]:
    """Sorts httpx's errors by whether the request can have left."""
    try:
        yield
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError):
        raise NotSent("The carrier cannot be reached") from None
    except httpx.HTTPError:
        raise MaybeSent("The carrier did not answer") from None
