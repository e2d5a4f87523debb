"""SIP requests and responses (RFC 3261), and how they are read from a datagram or a stream."""

import re
from dataclasses import dataclass, replace
from http import HTTPStatus
from typing import Self

from gateway.sip.addresses import NameAddress, Via
from gateway.sip.headers import BLANK_LINE, Field, Headers, ProtocolError, number

MAX_MESSAGE_BYTES = 256 * 1024

_REQUEST_LINE = re.compile(rb"([\w.!%*+`'~-]+) +(\S+) +SIP/2\.0 *", re.IGNORECASE)
_STATUS_LINE = re.compile(rb"SIP/2\.0 +([1-6][0-9][0-9])(?: .*)?", re.IGNORECASE | re.DOTALL)
_PING = b"\r\n\r\n"
_REASONS = {each.value: each.phrase for each in HTTPStatus} | {
    480: "Temporarily Unavailable",
    481: "Call/Transaction Does Not Exist",
    486: "Busy Here",
    487: "Request Terminated",
    488: "Not Acceptable Here",
    491: "Request Pending",
    513: "Message Too Large",
    600: "Busy Everywhere",
    603: "Decline",
    606: "Not Acceptable",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class _Message:
    headers: Headers
    body: bytes = b""

    @property
    def call_id(self) -> str:
        return self.headers.get("call-id")

    @property
    def cseq(self) -> tuple[int | None, str]:
        sequence, *method = self.headers.get("cseq").split() or [""]
        return number(sequence), "".join(method)

    @property
    def via(self) -> Via:
        return Via.parse("".join(self.headers.values("via")[:1]))

    def address(self, name: str) -> NameAddress:
        return NameAddress.parse("".join(self.headers.values(name)[:1]))

    def tag(self, name: str) -> str:
        # Not split at commas, because senders put unquoted ones in display names.
        return NameAddress.parse(self.headers.get(name)).tag

    def _after(self, first_line: str) -> bytes:
        headers = Headers([*self.headers.without("content-length"), ("Content-Length", str(len(self.body)))])
        return b"%s\r\n%s\r\n%s" % (first_line.encode("latin-1", "replace"), bytes(headers), self.body)


@dataclass(frozen=True, slots=True, kw_only=True)
class Response(_Message):
    status: int

    def __bytes__(self) -> bytes:
        return self._after(f"SIP/2.0 {self.status} {_REASONS.get(self.status, 'Status')}")

    @property
    def is_final(self) -> bool:
        return self.status >= HTTPStatus.OK

    @property
    def is_success(self) -> bool:
        return HTTPStatus.OK <= self.status < HTTPStatus.MULTIPLE_CHOICES


@dataclass(frozen=True, slots=True, kw_only=True)
class Request(_Message):
    method: str
    uri: str

    def __bytes__(self) -> bytes:
        return self._after(f"{self.method} {self.uri} SIP/2.0")

    @property
    def is_complete(self) -> bool:
        """Whether it has the headers without which it cannot be matched to a dialog."""
        return self.cseq[0] is not None and all(map(self.headers.get, ("via", "from", "to", "call-id")))

    def received_from(self, host: str, port: int) -> Self:
        """Notes the true source in the top Via, as a proxy expects to find it in the response (RFC 3581)."""
        via = self.via
        if not (vias := self.headers.values("via")) or (via.host == host and "rport" not in via.parameters):
            return self
        vias[0] = re.sub(r"(?i); *rport(?= *(;|$))", f";rport={port}", vias[0]) + f";received={host}"
        return replace(
            self, headers=Headers([*(("Via", each) for each in vias), *self.headers.without("via")])
        )

    def response(self, status: int, tag: str, *fields: Field, body: bytes = b"") -> Response:
        """`tag` is added to To if the request had none."""
        headers = self.headers
        copied = [
            *(("Via", each) for each in headers.values("via")),
            *(("Record-Route", each) for each in headers.values("record-route")),
            ("From", headers.get("from")),
            ("To", headers.get("to") + ("" if self.tag("to") else f";tag={tag}")),
            ("Call-ID", self.call_id),
            ("CSeq", headers.get("cseq")),
        ]
        return Response(status=status, headers=Headers([*copied, *fields]), body=body)


@dataclass(frozen=True, slots=True)
class Ping:
    """Two bare line breaks on a stream, which ask for one in return (RFC 5626)."""


class BadLength(ProtocolError):
    """The headers were read but the body cannot be, so the sender can be told with `status`."""

    def __init__(self, head: Request | Response, status: int) -> None:
        super().__init__("Content-Length is too large or is wrong")
        self.head = head
        self.status = status


def parse_datagram(data: bytes) -> Request | Response:
    head, *rest = BLANK_LINE.split(data.lstrip(b"\r\n"), maxsplit=1)
    message, body = _parse_head(head), b"".join(rest)
    length = _body_length(message, default=len(body))
    if length > len(body):
        raise BadLength(message, HTTPStatus.BAD_REQUEST)
    return replace(message, body=body[:length])


class StreamParser:
    """Reads messages from TCP or TLS. After a `ProtocolError`, the connection must be closed."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._searched = 0  # how much of the buffer is known to hold no blank line
        self._head: Request | Response | None = None
        self._length = 0

    def receive_data(self, data: bytes) -> None:
        self._buffer += data

    def next_event(self) -> Request | Response | Ping | None:
        """None means that more data is needed."""
        if self._head is None:
            while self._buffer.startswith((b"\r", b"\n")):
                if self._buffer.startswith(_PING):
                    del self._buffer[: len(_PING)]
                    return Ping()
                if _PING.startswith(self._buffer):
                    return None
                del self._buffer[0]
            self._read_head()
        if self._head is None or len(self._buffer) < self._length:
            return None
        message, self._head = replace(self._head, body=bytes(self._buffer[: self._length])), None
        del self._buffer[: self._length]
        return message

    def _read_head(self) -> None:
        end = BLANK_LINE.search(self._buffer, self._searched, MAX_MESSAGE_BYTES)
        if end is None:
            if len(self._buffer) >= MAX_MESSAGE_BYTES:
                raise ProtocolError("The headers are too long")
            self._searched = max(len(self._buffer) - len(_PING), 0)
            return
        head = _parse_head(bytes(self._buffer[: end.start()]))
        self._length = _body_length(head, default=0)
        self._head, self._searched = head, 0
        del self._buffer[: end.end()]


def _parse_head(head: bytes) -> Request | Response:
    first_line, _, fields = head.partition(b"\n")
    first_line = first_line.removesuffix(b"\r")
    if status := _STATUS_LINE.fullmatch(first_line):
        return Response(status=int(status[1]), headers=Headers.parse(fields))
    if line := _REQUEST_LINE.fullmatch(first_line):
        return Request(method=line[1].decode(), uri=line[2].decode("latin-1"), headers=Headers.parse(fields))
    raise ProtocolError("This is not SIP")


def _body_length(head: Request | Response, *, default: int) -> int:
    length = number(head.headers.get("content-length") or str(default))
    if length is None:
        raise BadLength(head, HTTPStatus.BAD_REQUEST)
    if length > MAX_MESSAGE_BYTES:
        raise BadLength(head, 513)
    return length
