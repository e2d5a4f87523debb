"""One CAD's connection: its subscriptions and its queue of outgoing frames."""

import asyncio
import json
import uuid
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from gateway.cad.eido.document import Json
from gateway.cad.eido.escaping import hide_frame_names
from gateway.cad.eido.frames import FrameRejected
from gateway.util.clock import Clock


def new_id() -> str:
    return str(uuid.uuid4())


@dataclass(slots=True)
class Subscription:
    incident: str | None  # None for all incidents
    duration: timedelta
    expires_at: datetime
    heartbeat_interval: timedelta | None
    id: str = field(default_factory=new_id)
    notified_at: datetime | None = None
    last_snapshot: list[Json] | None = None  # the EIDOs in the last snapshot sent
    failing: bool = False

    def heartbeat_due(self, now: datetime) -> bool:
        return bool(
            self.notified_at and self.heartbeat_interval and now - self.notified_at >= self.heartbeat_interval
        )


class CadConnection:
    def __init__(self, clock: Clock) -> None:
        self.subscriptions: dict[str, Subscription] = {}
        # Frames are queued, so that a CAD that stops reading does not block others. None closes the socket.
        self.outgoing: asyncio.Queue[str | None] = asyncio.Queue()
        self.pending_responses: dict[str, asyncio.Future[int | None]] = {}  # status codes, by transaction
        self._clock = clock

    def subscription(self, subscription_id: str) -> Subscription:
        if subscription_id not in self.subscriptions:
            raise FrameRejected(481, "Subscription Does Not Exist")
        return self.subscriptions[subscription_id]

    def send(self, name: str, **body: object) -> None:
        frame = json.dumps({name: body})
        self.outgoing.put_nowait(hide_frame_names(frame) if name == "event" else frame)

    def notify(self, subscription: Subscription, eidos: list[Json]) -> str:
        transaction = new_id()
        self.send("event", subscriptionId=subscription.id, transactionId=transaction, notification=eidos)
        subscription.notified_at = self._clock()
        return transaction

    def notify_with_response(self, subscription: Subscription, eido: Json) -> asyncio.Future[int | None]:
        """Sends the EIDO. The future gets CAD's status code, or None if the connection closes first."""
        transaction = self.notify(subscription, [eido])
        response = self.pending_responses[transaction] = asyncio.get_running_loop().create_future()
        response.add_done_callback(lambda _: self.pending_responses.pop(transaction))
        return response

    def resolve_response(self, transaction: str, status: int | None) -> None:
        if (response := self.pending_responses.get(transaction)) and not response.done():
            response.set_result(status)

    def terminate(self, subscription: Subscription) -> None:
        del self.subscriptions[subscription.id]
        self.send("terminate", requestId=new_id(), subscriptionId=subscription.id)
        if not self.subscriptions:
            self.disconnect()

    def disconnect(self) -> None:
        self.outgoing.put_nowait(None)

    def on_closed(self) -> None:
        self.subscriptions.clear()
        for transaction in self.pending_responses:
            self.resolve_response(transaction, None)
