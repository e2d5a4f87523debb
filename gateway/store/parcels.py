"""Each kind of thing that waits in the outbox."""

from typing import ClassVar, Literal, get_args

from gateway.basics.model import Model
from gateway.directive.reports import PeerNews
from gateway.directive.session import Alarm, Delivery

Destination = Literal["carrier", "cad", "alerts", "location", "translator", "peer", "calls"]
DESTINATIONS: tuple[Destination, ...] = get_args(Destination)


class _Parcel(Model):
    destination: ClassVar[Destination]
    key: str  # the same on every try, so that the receiver can drop a repeat
    session: str

    @property
    def lane(self) -> str:
        return f"{self.destination}:{self.session}"


class _ForCarrier(_Parcel):
    destination: ClassVar[Destination] = "carrier"
    carrier: str
    line: str
    caller: str


class TextParcel(_ForCarrier):
    """Its key is the message's id."""

    type: Literal["text"] = "text"
    text: str
    repeatable: bool = False  # the carrier is a gateway, which drops a repeat


class NewsParcel(_ForCarrier):
    type: Literal["news"] = "news"
    news: PeerNews


class CallParcel(_ForCarrier):
    destination = "calls"
    type: Literal["call"] = "call"
    phone: str  # the dispatcher's


class _ForPeer(_Parcel):
    destination: ClassVar[Destination] = "peer"
    agency: str


class _OfTransfer(_ForPeer):
    line: str

    @property
    def lane(self) -> str:
        """So that nothing waits behind an earlier transfer to a peer that is down."""
        return f"peer:{self.line}"


class RelayParcel(_OfTransfer):
    """The session's events from one seq to another."""

    type: Literal["relay"] = "relay"
    first: int
    last: int


class WithdrawalParcel(_OfTransfer):
    type: Literal["withdrawal"] = "withdrawal"


class WatchParcel(_OfTransfer):
    """Asks after the transfer. Each that is answered queues the next."""

    type: Literal["watch"] = "watch"

    @property
    def lane(self) -> str:
        return f"watch:{self.line}"


class StatusParcel(_ForPeer):
    type: Literal["status"] = "status"
    message: str  # the peer's id for it
    status: Delivery
    detail: str | None


class CadParcel(_Parcel):
    destination = "cad"
    type: Literal["incident.opened", "incident.updated"]
    incident: str

    @property
    def lane(self) -> str:
        """A linked session's update must not overtake the opening."""
        return f"cad:{self.incident}"


class AlertParcel(_Parcel):
    destination = "alerts"
    type: Literal["alert"] = "alert"
    alarm: Alarm
    agency: str


class LookupParcel(_ForCarrier):
    destination = "location"
    type: Literal["lookup"] = "lookup"


class TranslationParcel(_Parcel):
    destination = "translator"
    type: Literal["translation"] = "translation"
    language: str
    reply: str | None = None  # or else whichever of the caller's texts have no translation yet


PeerParcel = RelayParcel | WithdrawalParcel | WatchParcel | StatusParcel
Parcel = (
    TextParcel
    | NewsParcel
    | CallParcel
    | PeerParcel
    | CadParcel
    | AlertParcel
    | LookupParcel
    | TranslationParcel
)
