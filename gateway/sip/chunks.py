"""Joins the chunks of an MSRP message, which may repeat, overlap or come in any order."""

import re
from dataclasses import dataclass, field

from gateway.sip import msrp
from gateway.sip.headers import Headers
from gateway.sip.mime import Part

# Bytes are kept in pages, so that a tiny chunk at a far offset costs no more than one near the start.
_PAGE_BYTES = 1024
_RUN = re.compile(rb"\x01+")


@dataclass(slots=True)
class Assembly:
    """One message, as much of it as has arrived."""

    message_id: str
    touched_at: float
    size: int | None = None  # known once the last chunk has come
    abandoned: bool = False
    too_large: bool = False
    _content_type: str = ""
    # By offset: a page's bytes, and a 1 for each of them that has arrived.
    _pages: dict[int, tuple[bytearray, bytearray]] = field(default_factory=dict)
    _first_gap: int = 0

    def add(self, chunk: msrp.Request, now: float) -> None:
        # A chunk that does not say where it belongs follows the others, so that it overwrites no words.
        start = chunk.byte_range.first - 1 if chunk.headers.get("byte-range") else self._first_gap
        body = chunk.body
        self.touched_at = now
        self._content_type = self._content_type or chunk.headers.get("content-type")
        self.abandoned |= chunk.flag == msrp.ABANDONED
        # The body's true length is trusted over Byte-Range, which some senders count in characters.
        if chunk.flag == msrp.LAST:
            self.size = start + len(body)
        if start + len(body) > msrp.MAX_MESSAGE_BYTES:
            self.too_large = True
            body = body[: max(msrp.MAX_MESSAGE_BYTES - start, 0)]
        self._write(start, memoryview(body))

    @property
    def is_whole(self) -> bool:
        return self.size is not None and self._first_gap >= self.size and not self.abandoned

    @property
    def is_over(self) -> bool:
        """Whether there is nothing more to wait for."""
        return self.is_whole or self.abandoned or self.too_large

    @property
    def content(self) -> Part:
        """What has arrived, with "…" for each gap."""
        body, end = bytearray(), 0
        for offset, (data, received) in sorted(self._pages.items()):
            for run in _RUN.finditer(received):
                if offset + run.start() > end:
                    body += "…".encode()
                body += data[run.start() : run.end()]
                end = offset + run.end()
        return Part(Headers([("Content-Type", self._content_type)]), bytes(body))

    def _write(self, start: int, body: memoryview) -> None:
        while body:
            at = start % _PAGE_BYTES
            piece, body = body[: _PAGE_BYTES - at], body[_PAGE_BYTES - at :]
            data, received = self._pages.setdefault(
                start - at, (bytearray(_PAGE_BYTES), bytearray(_PAGE_BYTES))
            )
            data[at : at + len(piece)] = piece
            received[at : at + len(piece)] = b"\x01" * len(piece)
            start += len(piece)
        while True:
            at = self._first_gap % _PAGE_BYTES
            page = self._pages.get(self._first_gap - at)
            if not (run := page and _RUN.match(page[1], at)):
                return
            self._first_gap += run.end() - at
