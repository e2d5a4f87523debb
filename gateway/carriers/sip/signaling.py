"""The SIP requests that the gateway makes within a call, and its side of each offer and answer."""

import time
from contextlib import suppress
from zlib import crc32

from gateway.carriers.protocol import CarrierError, NotSent, Undeliverable
from gateway.carriers.sip.calls import Call, Calls
from gateway.carriers.sip.media import Media
from gateway.carriers.sip.transport import Flow, SipTransport
from gateway.sip import sdp
from gateway.sip.dialog import new_via
from gateway.sip.headers import Field
from gateway.sip.messages import Request, Response
from gateway.sip.mime import Part, leaves
from gateway.sip.transactions import ack_for_failure

SDP_TYPE = ("Content-Type", sdp.SDP)
_DIALOG_IS_GONE = (404, 410, 481, 604)
_UNAVAILABLE = 503
# The old owner may have sent requests after it last stored the dialog. A gap in the numbers is allowed.
_CSEQ_GAP = 1000


class Signaling:
    def __init__(self, transport: SipTransport, media: Media, calls: Calls) -> None:
        self._transport = transport
        self._media = media
        self._calls = calls

    def describe(self, call: Call, stream: sdp.Stream, setup: sdp.Setup) -> bytes:
        """Adopts the provider's stream, and returns the gateway's description for it."""
        record = call.record
        path = self._media.path_for(stream, call.session_id, record.source)

        def written(version: int) -> bytes:
            return sdp.describe(
                stream, path=path, setup=setup, origin=crc32(call.id.encode()), version=version
            )

        version = record.sdp_version + (written(record.sdp_version) != call.last_sdp)
        call.last_sdp = written(version)
        self._calls.update(call, record.replace(stream=stream, path=path, sdp_version=version))
        return call.last_sdp

    async def reconnect(self, call: Call) -> None:
        """Invites the provider to move an adopted call to this node."""
        record = call.record
        assert record.stream
        dialog = record.dialog.replace(local_cseq=record.dialog.local_cseq + _CSEQ_GAP)
        call.record, call.offering = record.replace(dialog=dialog), True
        self._media.start(call, connect=False)
        try:
            offer = self.describe(call, record.stream, "actpass")
            flow = await self._transport.flow_for(call)
            invite = self._next_request(call, flow, "INVITE", SDP_TYPE, body=offer)
            self._on_answer(call, flow, invite, await self._transport.request(invite, flow))
        except (CarrierError, LookupError):
            self._fail(call, "The gateway restarted, and could not reach the provider to resume the call")
        finally:
            call.offering = False

    async def hang_up(self, call: Call) -> None:
        if call.record.stream is None:
            self._calls.report(call, "ended")
            return
        flow = await self._transport.flow_for(call)
        bye = self._next_request(call, flow, "BYE")
        # The call stays known until the answer, so that a text which crosses the BYE is still stored.
        try:
            with suppress(CarrierError):
                await self._transport.request(bye, flow)
        finally:
            self._calls.report(call, "ended", "The conversation was closed just as the caller texted again")

    async def refer(self, call: Call, target: str) -> None:
        await self._ask(
            call,
            "REFER",
            ("Refer-To", f"<{target}>"),
            ("Referred-By", call.record.dialog.local.partition(";tag=")[0]),
        )

    async def send_message(self, call: Call, text: str) -> None:
        await self._ask(call, "MESSAGE", ("Content-Type", "text/plain;charset=UTF-8"), body=text.encode())

    async def _ask(self, call: Call, method: str, *fields: Field, body: bytes = b"") -> None:
        flow = await self._transport.flow_for(call)
        response = await self._transport.request(
            self._next_request(call, flow, method, *fields, body=body), flow
        )
        if response.status == _UNAVAILABLE:
            raise NotSent("The provider is unavailable")
        if not response.is_success:
            raise Undeliverable(f"The provider refused it (SIP {response.status})")

    def _next_request(
        self, call: Call, flow: Flow, method: str, *fields: Field, body: bytes = b""
    ) -> Request:
        dialog = call.record.dialog.replace(local_cseq=call.record.dialog.local_cseq + 1)
        self._calls.update(call, call.record.replace(dialog=dialog))
        contact = [self._transport.contact_for(flow)] * (method in ("INVITE", "REFER"))
        return dialog.request(method, dialog.local_cseq, self._via(flow), *contact, *fields, body=body)

    def _on_answer(self, call: Call, flow: Flow, invite: Request, response: Response) -> None:
        dialog = call.record.dialog
        if response.is_success:
            dialog = dialog.replace(target=response.address("contact").uri or dialog.target)
            ack = dialog.request("ACK", invite.cseq[0] or 0, self._via(flow))
        else:
            ack = ack_for_failure(invite, response)
        self._transport.transactions.acknowledge(invite, ack, time.monotonic())
        stream = self._media.stream_in(description_in(response)) if response.is_success else None
        if stream:
            self._calls.update(call, call.record.replace(dialog=dialog, stream=stream))
            if stream.setup != "active":  # with no word on it, whoever made the offer connects
                self._media.start(call, connect=True)
        elif response.status in _DIALOG_IS_GONE:
            self._calls.report(
                call, "ended", "The provider closed the conversation while the gateway was down"
            )
        else:
            self._fail(
                call,
                f"The gateway restarted, and the provider would not resume the call (SIP {response.status})",
            )

    def _fail(self, call: Call, reason: str) -> None:
        if call.msrp is None:  # the provider may have connected again by itself
            self._media.lose(call, reason)

    def _via(self, flow: Flow) -> str:
        return new_via(flow.transport, str(self._transport.address_for(flow)))


def description_in(message: Request | Response) -> bytes:
    parts = leaves(Part(message.headers, message.body))
    return next((each.body for each in parts if each.media_type == sdp.SDP), b"")
