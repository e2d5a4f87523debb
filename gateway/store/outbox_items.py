"""The kinds of outbox item. They are stored as JSON, so a field may be added but never changed."""

from typing import ClassVar, Literal, get_args

from gateway.directive.inputs import PeerUpdate
from gateway.directive.session import Alarm, Delivery
from gateway.util.model import Model

Destination = Literal["carrier", "cad", "alerts", "location", "translator", "peer", "calls"]
DESTINATIONS: tuple[Destination, ...] = get_args(Destination)


class _Item(Model):
    destination: ClassVar[Destination]
    key: str  # the same on every try, so that the receiver can drop a repeat
    session: str

    @property
    def lane(self) -> str:
        return f"{self.destination}:{self.session}"


class _CarrierItem(_Item):
    destination: ClassVar[Destination] = "carrier"
    carrier: str
    line: str
    caller: str


class TextItem(_CarrierItem):
    """Its key is the message's id."""

    type: Literal["text"] = "text"
    text: str
    repeatable: bool = False  # the carrier is a gateway, which drops a repeat


class SessionUpdateItem(_CarrierItem):
    type: Literal["news"] = "news"
    news: PeerUpdate


class LinkTransferItem(_CarrierItem):
    type: Literal["link_transfer"] = "link_transfer"
    agency: str


class CallItem(_CarrierItem):
    destination = "calls"
    type: Literal["call"] = "call"
    phone: str  # the dispatcher's


class _PeerItem(_Item):
    destination: ClassVar[Destination] = "peer"
    agency: str


class _TransferItem(_PeerItem):
    line: str

    @property
    def lane(self) -> str:
        """So that nothing waits behind an earlier transfer to a peer that is down."""
        return f"peer:{self.line}"


class PeerRelayItem(_TransferItem):
    """The session's events from one seq to another."""

    type: Literal["relay"] = "relay"
    first: int
    last: int


class PeerWithdrawalItem(_TransferItem):
    type: Literal["withdrawal"] = "withdrawal"


class PeerPollItem(_TransferItem):
    """Checks that the peer still has the session. Each successful poll queues the next."""

    type: Literal["watch"] = "watch"

    @property
    def lane(self) -> str:
        return f"watch:{self.line}"


class PeerStatusItem(_PeerItem):
    type: Literal["status"] = "status"
    message: str  # the peer's id for it
    status: Delivery
    detail: str | None


class CadItem(_Item):
    destination = "cad"
    type: Literal["incident.opened", "incident.updated"]
    incident: str

    @property
    def lane(self) -> str:
        """A linked session's update must not overtake the opening."""
        return f"cad:{self.incident}"


class AlertItem(_Item):
    destination = "alerts"
    type: Literal["alert"] = "alert"
    alarm: Alarm
    agency: str


class LocationLookupItem(_CarrierItem):
    destination = "location"
    type: Literal["lookup"] = "lookup"
    uri: str | None = None  # ask this server instead of the location service


class TranslationItem(_Item):
    destination = "translator"
    type: Literal["translation"] = "translation"
    language: str
    reply: str | None = None  # or else whichever of the caller's texts have no translation yet


PeerItem = PeerRelayItem | PeerWithdrawalItem | PeerPollItem | PeerStatusItem
OutboxItem = (
    TextItem
    | SessionUpdateItem
    | LinkTransferItem
    | CallItem
    | PeerItem
    | CadItem
    | AlertItem
    | LocationLookupItem
    | TranslationItem
)
