"""MSRP frames (RFC 4975), and how they are read from a stream."""

import re
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

from gateway.sip.addresses import MsrpUri
from gateway.sip.headers import BLANK_LINE, Field, Headers, ProtocolError, number

MAX_MESSAGE_BYTES = 1024 * 1024
LAST, MORE, ABANDONED = "$", "+", "#"

_START_LINE = re.compile(rb"MSRP ([\w.+%=-]{1,64}) (?:([0-9]{3})(?: [^\r\n]*)?|([A-Z]+) *)\r?\n")
_FLAG = re.compile(rb"[$+#][\r\n]")
_MAX_START_LINE_BYTES = 512
_MAX_HEADER_BYTES = 16 * 1024
_MAX_KEPT_BYTES = _MAX_HEADER_BYTES + MAX_MESSAGE_BYTES
_MAX_END_LINE_BYTES = 80
_CHUNK_BYTES = 2048  # a longer chunk would have to be interruptible
_MAX_TRAILING_BYTES = 3  # of a UTF-8 character
_BYTE_RANGE = re.compile(r"(\d+) *- *(\d+|\*) */ *(\d+|\*)")
_COMMENTS = {
    200: "OK",
    400: "Bad Request",
    408: "Not Stored",
    413: "Too Large",
    481: "No Such Session",
    501: "Unknown Method",
    506: "Bound Elsewhere",
}


class ByteRange(NamedTuple):
    """Positions count from 1. None stands for `*`, which means not known yet."""

    first: int
    last: int | None
    total: int | None

    @classmethod
    def parse(cls, value: str) -> Self:
        match = _BYTE_RANGE.fullmatch(value)
        return cls(number(match[1]) or 1, number(match[2]), number(match[3])) if match else cls(1, None, None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Response:
    transaction: str
    status: int
    headers: Headers

    def __bytes__(self) -> bytes:
        outcome = f"{self.status} {_COMMENTS.get(self.status, '')}".rstrip()
        return _frame(self.transaction, outcome, bytes(self.headers), LAST)


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    transaction: str
    method: str
    headers: Headers
    body: bytes = b""
    flag: str = LAST

    def __bytes__(self) -> bytes:
        content = bytes(self.headers) + (b"\r\n%s\r\n" % self.body if self.body else b"")
        return _frame(self.transaction, self.method, content, self.flag)

    @property
    def session_id(self) -> str:
        return MsrpUri.parse("".join(self.headers.get("to-path").split()[-1:])).session_id

    @property
    def message_id(self) -> str:
        return self.headers.get("message-id") or self.transaction

    @property
    def byte_range(self) -> ByteRange:
        return ByteRange.parse(self.headers.get("byte-range"))

    @property
    def reported_status(self) -> int | None:
        """The status that a REPORT carries, as in `Status: 000 200 OK`. Only 000 has known codes."""
        namespace, code, *_ = [*self.headers.get("status").split(), "", ""]
        return number(code) if number(namespace) == 0 else None

    @property
    def wants_success_report(self) -> bool:
        return self.headers.get("success-report").lower() == "yes"

    def response(self, status: int) -> Response | None:
        """None if the sender asked for no such response. One to a SEND goes back only one hop."""
        wanted = self.headers.get("failure-report").lower()
        if self.method == "REPORT" or wanted == "no" or (wanted == "partial" and status == 200):
            return None
        back, ours = (self.headers.get(name).split() for name in ("from-path", "to-path"))
        back = back[:1] if self.method == "SEND" else back
        headers = Headers([("To-Path", " ".join(back)), ("From-Path", "".join(ours[:1]))])
        return Response(transaction=self.transaction, status=status, headers=headers)

    def success_report(self, size: int) -> "Request":
        """Unlike a response, a report goes back along the whole path."""
        fields = [
            ("To-Path", self.headers.get("from-path")),
            ("From-Path", self.headers.get("to-path")),
            ("Message-ID", self.message_id),
            ("Byte-Range", f"1-{size}/{size}"),
            ("Status", "000 200 OK"),
        ]
        return Request(transaction=new_id(), method="REPORT", headers=Headers(fields))


def new_id() -> str:
    """Random, so that no caller can guess it and end a frame early with words of their own."""
    return secrets.token_hex(10)


def sends(
    to_path: str, from_path: str, message_id: str, body: bytes = b"", *content_fields: Field
) -> Iterator[Request]:
    """The chunks of one message. With no body, it is the SEND that binds a new connection."""
    start = 0
    while True:
        end = min(start + _CHUNK_BYTES, len(body))
        # Some gateways decode each chunk by itself, so no chunk ends inside a UTF-8 character.
        while start + _CHUNK_BYTES - _MAX_TRAILING_BYTES < end < len(body) and body[end] & 0xC0 == 0x80:
            end -= 1
        fields = [
            *(("To-Path", to_path), ("From-Path", from_path), ("Message-ID", message_id)),
            ("Byte-Range", f"{start + 1}-{end}/{len(body)}"),
            *content_fields,
        ]
        flag = LAST if end == len(body) else MORE
        yield Request(
            transaction=new_id(), method="SEND", headers=Headers(fields), body=body[start:end], flag=flag
        )
        if flag == LAST:
            return
        start = end


class FrameParser:
    """Reads frames. A body is cut a little past `MAX_MESSAGE_BYTES`, so a video costs no more than that."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._start: re.Match[bytes] | None = None
        self._searched = 0  # how much of the buffer is known to hold no end line

    def receive_data(self, data: bytes) -> None:
        self._buffer += data

    def next_event(self) -> Request | Response | None:
        """None means that more data is needed. After a `ProtocolError`, the connection must be closed."""
        start = self._start = self._start or self._read_start_line()
        end = start and self._find_end_line(start[1])
        if start is None or end is None:
            return None
        content_end, frame_end, flag = end
        content = bytes(self._buffer[: min(content_end, _MAX_KEPT_BYTES)])
        del self._buffer[:frame_end]
        self._start, self._searched = None, 0
        head, *body = BLANK_LINE.split(content, maxsplit=1)
        if len(head) >= _MAX_HEADER_BYTES - len(b"\r\n\r\n"):
            raise ProtocolError("The headers are too long")
        transaction, headers = start[1].decode(), Headers.parse(head)
        if start[2]:
            return Response(transaction=transaction, status=int(start[2]), headers=headers)
        method = start[3].decode()
        return Request(
            transaction=transaction, method=method, headers=headers, body=b"".join(body), flag=flag
        )

    def _read_start_line(self) -> re.Match[bytes] | None:
        while self._buffer.startswith((b"\r", b"\n")):
            del self._buffer[0]  # a keep-alive
        opening = bytes(self._buffer[:_MAX_START_LINE_BYTES])
        start = _START_LINE.match(opening)
        if start:
            del self._buffer[: start.end() - 1]  # its line break may also be the one before the end line
        elif b"\n" in opening or len(opening) == _MAX_START_LINE_BYTES:
            raise ProtocolError("This is not MSRP")
        return start

    def _find_end_line(self, transaction: bytes) -> tuple[int, int, str] | None:
        """Returns where the content ends, where the frame ends, and the flag."""
        marker, buffer = b"\n-------" + transaction, self._buffer
        at = self._searched - 1
        while (at := buffer.find(marker, at + 1)) >= 0:
            after = at + len(marker)
            if _FLAG.match(buffer, after):
                return at - buffer.endswith(b"\r", 0, at), after + 2, chr(buffer[after])
        del buffer[_MAX_KEPT_BYTES + _MAX_END_LINE_BYTES : -_MAX_END_LINE_BYTES]
        self._searched = max(len(buffer) - _MAX_END_LINE_BYTES, 0)
        return None


def _frame(transaction: str, rest_of_line: str, content: bytes, flag: str) -> bytes:
    return (
        f"MSRP {transaction} {rest_of_line}\r\n".encode()
        + content
        + f"-------{transaction}{flag}\r\n".encode()
    )
