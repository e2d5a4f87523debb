"""Joins the chunks of an MSRP message, which may repeat, overlap or come in any order."""

from dataclasses import dataclass, field

from gateway.sip import msrp
from gateway.sip.headers import Headers
from gateway.sip.mime import Part


@dataclass(slots=True)
class Assembly:
    """One message, as much of it as has arrived."""

    message_id: str
    touched_at: float
    size: int | None = None  # known once the last chunk has come
    abandoned: bool = False
    too_large: bool = False
    _content_type: str = ""
    _data: bytearray = field(default_factory=bytearray)
    _received: bytearray = field(default_factory=bytearray)  # 1 for each byte of `_data` that has arrived

    def add(self, chunk: msrp.Request, now: float) -> None:
        start, body = chunk.byte_range.first - 1, chunk.body
        self.touched_at = now
        self._content_type = self._content_type or chunk.headers.get("content-type")
        self.abandoned |= chunk.flag == msrp.ABANDONED
        # The body's true length is trusted over Byte-Range, which some senders count in characters.
        if chunk.flag == msrp.LAST:
            self.size = start + len(body)
        if start + len(body) > msrp.MAX_MESSAGE_BYTES:
            self.too_large = True
            body = body[: max(msrp.MAX_MESSAGE_BYTES - start, 0)]
        if body:
            for buffer, content in ((self._data, body), (self._received, b"\1" * len(body))):
                buffer.extend(bytes(max(start - len(buffer), 0)))
                buffer[start : start + len(body)] = content

    @property
    def is_whole(self) -> bool:
        return (
            self.size is not None
            and self._received.count(1, 0, self.size) == self.size
            and not self.abandoned
        )

    @property
    def is_over(self) -> bool:
        """Whether there is nothing more to wait for."""
        return self.is_whole or self.abandoned or self.too_large

    @property
    def content(self) -> Part:
        """What has arrived, with "…" for each gap."""
        pieces, at = [], 0
        while (start := self._received.find(1, at)) >= 0:
            gap = "…".encode() if start > at else b""
            at = len(self._data) if (end := self._received.find(0, start)) < 0 else end
            pieces += [gap, bytes(self._data[start:at])]
        return Part(Headers([("Content-Type", self._content_type)]), b"".join(pieces))
