"""The link's sockets: who is admitted, where the gateway may connect, and the limits on both."""

import asyncio
import logging
import socket
import ssl
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from ipaddress import ip_address
from typing import Any, TypeVar

from gateway.carriers.protocol import NotSent
from gateway.carriers.sip.connection import Connection, Handler
from gateway.carriers.sip.settings import LinkSettings
from gateway.carriers.sip.tls_transport import start_tls
from gateway.util.aio import Tasks
from gateway.util.https import unreachable
from gateway.util.listen_address import Address, address_of, bind

log = logging.getLogger(__name__)

E = TypeVar("E")

REFUSALS = (
    "not_admitted",
    "too_many_connections",
    "unreadable",
    "no_text_media",
    "too_many_dialogs",
    "unavailable",
)
_CONNECT_SECONDS = 5
_ACCEPT_PAUSE_SECONDS = 0.1
# Finds a connection that died in silence within about a minute, and keeps a firewall from forgetting it.
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 60_000}


class Network:
    def __init__(self, settings: LinkSettings, on_heard: Callable[[], None]) -> None:
        self.refusals: Counter[str] = Counter(dict.fromkeys(REFUSALS, 0))
        self._settings = settings
        self._on_heard = on_heard
        self._listeners: list[socket.socket] = []
        self._connections: set[Connection[Any]] = set()
        self._arriving = 0
        self._tasks = Tasks()
        self._datagrams: asyncio.DatagramTransport | None = None
        tls = settings.tls
        self._for_allowed = tls.context() if tls else None
        self._for_strangers = tls.context(settings.client_ca) if tls and settings.client_ca else None
        self.client_tls = tls.client_context(settings.server_ca or settings.client_ca) if tls else None

    def listen(self, address: Address, handler: Handler[E], *, secure: bool) -> Address:
        """Returns the address with its real port."""
        listener = bind(address)
        listener.setblocking(False)
        self._listeners.append(listener)
        self._tasks.start(self._accept(listener, handler, secure=secure))
        return address_of(listener)

    async def listen_for_datagrams(self, address: Address, receive: Callable[[bytes, Address], None]) -> None:
        def admit(data: bytes, peer: Address) -> None:
            # A stranger gets no answer, so that a forged source address cannot be used to flood someone.
            if self._settings.allows(peer.host):
                receive(data, peer)
            else:
                self.refuse("not_admitted", peer)

        self._datagrams, _ = await asyncio.get_running_loop().create_datagram_endpoint(
            partial(_Datagrams, admit), sock=bind(address, socket.SOCK_DGRAM)
        )

    def send_datagram(self, data: bytes, peer: Address) -> None:
        if self._datagrams:
            self._datagrams.sendto(data, peer)

    async def resolve(self, host: str, port: int, *, secure: bool) -> Address | None:
        """A peer names where the gateway should send. None unless that place would itself be admitted."""
        with suppress(OSError, UnicodeError, TimeoutError):
            async with asyncio.timeout(_CONNECT_SECONDS):
                found = await asyncio.get_running_loop().getaddrinfo(host, port, type=socket.SOCK_STREAM)
            for *_, (address, *_) in found:
                if self._settings.allows(str(address)) or (secure and self._for_strangers):
                    return Address(str(address), port)
        return None

    async def connect(self, peer: Address, handler: Handler[E], *, tls_name: str | None) -> Connection[E]:
        connection = Connection(handler, peer, secure=bool(tls_name), on_heard=self._on_heard)
        context = self.client_tls if tls_name else None
        if (tls_name and not context) or self._is_full():
            raise NotSent("The gateway cannot open another connection to the provider")
        try:
            async with asyncio.timeout(_CONNECT_SECONDS):
                await _attach(connection, await _dial(peer), context, tls_name)
        except (OSError, ValueError) as error:
            raise NotSent(unreachable("The provider", error)) from None
        self._connections.add(connection)
        return connection

    def advertised(self, listener: Address, peer: Address) -> Address:
        """The address at which `peer` can reach a listener."""
        host = self._settings.public_host or listener.host
        if not self._settings.public_host and ip_address(host).is_unspecified:
            with suppress(OSError), socket.socket(_family(peer), socket.SOCK_DGRAM) as probe:
                probe.connect(peer)  # sends nothing, but makes the kernel choose a route
                host = probe.getsockname()[0]
        return Address(host.strip("[]"), self._settings.public_ports.get(listener.port, listener.port))

    def refuse(self, reason: str, peer: Address) -> None:
        self.refusals[reason] += 1
        # Anyone can cause some of these, so only the 1st, 2nd, 4th, 8th and so on are logged.
        if (count := self.refusals[reason]).bit_count() == 1:
            log.warning("The SIP link refused %s: %s (%d so far)", peer.host, reason.replace("_", " "), count)

    def close_idle(self, now: float) -> None:
        for each in list(self._connections):
            if not each.users and now - each.heard_at > self._settings.connection_idle_seconds:
                each.close()
            if not each.is_open:
                self._connections.discard(each)

    async def aclose(self) -> None:
        await self._tasks.cancel()
        for each in (*self._listeners, *self._connections, self._datagrams):
            if each:
                each.close()
        await asyncio.sleep(0)  # transports release their sockets on the loop's next turn

    def _is_full(self) -> bool:
        if len(self._connections) + self._arriving >= self._settings.max_connections:
            self.close_idle(time.monotonic())
        return len(self._connections) + self._arriving >= self._settings.max_connections

    async def _accept(self, listener: socket.socket, handler: Handler[E], *, secure: bool) -> None:
        while True:
            try:
                accepted, source = await asyncio.get_running_loop().sock_accept(listener)
            except OSError:  # out of file descriptors, or the peer gave up
                await asyncio.sleep(_ACCEPT_PAUSE_SECONDS)
                continue
            peer = Address(*source[:2])
            is_allowed = self._settings.allows(peer.host)
            context = (self._for_allowed if is_allowed else self._for_strangers) if secure else None
            is_admitted = is_allowed or context
            if not is_admitted or self._is_full():
                self.refuse("too_many_connections" if is_admitted else "not_admitted", peer)
                accepted.close()
            else:
                self._arriving += 1
                self._tasks.start(self._adopt(accepted, peer, handler, context))
            await asyncio.sleep(0)  # `sock_accept` does not yield while connections are waiting

    async def _adopt(
        self, accepted: socket.socket, peer: Address, handler: Handler[E], context: ssl.SSLContext | None
    ) -> None:
        connection = Connection(handler, peer, secure=bool(context), on_heard=self._on_heard)
        try:
            async with asyncio.timeout(_CONNECT_SECONDS if context else None):
                await _attach(connection, accepted, context, None)
            self._connections.add(connection)
        except OSError:
            self.refuse("not_admitted", peer)
        finally:
            self._arriving -= 1


class _Datagrams(asyncio.DatagramProtocol):
    def __init__(self, receive: Callable[[bytes, Address], None]) -> None:
        self._receive = receive

    def datagram_received(self, data: bytes, addr: tuple[Any, ...]) -> None:
        self._receive(data, Address(*addr[:2]))


def _family(peer: Address) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in peer.host else socket.AF_INET


async def _dial(peer: Address) -> socket.socket:
    dialed = socket.socket(_family(peer))
    try:
        dialed.setblocking(False)
        await asyncio.get_running_loop().sock_connect(dialed, peer)
    except BaseException:
        dialed.close()
        raise
    return dialed


async def _attach(
    connection: Connection[E], connected: socket.socket, context: ssl.SSLContext | None, tls_name: str | None
) -> None:
    try:
        _keep_alive(connected)
        if context:
            await start_tls(connected, context, connection, tls_name)
        else:
            await asyncio.get_running_loop().create_connection(lambda: connection, sock=connected)
    except (OSError, ValueError):
        connected.close()
        raise


def _keep_alive(connected: socket.socket) -> None:
    connected.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):  # not every system has each one
            connected.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
