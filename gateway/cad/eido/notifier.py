"""A CAD that connects to us and subscribes.

A subscription lasts only as long as its connection, and the protocol replays nothing. So only the outbox
is relied on: `deliver` fails until a subscriber to every incident has acknowledged this one.
"""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

from gateway.cad.eido import frames
from gateway.cad.eido.connection import CadConnection, Subscription
from gateway.cad.eido.document import Json, write_eido
from gateway.cad.eido.frames import FrameRejected
from gateway.cad.eido.ids import Ids, own_number
from gateway.cad.eido.incident_data import IncidentData, IncidentSource
from gateway.cad.protocol import CadError
from gateway.profile.model import Profile
from gateway.util.clock import Clock
from gateway.views.incident import IncidentReport

log = logging.getLogger(__name__)

_USUAL_TERM = timedelta(hours=1)
_SHORTEST_TERM_SECONDS = 15
_SHORTEST_SILENCE_SECONDS = 5
_LONGEST_SECONDS = 86_400
_MOST_SUBSCRIPTIONS = 100  # on one connection: each to a single incident costs a read a round
# An incident that CAD dispatched and never closed is not offered for ever.
_LONGEST_ACTIVE = timedelta(hours=24)
_NOBODY = "No CAD is subscribed"


class EidoCad:
    def __init__(self, source: IncidentSource, profile: Profile, public_url: str, clock: Clock) -> None:
        self._source = source
        self._profile = profile
        self._ids = Ids.of(profile, public_url)
        self._clock = clock
        self._connections: set[CadConnection] = set()
        # Held from reading an incident to queueing it, so that an older state never follows a newer.
        self._telling = asyncio.Lock()

    @property
    def reachable(self) -> bool:
        return bool(self._takers())

    async def deliver(self, kind: str, key: str, incident: IncidentReport) -> str:
        if not self.reachable:
            raise CadError(_NOBODY)
        async with self._telling:
            data = await self._source.incident_data(incident.id)
            assert data
            eido = self._eido(data)
            answers = [connection.ask(subscription, eido) for connection, subscription in self._takers()]
        trouble = _NOBODY
        try:
            for answer in asyncio.as_completed(answers):
                status = await answer
                if status and 200 <= status < 300:
                    return self._number(incident)
                trouble = f"CAD answered {status}" if status else "CAD disconnected before it answered"
        finally:
            for each in answers:
                each.cancel()
        raise CadError(trouble)

    @contextmanager
    def connected(self) -> Iterator[CadConnection]:
        connection = CadConnection(self._clock)
        self._connections.add(connection)
        try:
            yield connection
        finally:
            self._connections.discard(connection)
            connection.closed()

    async def hear(self, connection: CadConnection, frame: str | bytes) -> None:
        name, body = "", None
        try:
            name, body = frames.read_frame(frame)
            await self._heed(connection, name, body)
            return
        except FrameRejected as declined:
            status, text = declined.status, str(declined)
        except Exception as error:
            log.error("A subscriber's request failed (%s)", type(error).__name__)
            status, text = 503, "Service Unavailable"
        answer = f"{name}Response" if name in ("subscribe", "unsubscribe") else "error"
        connection.say(answer, **frames.ids_in(body), statusCode=status, statusText=text)

    async def tend(self) -> None:
        """One round of what time brings: expiries, changes to single incidents, and heartbeats."""
        for connection, subscription in self._subscriptions():
            if subscription.id not in connection.subscriptions:
                continue  # it ended during the round
            if self._clock() >= subscription.expires_at:
                connection.terminate(subscription)
            elif subscription.incident or subscription.briefing is None:
                await self._brief(connection, subscription)
            if subscription.id in connection.subscriptions and subscription.is_owed_a_heartbeat(
                self._clock()
            ):
                connection.notify(subscription, [])

    def close(self) -> None:
        for connection, subscription in self._subscriptions():
            connection.terminate(subscription)
        for connection in self._connections:
            connection.hang_up()

    async def _heed(self, connection: CadConnection, name: str, body: object) -> None:
        match name:
            case "subscribe":
                request = frames.read_message(frames.Subscribe, body)
                if request.subscription_id:
                    self._grant(connection, connection.subscription(request.subscription_id), request)
                else:
                    await self._subscribe(connection, frames.read_message(frames.NewSubscription, body))
            case "unsubscribe":
                ended = connection.subscription(frames.read_message(frames.Unsubscribe, body).subscription_id)
                del connection.subscriptions[ended.id]
                connection.say("unsubscribeResponse", **frames.ids_in(body), statusCode=200, statusText="OK")
            case "eventResponse":
                response = frames.read_message(frames.EventResponse, body)
                connection.answered(response.transaction_id, response.status_code)
            case "terminateResponse" | "error":
                pass  # to answer an error with an error might never end
            case _:
                raise FrameRejected(400, "There is no such message")

    async def _subscribe(self, connection: CadConnection, request: frames.NewSubscription) -> None:
        request.check()
        if len(connection.subscriptions) >= _MOST_SUBSCRIPTIONS:
            raise FrameRejected(403, f"A connection has at most {_MOST_SUBSCRIPTIONS} subscriptions")
        incident = self._ids.incident_named(request.incident_id or "")
        if request.incident_id and not (incident and await self._source.incident_data(incident)):
            raise FrameRejected(404, "There is no such incident")
        silence = _within(request.min_rate, _SHORTEST_SILENCE_SECONDS)
        subscription = Subscription(incident, _USUAL_TERM, self._clock(), silence)
        connection.subscriptions[subscription.id] = subscription
        self._grant(connection, subscription, request)
        await self._brief(connection, subscription)

    def _grant(
        self, connection: CadConnection, subscription: Subscription, request: frames.Subscribe
    ) -> None:
        subscription.term = _within(request.expires, _SHORTEST_TERM_SECONDS) or subscription.term
        subscription.expires_at = self._clock() + subscription.term
        periods = {"expires": subscription.term, "minRate": subscription.longest_silence}
        connection.say(
            "subscribeResponse",
            requestId=request.request_id,
            subscriptionId=subscription.id,
            **{name: int(period.total_seconds()) for name, period in periods.items() if period},
            statusCode=200,
            statusText="OK",
        )

    async def _brief(self, connection: CadConnection, subscription: Subscription) -> None:
        """Tells it how things stand, if that is news. After a failure the next round tries again."""
        async with self._telling:
            try:
                eidos = [self._eido(data) for data in await self._wanted_by(subscription)]
            except Exception as error:
                if not subscription.failing:
                    log.error("A subscriber's incidents cannot be read (%s)", type(error).__name__)
                subscription.failing = True
                return
            subscription.failing = False
            if subscription.id in connection.subscriptions and eidos != subscription.briefing:
                subscription.briefing = eidos
                connection.notify(subscription, eidos)

    async def _wanted_by(self, subscription: Subscription) -> list[IncidentData]:
        if subscription.incident is None:
            return await self._source.active_incident_data(self._clock() - _LONGEST_ACTIVE)
        data = await self._source.incident_data(subscription.incident)
        return [data] if data else []

    def _subscriptions(self) -> list[tuple[CadConnection, Subscription]]:
        return [
            (connection, each)
            for connection in self._connections
            for each in connection.subscriptions.values()
        ]

    def _takers(self) -> list[tuple[CadConnection, Subscription]]:
        return [(connection, each) for connection, each in self._subscriptions() if each.incident is None]

    def _eido(self, data: IncidentData) -> Json:
        numbered = data.incident.replace(number=self._number(data.incident))
        return write_eido(replace(data, incident=numbered), self._profile, self._ids)

    def _number(self, incident: IncidentReport) -> str:
        return incident.number or own_number(incident.id, incident.opened_at.astimezone(self._profile.zone))


def _within(seconds: int | None, shortest: int) -> timedelta | None:
    return timedelta(seconds=min(max(seconds, shortest), _LONGEST_SECONDS)) if seconds else None
