"""Joins the chunks of an MSRP message, which may repeat, overlap or come in any order."""

import re
from dataclasses import dataclass, field

from gateway.sip import msrp
from gateway.sip.headers import Headers
from gateway.sip.mime import Part

# Bytes are kept in pages, so that a tiny chunk at a far offset costs no more than one near the start.
_PAGE_BYTES = 1024
_MAX_REMEMBERED_BYTES = 16 * 1024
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
    # Each distinct chunk of a short message, with its offset, in case the offsets turn out to be wrong.
    _chunks: dict[tuple[int, bytes], None] = field(default_factory=dict)
    _chunk_bytes: int = 0
    _offsets_conflict: bool = False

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
        self._chunk_bytes += len(body)
        if body and self._chunk_bytes <= _MAX_REMEMBERED_BYTES:
            self._chunks[start, body] = None
        self._write(start, memoryview(body))

    @property
    def is_whole(self) -> bool:
        return self.size is not None and self._first_gap >= self.size and not self.abandoned

    @property
    def is_over(self) -> bool:
        """Whether there is nothing more to wait for."""
        return self.is_whole or self.abandoned or self.too_large

    def has_had(self, chunk: msrp.Request) -> bool:
        """Whether this very chunk has been added. Only a short message can tell."""
        is_short = self._chunk_bytes <= _MAX_REMEMBERED_BYTES
        return is_short and (chunk.byte_range.first - 1, chunk.body) in self._chunks

    @property
    def content(self) -> Part:
        """What has arrived, with "…" for each gap."""
        headers = Headers([("Content-Type", self._content_type)])
        if self._offsets_conflict and self._chunk_bytes <= _MAX_REMEMBERED_BYTES:
            # Letting one chunk overwrite another could turn "900 I St" into "9 I St".
            return Part(headers, b"".join(body for _, body in sorted(self._chunks, key=lambda each: each[0])))
        body, end = bytearray(), 0
        for offset, (data, received) in sorted(self._pages.items()):
            for run in _RUN.finditer(received):
                if offset + run.start() > end:
                    body += "…".encode()
                body += data[run.start() : run.end()]
                end = offset + run.end()
        return Part(headers, bytes(body))

    def _write(self, start: int, body: memoryview) -> None:
        while body:
            at = start % _PAGE_BYTES
            piece, body = body[: _PAGE_BYTES - at], body[_PAGE_BYTES - at :]
            data, received = self._pages.setdefault(
                start - at, (bytearray(_PAGE_BYTES), bytearray(_PAGE_BYTES))
            )
            for old in _RUN.finditer(received, at, at + len(piece)):
                self._offsets_conflict |= (
                    data[old.start() : old.end()] != piece[old.start() - at : old.end() - at]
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
