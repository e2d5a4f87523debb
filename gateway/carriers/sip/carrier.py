"""Assembles the link, and offers it to the gateway as a carrier."""

import asyncio
import time
from collections.abc import AsyncIterator, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime, timedelta

import httpx

from gateway.carriers.listening import Inbox, LinkHealth
from gateway.carriers.protocol import NotSent, Route, Undeliverable
from gateway.carriers.sip.answering import Answering
from gateway.carriers.sip.calls import Call, CallRecord, Calls
from gateway.carriers.sip.details import Details
from gateway.carriers.sip.media import Media
from gateway.carriers.sip.network import Network
from gateway.carriers.sip.references import References
from gateway.carriers.sip.settings import LinkSettings
from gateway.carriers.sip.signaling import Signaling
from gateway.carriers.sip.texts import TextReceiver
from gateway.carriers.sip.transport import SipTransport
from gateway.directive.inputs import LookupReport
from gateway.sip import msrp
from gateway.util.aio import Tasks
from gateway.util.files import allow_open_files

_TICK_SECONDS = 0.1
_SWEEP_SECONDS = 0.5
_DRAIN_SECONDS = 3
_SPARE_FILES = 1024
_NOT_A_COMMAND = "911: "


class SipSettings(LinkSettings):
    def connect(self, routes_url: str, http: httpx.AsyncClient) -> "SipCarrier":
        return SipCarrier(self, http)


class SipCarrier:
    def __init__(self, settings: LinkSettings, http: httpx.AsyncClient) -> None:
        self._settings = settings
        self._http = http
        self._heard_at: datetime | None = None
        self._running: Answering | None = None

    @asynccontextmanager
    async def listening(self, inbox: Inbox) -> AsyncIterator[None]:
        def on_heard() -> None:
            self._heard_at = inbox.now()

        settings, tasks, calls = self._settings, Tasks(), Calls(inbox)
        allow_open_files(settings.max_connections + _SPARE_FILES)
        network = Network(settings, on_heard)
        texts = TextReceiver(settings, calls, inbox)
        media = Media(settings, network, calls, texts, inbox, tasks)
        transport = SipTransport(settings, network, on_heard)
        signaling = Signaling(transport, media, calls)
        async with AsyncExitStack() as stack:
            stack.push_async_callback(tasks.cancel)
            stack.push_async_callback(network.aclose)
            # An i3 location server asks for the gateway's certificate.
            tls = network.client_tls
            http = await stack.enter_async_context(httpx.AsyncClient(verify=tls)) if tls else self._http
            details = Details(References(settings.location_hosts, http), texts, calls, tasks)
            link = Answering(
                settings, network, transport, signaling, media, texts, details, calls, inbox, tasks
            )
            media.listen()
            await transport.listen(link.on_request)
            self._running = link
            yield
            await _drain(link)

    async def keep_time(self) -> None:
        link, swept_at = self._link, 0.0
        while True:
            await asyncio.sleep(_TICK_SECONDS)
            link.transport.transactions.tick(now := time.monotonic())
            if now - swept_at >= _SWEEP_SECONDS:
                swept_at = now
                _sweep(link, now)

    def health(self, name: str) -> LinkHealth:
        link, heard_at = self._link, self._heard_at
        alive = heard_at and link.inbox.now() - heard_at < timedelta(seconds=self._settings.silence_seconds)
        return LinkHealth(carrier=name, alive=bool(alive), heard_at=heard_at, dialogs=len(link.calls))

    def refusals(self) -> dict[str, int]:
        return dict(self._link.network.refusals)

    def adopt(self, state: str) -> None:
        link, call = self._link, Call(CallRecord.model_validate_json(state))
        if call.id in link.calls.by_id:
            return
        call.was_interrupted = True
        link.calls.add(call)
        if call.record.stream:
            link.tasks.start(link.signaling.reconnect(call))

    def release(self, dialogs: Collection[str]) -> None:
        calls = self._link.calls
        for call in calls:
            if call.id in dialogs:
                calls.forget(call)

    async def send(self, route: Route, message_id: str, text: str) -> None:
        prefix = self._settings.command_prefix
        is_like_a_command = prefix and text.lstrip().startswith(prefix)
        await self._send(
            self._call_to(route), message_id, _NOT_A_COMMAND + text if is_like_a_command else text
        )

    async def transfer(self, route: Route, agency: str) -> None:
        call, target = self._call_to(route), self._settings.transfers.get(agency)
        if target is None:
            raise Undeliverable("The settings no longer say how to transfer to them")
        self._link.calls.update(call, call.record.replace(commanded=agency if target.command else None))
        if target.refer:
            await self._link.signaling.refer(call, agency, target.refer)
        elif target.command:
            await self._send(call, msrp.new_id(), target.command)

    async def hang_up(self, route: Route) -> None:
        link = self._link
        await asyncio.gather(*map(link.signaling.hang_up, self._calls_of(route)))

    def is_receiving(self, caller: str) -> bool:
        return self._running is not None and any(each.assemblies for each in self._running.calls.of(caller))

    async def locate(self, uri: str) -> LookupReport:
        return await self._link.details.locate(uri)

    @property
    def _link(self) -> Answering:
        assert self._running, "it is not listening"
        return self._running

    def _calls_of(self, route: Route) -> list[Call]:
        """A call that began after the session ended is the caller's next emergency, and is left alone."""
        calls = self._link.calls.of(route.caller)
        return [each for each in calls if not route.ended_at or each.record.data.started_at <= route.ended_at]

    def _call_to(self, route: Route) -> Call:
        """Of the caller's calls that can carry a text, the one that they last opened or used."""
        calls = self._calls_of(route)
        if not calls:
            raise NotSent("The link to the provider is down")
        usable = [each for each in calls if each.msrp or each.record.by_message] or calls
        return max(usable, key=lambda each: max(each.opened_at, each.texted_at))

    async def _send(self, call: Call, message_id: str, text: str) -> None:
        call.active_at = time.monotonic()
        if call.msrp is None and call.record.by_message:
            await self._link.signaling.send_message(call, text)
        else:
            await self._link.media.send(call, message_id, text)


def _sweep(link: Answering, now: float) -> None:
    link.network.close_idle(now)
    link.media.tick(now)
    for call in link.calls:
        if now - call.active_at > link.settings.dialog_idle_seconds:
            # No BYE is sent: the provider might answer it with a closing text to a caller who is hiding.
            link.tasks.start(link.end(call, "Nothing has come over the link for too long"))
        elif call.needs_placeholder and now - call.opened_at > link.settings.connect_seconds:
            link.tasks.start(link.texts.store_placeholder(call))


async def _drain(link: Answering) -> None:
    """Answers what has arrived, and leaves every dialog as it is for the next node to adopt."""
    for call in link.calls:
        await link.texts.store_unfinished(call, list(call.assemblies.values()))
    await link.tasks.wait(_DRAIN_SECONDS)
    for call in link.calls:
        link.calls.forget(call)
