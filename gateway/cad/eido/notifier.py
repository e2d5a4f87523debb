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

from gateway.basics.clock import Clock
from gateway.cad.cad import CadTrouble
from gateway.cad.eido import frames
from gateway.cad.eido.document import Json, write_eido
from gateway.cad.eido.dossier import Dossier, Dossiers
from gateway.cad.eido.frames import Declined
from gateway.cad.eido.ids import Ids, own_number
from gateway.cad.eido.link import Link, Subscription
from gateway.profile.model import Profile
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
    def __init__(self, dossiers: Dossiers, profile: Profile, public_url: str, clock: Clock) -> None:
        self._dossiers = dossiers
        self._profile = profile
        self._ids = Ids.of(profile, public_url)
        self._clock = clock
        self._links: set[Link] = set()
        # Held from reading an incident to queueing it, so that an older state never follows a newer.
        self._telling = asyncio.Lock()

    @property
    def reachable(self) -> bool:
        return bool(self._takers())

    async def deliver(self, kind: str, key: str, incident: IncidentReport) -> str:
        if not self.reachable:
            raise CadTrouble(_NOBODY)
        async with self._telling:
            dossier = await self._dossiers.dossier(incident.id)
            assert dossier
            eido = self._eido(dossier)
            answers = [link.ask(subscription, eido) for link, subscription in self._takers()]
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
        raise CadTrouble(trouble)

    @contextmanager
    def connected(self) -> Iterator[Link]:
        link = Link(self._clock)
        self._links.add(link)
        try:
            yield link
        finally:
            self._links.discard(link)
            link.closed()

    async def hear(self, link: Link, frame: str | bytes) -> None:
        name, body = "", None
        try:
            name, body = frames.read_frame(frame)
            await self._heed(link, name, body)
            return
        except Declined as declined:
            status, text = declined.status, str(declined)
        except Exception as error:
            log.error("A subscriber's request failed (%s)", type(error).__name__)
            status, text = 503, "Service Unavailable"
        answer = f"{name}Response" if name in ("subscribe", "unsubscribe") else "error"
        link.say(answer, **frames.ids_in(body), statusCode=status, statusText=text)

    async def tend(self) -> None:
        """One round of what time brings: expiries, changes to single incidents, and heartbeats."""
        for link, subscription in self._subscriptions():
            if subscription.id not in link.subscriptions:
                continue  # it ended during the round
            if self._clock() >= subscription.expires_at:
                link.terminate(subscription)
            elif subscription.incident or subscription.briefing is None:
                await self._brief(link, subscription)
            if subscription.id in link.subscriptions and subscription.is_owed_a_heartbeat(self._clock()):
                link.notify(subscription, [])

    def close(self) -> None:
        for link, subscription in self._subscriptions():
            link.terminate(subscription)
        for link in self._links:
            link.hang_up()

    async def _heed(self, link: Link, name: str, body: object) -> None:
        match name:
            case "subscribe":
                request = frames.read_message(frames.Subscribe, body)
                if request.subscription_id:
                    self._grant(link, link.subscription(request.subscription_id), request)
                else:
                    await self._subscribe(link, frames.read_message(frames.NewSubscription, body))
            case "unsubscribe":
                ended = link.subscription(frames.read_message(frames.Unsubscribe, body).subscription_id)
                del link.subscriptions[ended.id]
                link.say("unsubscribeResponse", **frames.ids_in(body), statusCode=200, statusText="OK")
            case "eventResponse":
                response = frames.read_message(frames.EventResponse, body)
                link.answered(response.transaction_id, response.status_code)
            case "terminateResponse" | "error":
                pass  # to answer an error with an error might never end
            case _:
                raise Declined(400, "There is no such message")

    async def _subscribe(self, link: Link, request: frames.NewSubscription) -> None:
        request.check()
        if len(link.subscriptions) >= _MOST_SUBSCRIPTIONS:
            raise Declined(403, f"A connection has at most {_MOST_SUBSCRIPTIONS} subscriptions")
        incident = self._ids.incident_named(request.incident_id or "")
        if request.incident_id and not (incident and await self._dossiers.dossier(incident)):
            raise Declined(404, "There is no such incident")
        silence = _within(request.min_rate, _SHORTEST_SILENCE_SECONDS)
        subscription = Subscription(incident, _USUAL_TERM, self._clock(), silence)
        link.subscriptions[subscription.id] = subscription
        self._grant(link, subscription, request)
        await self._brief(link, subscription)

    def _grant(self, link: Link, subscription: Subscription, request: frames.Subscribe) -> None:
        subscription.term = _within(request.expires, _SHORTEST_TERM_SECONDS) or subscription.term
        subscription.expires_at = self._clock() + subscription.term
        periods = {"expires": subscription.term, "minRate": subscription.longest_silence}
        link.say(
            "subscribeResponse",
            requestId=request.request_id,
            subscriptionId=subscription.id,
            **{name: int(period.total_seconds()) for name, period in periods.items() if period},
            statusCode=200,
            statusText="OK",
        )

    async def _brief(self, link: Link, subscription: Subscription) -> None:
        """Tells it how things stand, if that is news. After a failure the next round tries again."""
        async with self._telling:
            try:
                eidos = [self._eido(dossier) for dossier in await self._wanted_by(subscription)]
            except Exception as error:
                if not subscription.failing:
                    log.error("A subscriber's incidents cannot be read (%s)", type(error).__name__)
                subscription.failing = True
                return
            subscription.failing = False
            if subscription.id in link.subscriptions and eidos != subscription.briefing:
                subscription.briefing = eidos
                link.notify(subscription, eidos)

    async def _wanted_by(self, subscription: Subscription) -> list[Dossier]:
        if subscription.incident is None:
            return await self._dossiers.active_dossiers(self._clock() - _LONGEST_ACTIVE)
        dossier = await self._dossiers.dossier(subscription.incident)
        return [dossier] if dossier else []

    def _subscriptions(self) -> list[tuple[Link, Subscription]]:
        return [(link, each) for link in self._links for each in link.subscriptions.values()]

    def _takers(self) -> list[tuple[Link, Subscription]]:
        return [(link, each) for link, each in self._subscriptions() if each.incident is None]

    def _eido(self, dossier: Dossier) -> Json:
        numbered = dossier.incident.but(number=self._number(dossier.incident))
        return write_eido(replace(dossier, incident=numbered), self._profile, self._ids)

    def _number(self, incident: IncidentReport) -> str:
        return incident.number or own_number(incident.id, incident.opened_at.astimezone(self._profile.zone))


def _within(seconds: int | None, shortest: int) -> timedelta | None:
    return timedelta(seconds=min(max(seconds, shortest), _LONGEST_SECONDS)) if seconds else None
