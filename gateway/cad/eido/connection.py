"""One CAD's connection: its subscriptions, and the frames on their way to it."""

import asyncio
import json
import uuid
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from gateway.cad.eido.document import Json
from gateway.cad.eido.frames import FrameRejected
from gateway.util.clock import Clock


def new_id() -> str:
    return str(uuid.uuid4())


@dataclass(slots=True)
class Subscription:
    incident: str | None  # or else every incident
    term: timedelta
    expires_at: datetime
    longest_silence: timedelta | None
    id: str = field(default_factory=new_id)
    notified_at: datetime | None = None
    briefing: list[Json] | None = None  # the last that it was told of how things stand
    failing: bool = False

    def is_owed_a_heartbeat(self, now: datetime) -> bool:
        return bool(
            self.notified_at and self.longest_silence and now - self.notified_at >= self.longest_silence
        )


class CadConnection:
    def __init__(self, clock: Clock) -> None:
        self.subscriptions: dict[str, Subscription] = {}
        # Queued, so that a CAD that stops reading holds up no other. None hangs up.
        self.outgoing: asyncio.Queue[str | None] = asyncio.Queue()
        self.awaited: dict[str, asyncio.Future[int | None]] = {}  # status codes, by transaction
        self._clock = clock

    def subscription(self, subscription_id: str) -> Subscription:
        if subscription_id not in self.subscriptions:
            raise FrameRejected(481, "Subscription Does Not Exist")
        return self.subscriptions[subscription_id]

    def say(self, name: str, **body: object) -> None:
        self.outgoing.put_nowait(json.dumps({name: body}))

    def notify(self, subscription: Subscription, eidos: list[Json]) -> str:
        transaction = new_id()
        self.say("event", subscriptionId=subscription.id, transactionId=transaction, notification=eidos)
        subscription.notified_at = self._clock()
        return transaction

    def ask(self, subscription: Subscription, eido: Json) -> asyncio.Future[int | None]:
        """Notifies, and gives the status code of the answer, or None if the connection closes first."""
        transaction = self.notify(subscription, [eido])
        answer = self.awaited[transaction] = asyncio.get_running_loop().create_future()
        answer.add_done_callback(lambda _: self.awaited.pop(transaction))
        return answer

    def answered(self, transaction: str, status: int | None) -> None:
        if (answer := self.awaited.get(transaction)) and not answer.done():
            answer.set_result(status)

    def terminate(self, subscription: Subscription) -> None:
        del self.subscriptions[subscription.id]
        self.say("terminate", requestId=new_id(), subscriptionId=subscription.id)
        if not self.subscriptions:
            self.hang_up()

    def hang_up(self) -> None:
        self.outgoing.put_nowait(None)

    def closed(self) -> None:
        self.subscriptions.clear()
        for transaction in self.awaited:
            self.answered(transaction, None)
