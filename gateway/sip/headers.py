"""Header fields, which SIP, MSRP and MIME share.

Bytes are decoded as Latin-1, so that a header which is copied into a response is copied exactly.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Self

BLANK_LINE = re.compile(rb"\r?\n\r?\n")

_FOLD = re.compile(r"(?:\r\n|\r|\n)[ \t]+")
_LINE_BREAK = re.compile(r"\r\n|\r|\n")
# A separator inside quotes or angle brackets separates nothing. Unclosed ones run to the end.
_PIECES = {each: re.compile(rf'(?:"(?:\\.|[^"\\])*+"?|<[^>]*+>?|[^{each}])++') for each in ",;"}
# Far more than any real header has. The rest are ignored, so that a long list cannot stall other calls.
_MAX_ITEMS = 256
_MAX_PARAMETERS = 64
_NUMBER = re.compile(r"0*([0-9]{1,18})")
_COMPACT_NAMES = {
    "c": "content-type",
    "e": "content-encoding",
    "f": "from",
    "i": "call-id",
    "k": "supported",
    "l": "content-length",
    "m": "contact",
    "o": "event",
    "r": "refer-to",
    "t": "to",
    "v": "via",
    "x": "session-expires",
}

Field = tuple[str, str]


class ProtocolError(ValueError):
    """The input cannot be read. The message never quotes it, so it is safe to log."""


class Headers:
    """Fields in their order. Names are looked up in lower case."""

    __slots__ = ("_fields",)

    def __init__(self, fields: Iterable[Field] = ()) -> None:
        self._fields = tuple((_canonical(name), name, value) for name, value in fields)

    @classmethod
    def parse(cls, block: bytes) -> Self:
        """A line that is not a header is skipped."""
        lines = (line.partition(":") for line in _LINE_BREAK.split(_FOLD.sub(" ", block.decode("latin-1"))))
        return cls((trim(name), trim(value)) for name, colon, value in lines if colon)

    def __iter__(self) -> Iterator[Field]:
        return ((name, value) for _, name, value in self._fields)

    def __bytes__(self) -> bytes:
        return "".join(f"{name}: {value}\r\n" for name, value in self).encode("latin-1", "replace")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Headers) and self._fields == other._fields

    def __hash__(self) -> int:
        return hash(self._fields)

    def __repr__(self) -> str:
        return f"Headers({list(self)})"

    def get(self, name: str) -> str:
        """The first field with this name, or an empty string."""
        return next((value for key, _, value in self._fields if key == name), "")

    def values(self, name: str) -> list[str]:
        """The items of a list, whether they are on one line or on several."""
        items = (item for key, _, value in self._fields if key == name for item in split(value, ","))
        return list(islice(items, _MAX_ITEMS))

    def without(self, name: str) -> list[Field]:
        return [(spelled, value) for key, spelled, value in self._fields if key != name]


def trim(text: str) -> str:
    """`str.strip` would also remove bytes that end a UTF-8 character."""
    return text.strip(" \t")


def split(value: str, separator: str) -> list[str]:
    found = islice(_PIECES[separator].finditer(value), _MAX_ITEMS if separator == "," else _MAX_PARAMETERS)
    return [piece for each in found if (piece := trim(each[0]))]


def with_parameters(value: str) -> tuple[str, dict[str, str]]:
    """Splits `text/plain; charset="utf-8"` into its first part and its parameters."""
    first, *rest = split(value, ";") or [""]
    pairs = (each.partition("=") for each in rest)
    return first, {trim(name).lower(): trim(setting).strip('"') for name, _, setting in pairs}


def number(text: str) -> int | None:
    match = _NUMBER.fullmatch(trim(text))
    return int(match[1]) if match else None


def _canonical(name: str) -> str:
    lower = name.lower()
    return _COMPACT_NAMES.get(lower, lower)
