"""A Text Control Center on loopback. It shares no code with the gateway's SIP stack, so as to check it."""

import asyncio
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

from tests.support.people import CALLER
from tests.support.process import free_port

HOST = "127.0.0.1"
CALL_ID = "urn:emergency:uid:callid:c41d77aa90:tcc.example"
INCIDENT_ID = "urn:emergency:uid:incidentid:e93b02f6d1:tcc.example"
_PATIENCE_SECONDS = 30  # not a target: only so that a hang fails


def link_settings(**more):
    addresses = {name: f"{HOST}:{free_port()}" for name in ("listen", "msrp_listen")}
    return {"kind": "sip", **addresses, "allow": [HOST], **more}


def link_table(**more):
    """The same, as a line for a settings file. Returns it with the SIP port."""
    settings = link_settings()
    fields = [f"{name} = {value!r}" for name, value in settings.items()] + [
        f"{k} = {v}" for k, v in more.items()
    ]
    return f"carriers.esinet = {{ {', '.join(fields)} }}", port_of(settings["listen"])


def port_of(address):
    return int(str(address).rpartition(":")[2])


def pidf(lat=38.5816, lon=-121.4944, radius=1200):
    return (
        '<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gml="http://www.opengis.net/gml"><tuple id="t">'
        f'<Circle xmlns="http://www.opengis.net/pidflo/1.0"><gml:pos>{lat} {lon}</gml:pos>'
        f"<radius>{radius}</radius></Circle></tuple></presence>"
    )


def multipart(*parts):
    """Each part is a content type and a body. Returns the same for the whole."""
    pieces = [
        f"--b1\r\nContent-Type: {kind}\r\n\r\n".encode() + _bytes(body) + b"\r\n" for kind, body in parts
    ]
    return "multipart/mixed;boundary=b1", b"".join(pieces) + b"--b1--\r\n"


@dataclass
class Heard:
    """A SIP message or MSRP frame from the gateway."""

    head: str
    body: bytes = b""

    def __getitem__(self, name):
        return next(iter(self.all(name)), None)

    def all(self, name):
        return re.findall(rf"(?im)^{name}: (.*?)\r?$", self.head)

    @property
    def words(self):
        return self.head.partition("\r\n")[0].split()

    @property
    def kind(self):
        """The method, or the status as a number."""
        word = self.words[{"MSRP": 2, "SIP/2.0": 1}.get(self.words[0], 0)]
        return int(word) if word.isdecimal() else word

    @property
    def text(self):
        return self.body.decode()


class Wire:
    """One connection, and all that has come over it."""

    def __init__(self, reader, writer, read_one):
        self.heard = []
        self.on_heard = lambda heard: None
        self.closed = False
        self._writer = writer
        self._news = asyncio.Event()
        self._reading = asyncio.create_task(self._read(reader, read_one))

    def write(self, data):
        self._writer.write(_bytes(data))

    async def take(self, wanted):
        """Removes and returns the first message that is wanted. Raises ConnectionError if none can come."""
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not (found := next(filter(wanted, self.heard), None)):
                if self.closed:
                    raise ConnectionError("the gateway closed the connection")
                self._news.clear()
                await self._news.wait()
        self.heard.remove(found)
        return found

    async def until_closed(self):
        with suppress(ConnectionError):
            await self.take(lambda heard: False)

    def close(self):
        self._writer.close()

    async def _read(self, reader, read_one):
        with suppress(OSError, asyncio.IncompleteReadError):
            while True:
                self.heard.append(heard := await read_one(reader))
                self.on_heard(heard)
                self._news.set()
        self.closed = True
        self._news.set()
        self._writer.close()


class Tcc:
    """Use it with `async with`. It listens too, so that a restarted gateway can reach it."""

    def __init__(self, port, tls=None):
        self.port = port
        self.tls = tls
        self.calls = {}
        self._wires = []

    async def __aenter__(self):
        self._servers = [
            await asyncio.start_server(lambda *streams: self._adopt(streams, _read_sip), HOST, 0),
            await asyncio.start_server(lambda *streams: self._adopt(streams, _read_msrp), HOST, 0),
        ]
        self.sip_port, self.msrp_port = (each.sockets[0].getsockname()[1] for each in self._servers)
        return self

    async def __aexit__(self, *_):
        for each in (*self._servers, *self._wires):
            each.close()
        for each in self._wires:
            await each.until_closed()

    async def connect(self, port=None):
        return self._adopt(await asyncio.open_connection(HOST, port or self.port, ssl=self.tls), _read_sip)

    async def connect_msrp(self, path):
        tls = self.tls if path.startswith("msrps") else None
        return self._adopt(
            await asyncio.open_connection(HOST, int(re.search(r":(\d+)/", path)[1]), ssl=tls), _read_msrp
        )

    async def new_call(self, caller=CALLER, sip=None):
        call = Call(self, caller, sip or await self.connect())
        self.calls[call.id] = call
        return call

    async def call(self, caller=CALLER, sip=None, **invite):
        """A call that is answered and connected, and has no text yet."""
        call = await self.new_call(caller, sip)
        answer = await call.invite(**invite)
        assert answer.kind == 200, answer
        await call.connect()
        return call

    def _adopt(self, streams, read_one):
        wire = Wire(*streams, read_one)
        wire.on_heard = lambda heard: self._route(wire, heard)
        self._wires = [each for each in self._wires if not each.closed] + [wire]
        return wire

    def _route(self, wire, heard):
        """Hands each of the gateway's requests to its call."""
        if isinstance(heard.kind, int):
            return
        is_msrp = heard.words[0] == "MSRP"
        call = self.calls.get(
            re.search(r"/(\w+)[^/]*$", heard["To-Path"])[1] if is_msrp else heard["Call-ID"]
        )
        if call:
            (call.on_msrp if is_msrp else call.on_sip)(wire, heard)


class Call:
    def __init__(self, tcc, caller, sip):
        self.id = secrets.token_hex(8)
        self.tcc, self.caller, self.sip = tcc, caller, sip
        self.path = f"msrp://{HOST}:{tcc.msrp_port}/{self.id};tcp"
        self.sender = f"<sip:{caller}@tcc.example;user=phone>"
        self.to = "<urn:service:sos>"
        self.msrp = self.their_path = None
        self.requests = []  # the gateway's, on SIP
        self.chunks = []  # the gateway's SENDs that have a body
        self.answers = {}  # the status for each of the gateway's methods, if not 200. None is silence
        self._cseq = count(1)

    @property
    def replies(self):
        return [each.text for each in self.chunks]

    @property
    def methods(self):
        return [each.kind for each in self.requests]

    def sdp(self, setup="active", types="text/plain message/cpim", before="", after=""):
        protocol = "TCP/TLS/MSRP" if self.tcc.tls else "TCP/MSRP"
        return (
            f"v=0\r\no=tcc 1 1 IN IP4 {HOST}\r\ns=-\r\nc=IN IP4 {HOST}\r\nt=0 0\r\n{before}"
            f"m=message {self.tcc.msrp_port} {protocol} *\r\na=accept-types:{types}\r\na=path:{self.path}\r\n"
            f"a=setup:{setup}\r\n{after}"
        )

    def written(self, method, content=(None, b""), *, headers=(), uri="urn:service:sos", cseq=None, via=None):
        kind, body = content[0], _bytes(content[1])
        lines = [
            f"{method} {uri} SIP/2.0",
            f"Via: {via or f'SIP/2.0/TCP {HOST}:{self.tcc.sip_port}'};branch=z9hG4bK{secrets.token_hex(6)}",
            *(f"From: {self.sender};tag=a{self.id}", f"To: {self.to}", f"Call-ID: {self.id}"),
            f"CSeq: {cseq or next(self._cseq)} {method}",
            f"Contact: <sip:tcc@{HOST}:{self.tcc.sip_port};transport=tcp>",
            *headers,
            *([f"Content-Type: {kind}"] if kind else []),
            f"Content-Length: {len(body)}",
        ]
        return "".join(f"{line}\r\n" for line in (*lines, "")).encode() + body

    async def request(self, method, *content, **more):
        data = self.written(method, *content, **more)
        self.sip.write(data)
        return await self.response_to(data)

    async def response_to(self, data):
        branch = re.search(rb"branch=(\w+)", data)[1].decode()
        return await self.sip.take(lambda heard: isinstance(heard.kind, int) and branch in heard.head)

    async def invite(self, content=None, headers=None, **more):
        content = content or multipart(("application/sdp", self.sdp()), ("application/pidf+xml", pidf()))
        ids = [
            f"Call-Info: <{CALL_ID}>;purpose=emergency-CallId",
            f"Call-Info: <{INCIDENT_ID}>;purpose=emergency-IncidentId",
        ]
        answer = await self.request("INVITE", content, headers=ids if headers is None else headers, **more)
        return self.acknowledge(answer)

    def acknowledge(self, answer):
        if answer.kind == 200:
            self.to, self.their_path = answer["To"], re.search(r"a=path:(\S+)", answer.text)[1]
        self.sip.write(self.written("ACK", cseq=answer["CSeq"].split()[0]))
        return answer

    async def connect(self, msrp=None):
        self.msrp = msrp or await self.tcc.connect_msrp(self.their_path)
        assert await self.send("") == 200

    def frame(self, body, *, kind="text/plain", message=None, span=None, flag="$", headers=(), method="SEND"):
        transaction, body = secrets.token_hex(6), _bytes(body)
        lines = [
            *(f"MSRP {transaction} {method}", f"To-Path: {self.their_path}", f"From-Path: {self.path}"),
            f"Message-ID: {message or secrets.token_hex(6)}",
            f"Byte-Range: {span or f'1-{len(body)}/{len(body)}'}",
            *headers,
        ]
        content = f"Content-Type: {kind}\r\n\r\n".encode() + body + b"\r\n" if body else b""
        return (
            "".join(f"{line}\r\n" for line in lines).encode()
            + content
            + f"-------{transaction}{flag}\r\n".encode()
        )

    async def send(self, body, **more):
        """Returns the gateway's status."""
        self.msrp.write(frame := self.frame(body, **more))
        return await self.status_of(frame)

    async def status_of(self, frame):
        transaction = frame.split()[1].decode()
        return (await self.msrp.take(lambda heard: heard.words[1] == transaction)).kind

    def report(self, chunk, status):
        headers = [f"Status: 000 {status} Whatever"]
        self.msrp.write(
            self.frame(
                "", message=chunk["Message-ID"], span=chunk["Byte-Range"], headers=headers, method="REPORT"
            )
        )

    def answer_chunk(self, chunk, status=200):
        transaction = chunk.words[1]
        self.msrp.write(
            f"MSRP {transaction} {status} Whatever\r\nTo-Path: {chunk['From-Path']}\r\n"
            f"From-Path: {self.path}\r\n-------{transaction}$\r\n"
        )

    def on_msrp(self, wire, heard):
        self.msrp = wire
        if heard.kind == "SEND":
            wire.heard.remove(heard)
            self.chunks += [heard] * bool(heard.body)
            if status := self.answers.get("SEND", 200):
                self.answer_chunk(heard, status)

    def on_sip(self, wire, heard):
        self.sip = wire
        self.requests.append(heard)
        status = self.answers.get(heard.kind, 202 if heard.kind == "REFER" else 200)
        if status and heard.kind != "ACK":
            resumes = heard.kind == "INVITE" and status == 200
            if resumes:  # the gateway offered, so it connects to us
                self.their_path = re.search(r"a=path:(\S+)", heard.text)[1]
            wire.write(answer_to(heard, status, self.sdp("passive") if resumes else ""))


def answer_to(request, status, sdp=""):
    copied = [
        f"{name}: {each}" for name in ("Via", "From", "To", "Call-ID", "CSeq") for each in request.all(name)
    ]
    lines = [f"SIP/2.0 {status} Whatever", *copied, *["Content-Type: application/sdp"] * bool(sdp)]
    return (
        "".join(f"{line}\r\n" for line in (*lines, f"Content-Length: {len(sdp)}", "")).encode() + sdp.encode()
    )


async def _read_sip(reader):
    head = (await reader.readuntil(b"\r\n\r\n")).decode().lstrip()
    return Heard(head, await reader.readexactly(int(re.search(r"Content-Length: (\d+)", head)[1])))


async def _read_msrp(reader):
    first = await reader.readuntil(b"\r\n")
    end = b"\r\n-------" + first.split()[1]
    head, _, body = (first + await reader.readuntil(end)).removesuffix(end).partition(b"\r\n\r\n")
    assert await reader.readexactly(3) in (b"$\r\n", b"+\r\n")
    return Heard(head.decode(), body)


def _bytes(data):
    return data.encode() if isinstance(data, str) else data
