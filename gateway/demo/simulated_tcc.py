"""A simulated Text Control Center. Like a real one, it brings its phones' texts by SIP and MSRP."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from gateway.carriers.sip.connection import Parser
from gateway.demo.phones import Bubble, Phone
from gateway.demo.sip_call_data import invite_content
from gateway.errors import Invalid
from gateway.sip import msrp, sdp
from gateway.sip.dialog import Dialog, new_tag, new_via
from gateway.sip.headers import Field
from gateway.sip.messages import Request, Response, StreamParser
from gateway.util.aio import Tasks
from gateway.util.listen_address import Address

E = TypeVar("E")

LINK = "esinet"
_SOS = "urn:service:sos"
_KEEP_ALIVE_SECONDS = 60
_ANSWER_SECONDS = 5
_PHOTO = b"\xff\xd8\xff\xd9"  # the smallest JPEG


@dataclass(slots=True)
class _Call:
    phone: Phone
    dialog: Dialog
    path: str
    their_path: str = ""
    connection: asyncio.StreamWriter | None = None
    cseq: int = 0


@dataclass(slots=True)
class SimulatedTcc:
    gateway: Address
    _calls: dict[str, _Call] = field(default_factory=dict)  # by phone number
    _answers: dict[str, asyncio.Future[Response]] = field(default_factory=dict)  # by branch
    _tasks: Tasks = field(default_factory=Tasks)
    _one_at_a_time: asyncio.Lock = field(default_factory=asyncio.Lock)
    _sip: asyncio.StreamWriter | None = None

    async def keep_alive(self) -> None:
        """Sends OPTIONS, as a provider does, until it is canceled."""
        try:
            while True:
                try:
                    await self._ask(_Call(Phone("", ""), _new_dialog("tcc"), ""), "OPTIONS")
                    await asyncio.sleep(_KEEP_ALIVE_SECONDS)
                except OSError:  # the gateway is still starting
                    await asyncio.sleep(0.1)
        finally:
            await self._tasks.cancel()

    async def text_911(self, phone: Phone, text: str, *, photo: bool = False) -> None:
        async with self._one_at_a_time:
            call = self._calls.get(phone.number) or await self._call(phone)
        phone.bubbles.append(Bubble("sent", text, photo))
        if photo:
            _send(call, _PHOTO, "image/jpeg")
        if text:
            _send(call, text.encode(), "text/plain")

    async def hang_up(self, phone: Phone) -> None:
        """As a provider does when its inactivity timer runs out."""
        if call := self._calls.pop(phone.number, None):
            await self._ask(call, "BYE")

    async def _call(self, phone: Phone) -> _Call:
        call = _Call(phone, _new_dialog(phone.number), f"msrp://{self.gateway.host}:9/{new_tag()};tcp")
        fields, body = invite_content(phone, call.path)
        answer = await self._ask(call, "INVITE", *fields, body=body)
        stream = sdp.choose_stream(sdp.parse(answer.body), [sdp.PLAIN])
        if stream is None:
            raise Invalid("refused", f"The gateway refused the call with SIP {answer.status}.")
        call.dialog = call.dialog.replace(
            remote=answer.headers.get("to"), target=answer.address("contact").uri
        )
        await self._write(call.dialog.request("ACK", call.cseq, self._via))
        reader, call.connection = await asyncio.open_connection(stream.host, stream.port)
        self._tasks.start(
            _read(reader, call.connection, msrp.FrameParser(), lambda each: _on_frame(call, each))
        )
        call.their_path, self._calls[phone.number] = stream.path, call
        return call

    async def _ask(self, call: _Call, method: str, *fields: Field, body: bytes = b"") -> Response:
        call.cseq += 1
        request = call.dialog.request(method, call.cseq, self._via, *fields, body=body)
        answer: asyncio.Future[Response] = asyncio.get_running_loop().create_future()
        self._answers[request.via.branch] = answer
        try:
            await self._write(request)
            return await asyncio.wait_for(answer, _ANSWER_SECONDS)
        finally:
            del self._answers[request.via.branch]

    async def _write(self, request: Request) -> None:
        if self._sip is None or self._sip.is_closing():
            reader, self._sip = await asyncio.open_connection(*self.gateway)
            self._tasks.start(_read(reader, self._sip, StreamParser(), self._on_sip))
        self._sip.write(bytes(request))

    def _on_sip(self, message: object) -> None:
        if isinstance(message, Response):
            answer = self._answers.get(message.via.branch)
            if answer and not answer.done():
                answer.set_result(message)
        elif isinstance(message, Request) and message.method == "BYE" and self._sip:
            self._sip.write(bytes(message.response(200, new_tag())))
            self._calls = {
                key: each for key, each in self._calls.items() if each.dialog.call_id != message.call_id
            }

    @property
    def _via(self) -> str:
        return new_via("TCP", "tcc.example")


def _new_dialog(user: str) -> Dialog:
    return Dialog(
        call_id=new_tag(), local=f"<sip:{user}@tcc.example>;tag={new_tag()}", remote=f"<{_SOS}>", target=_SOS
    )


def _send(call: _Call, body: bytes, content_type: str) -> None:
    assert call.connection
    chunks = msrp.sends(call.their_path, call.path, msrp.new_id(), body, ("Content-Type", content_type))
    call.connection.write(b"".join(map(bytes, chunks)))


def _on_frame(call: _Call, frame: msrp.Request | msrp.Response) -> None:
    if isinstance(frame, msrp.Request) and frame.method == "SEND" and call.connection:
        call.phone.bubbles.append(Bubble("received", frame.body.decode()))
        call.connection.write(bytes(frame.response(200) or b""))
        if frame.flag == msrp.LAST:
            call.connection.write(bytes(frame.success_report(frame.byte_range.total or 0)))


async def _read(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter, parser: Parser[E], handle: Callable[[E], None]
) -> None:
    try:
        with suppress(OSError):
            while data := await reader.read(65_536):
                parser.receive_data(data)
                while (event := parser.next_event()) is not None:
                    handle(event)
    finally:
        writer.close()
