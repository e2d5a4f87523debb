"""Moves SIP messages over UDP, TCP and TLS, through the transaction layer."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus

from gateway.carriers.protocol import MaybeSent, NotSent
from gateway.carriers.sip.calls import Call, SipConnection
from gateway.carriers.sip.network import Network
from gateway.carriers.sip.settings import LinkSettings
from gateway.sip.dialog import new_tag
from gateway.sip.headers import ProtocolError
from gateway.sip.messages import BadLength, Ping, Request, Response, StreamParser, parse_datagram
from gateway.sip.transactions import LIFETIME_SECONDS, Transactions
from gateway.util.listen_address import Address

_DEFAULT_PORTS = {"UDP": 5060, "TCP": 5060, "TLS": 5061}
_TRY_TCP_SECONDS = 2
_UDP_ONLY_SECONDS = 300


@dataclass(frozen=True, slots=True)
class UdpFlow:
    network: Network
    peer: Address
    via_port: int | None = None  # where the sender says that it listens, if that is another port
    transport = "UDP"

    def write(self, data: bytes) -> None:
        # The standard says to answer the Via's port, but behind NAT only the source port works.
        for port in filter(None, {self.peer.port, self.via_port}):
            self.network.send_datagram(data, Address(self.peer.host, port))


Flow = SipConnection | UdpFlow


class SipTransport:
    def __init__(self, settings: LinkSettings, network: Network, on_heard: Callable[[], None]) -> None:
        self.transactions = Transactions()
        self._settings = settings
        self._network = network
        self._on_heard = on_heard
        self._on_request: Callable[[Request, Flow], None] = lambda request, flow: None
        self._listeners: dict[str, Address] = {}  # by transport
        self._awaited: dict[str, asyncio.Future[Response]] = {}  # by branch
        self._opened: dict[tuple[Address, str], SipConnection] = {}
        self._opening = asyncio.Lock()
        self._trying_tcp = asyncio.Lock()
        self._udp_only: dict[Address, float] = {}  # when each peer last failed to take a TCP connection

    async def listen(self, on_request: Callable[[Request, Flow], None]) -> None:
        self._on_request = on_request
        if self._settings.listen:
            address = self._network.listen(self._settings.listen, self, secure=False)
            await self._network.listen_for_datagrams(address, self._on_datagram)
            self._listeners |= {"TCP": address, "UDP": address}
        if self._settings.tls_listen:
            self._listeners["TLS"] = self._network.listen(self._settings.tls_listen, self, secure=True)

    def address_for(self, flow: Flow) -> Address:
        return self._network.advertised(self._listeners[flow.transport], flow.peer)

    def contact_for(self, call: Call, flow: Flow) -> tuple[str, str]:
        if call.record.dialog.sips and flow.transport == "TLS":
            return "Contact", f"<sips:text911@{self.address_for(flow)}>"
        return "Contact", f"<sip:text911@{self.address_for(flow)};transport={flow.transport.lower()}>"

    def awaits_ack(self, call: Call) -> bool:
        dialog = call.record.dialog
        return self.transactions.awaits_ack(dialog.call_id, dialog.remote_tag, call.invite_cseq)

    def respond(self, request: Request, response: Response) -> None:
        self.transactions.respond(request, response, time.monotonic())

    async def request(self, request: Request, flow: Flow) -> Response:
        """Returns the final response."""
        branch = request.via.branch
        self._awaited[branch] = asyncio.get_running_loop().create_future()
        self.transactions.send_request(request, flow, time.monotonic())
        try:
            return await asyncio.wait_for(self._awaited[branch], LIFETIME_SECONDS)
        except TimeoutError:
            raise MaybeSent("The provider did not answer") from None
        finally:
            del self._awaited[branch]

    async def flow_for(self, call: Call) -> Flow:
        """The way to the dialog's next hop, or else back to where its last request came from."""
        record, hop = call.record, call.record.dialog.next_hop
        named = "TLS" if hop.scheme == "sips" else hop.parameters.get("transport", "").upper()
        # A call that came over TLS never falls back to a transport that is not secret.
        transport = named if named in self._listeners and record.transport != "TLS" else record.transport
        if transport not in self._listeners:
            raise NotSent(f"The gateway no longer speaks SIP over {transport}")
        port, peer = hop.port or _DEFAULT_PORTS[transport], None
        if hop.host and record.stream:
            peer = await self._network.resolve(hop.host, port, secure=transport == "TLS")
        if call.sip and call.sip.is_open and (peer is None or peer.host == call.sip.peer.host):
            return call.sip
        if transport == "UDP":
            return UdpFlow(self._network, peer or record.source)
        name = hop.host if peer else record.source.host
        return await self._connection_to(peer or Address(record.source.host, port), transport, name)

    async def tcp_instead_of(self, flow: UdpFlow) -> Flow:
        """A failure is remembered, so that a firewall which drops TCP delays only one request."""
        async with self._trying_tcp:
            since = time.monotonic() - _UDP_ONLY_SECONDS
            self._udp_only = {peer: at for peer, at in self._udp_only.items() if at > since}
            if flow.peer not in self._udp_only:
                with suppress(NotSent, TimeoutError):
                    async with asyncio.timeout(_TRY_TCP_SECONDS):
                        return await self._connection_to(flow.peer, "TCP", flow.peer.host)
                self._udp_only[flow.peer] = time.monotonic()
        return flow

    def new_parser(self) -> StreamParser:
        return StreamParser()

    def on_event(self, connection: SipConnection, event: Request | Response | Ping) -> None:
        if isinstance(event, Ping):
            connection.write(b"\r\n")
        else:
            self._on_message(event, connection)

    def on_error(self, connection: Flow, error: ProtocolError) -> None:
        self._network.refuse("unreadable", connection.peer)
        if isinstance(error, BadLength) and isinstance(error.head, Request) and error.head.method != "ACK":
            connection.write(bytes(error.head.response(error.status, new_tag())))

    def on_close(self, connection: SipConnection) -> None:
        """A dialog outlives its SIP connection, so no call is told."""
        if self._opened.get((connection.peer, connection.transport)) is connection:
            del self._opened[connection.peer, connection.transport]

    async def _connection_to(self, peer: Address, transport: str, name: str) -> SipConnection:
        """Calls share one, so that a node which adopts a thousand does not open a thousand."""
        async with self._opening:
            known = self._opened.get((peer, transport))
            if not (known and known.is_open):
                tls_name = name if transport == "TLS" else None
                known = self._opened[peer, transport] = await self._network.connect(
                    peer, self, tls_name=tls_name
                )
            return known

    def _on_datagram(self, data: bytes, peer: Address) -> None:
        if not data.strip(b"\r\n\0 "):
            return  # a keep-alive
        try:
            message = parse_datagram(data)
        except ProtocolError as error:
            self.on_error(UdpFlow(self._network, peer), error)
            return
        self._on_heard()
        via = message.via
        via_port = None if "rport" in via.parameters else via.port or _DEFAULT_PORTS["UDP"]
        self._on_message(message, UdpFlow(self._network, peer, via_port))

    def _on_message(self, message: Request | Response, flow: Flow) -> None:
        if isinstance(message, Response):
            awaited = self._awaited.get(message.via.branch)
            if self.transactions.receive_response(message) and awaited and not awaited.done():
                awaited.set_result(message)
        elif not message.is_complete:
            self._network.refuse("unreadable", flow.peer)
            if message.method != "ACK":
                flow.write(bytes(message.response(HTTPStatus.BAD_REQUEST, new_tag())))
        elif self.transactions.receive_request(message, flow, time.monotonic()):
            self._on_request(message.received_from(*flow.peer), flow)
