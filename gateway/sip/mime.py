"""Message bodies: multipart MIME (RFC 2046) and the CPIM wrapper (RFC 3862)."""

import binascii
import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from gateway.sip.headers import BLANK_LINE, Headers, with_parameters

CPIM = "message/cpim"

_MAX_DEPTH = 4
_MAX_PARTS = 64
_HEADER_LINE = re.compile(rb"[\w.-]+ *:")
_CONTENT_HEADER = re.compile(rb"content-[\w-]+ *:", re.IGNORECASE)
# Python has other codecs, such as `unicode_escape`, that no sender means.
_CHARSETS = re.compile(r"utf-(8|16|16-[bl]e)|iso8859-\d+|cp125\d|gb\w+|big5|euc_\w+|shift_jis|koi8-\w")


@dataclass(frozen=True, slots=True)
class Part:
    headers: Headers
    body: bytes

    @property
    def media_type(self) -> str:
        return with_parameters(self.headers.get("content-type"))[0].lower() or "text/plain"

    @property
    def text(self) -> str:
        """A byte that does not fit the character set becomes U+FFFD."""
        charset = with_parameters(self.headers.get("content-type"))[1].get("charset", "").lower()
        has_mark = self.body.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF16_LE))
        if charset in ("utf-16", "ucs-2", "iso-10646-ucs-2"):
            charset = "utf-16" if has_mark else "utf-16-be"
        codec = "utf-8"
        with suppress(LookupError, ValueError):
            codec = name if _CHARSETS.fullmatch(name := codecs.lookup(charset).name) else codec
        return self.body.decode(codec, "replace").removeprefix("\ufeff")


def leaves(part: Part, depth: int = 0) -> Iterator[Part]:
    """The parts that remain after every multipart and CPIM wrapper is opened. A broken one is kept whole."""
    if part.media_type == CPIM:
        inner = [_unwrap_cpim(part.body)]
    else:
        inner = _split_multipart(part) if part.media_type.startswith("multipart/") else []
    if inner and depth < _MAX_DEPTH:
        for each in inner:
            yield from leaves(each, depth + 1)
    else:
        yield _decoded(part)


def wrap_cpim(text: str, sender: str, recipient: str) -> bytes:
    envelope = Headers([("From", f"<{sender}>"), ("To", f"<{recipient}>")])
    return b"%s\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n%s" % (bytes(envelope), text.encode())


def _unwrap_cpim(body: bytes) -> Part:
    envelope = _parse_part(body)
    # The content's headers belong after a blank line, but RFC 4975's own example leaves that line out.
    if _CONTENT_HEADER.match(envelope.body) and not envelope.headers.get("content-type"):
        return _parse_part(envelope.body)
    return envelope


def _split_multipart(part: Part) -> list[Part]:
    boundary = with_parameters(part.headers.get("content-type"))[1].get("boundary", "")
    if not boundary:
        return []
    delimiter = rb"\r?\n--%s(--|[ \t]*\r?\n)" % re.escape(boundary.encode("latin-1", "replace"))
    _preamble, *pieces = re.split(delimiter, b"\r\n" + part.body, maxsplit=_MAX_PARTS)
    endings, bodies = pieces[::2], pieces[1::2]
    return [_parse_part(each) for each in bodies[: endings.index(b"--") if b"--" in endings else None]]


def _parse_part(data: bytes) -> Part:
    end = BLANK_LINE.search(data)
    if end is None or not _HEADER_LINE.match(data):
        return Part(Headers(), data.removeprefix(b"\r\n"))
    return Part(Headers.parse(data[: end.start()]), data[end.end() :])


def _decoded(part: Part) -> Part:
    encoding = part.headers.get("content-transfer-encoding").lower()
    with suppress(binascii.Error):
        if encoding == "base64":
            return Part(part.headers, binascii.a2b_base64(part.body))
    return Part(part.headers, binascii.a2b_qp(part.body)) if encoding == "quoted-printable" else part
