"""Computes a text's SMS encoding and segment count (3GPP TS 23.038)."""

from typing import Literal

from gateway.reading.tokenizer import is_latin
from gateway.util.model import Model

_BASIC = frozenset(
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_ESCAPED = frozenset("\f^{}\\[~]|€")
# Characters in a single SMS, and per segment of a longer one.
_CAPACITY = {"GSM-7": (160, 153), "UCS-2": (70, 67)}
_PLAIN = str.maketrans(
    dict.fromkeys("‘’‚‛′`", "'") | dict.fromkeys("“”„″", '"') | dict.fromkeys("‐‑–—−", "-")
    | dict.fromkeys("\t\u00a0\u2009\u202f", " ") | {"…": "...", "\u200b": "", "\ufeff": ""}
)  # fmt: skip


class Length(Model):
    encoding: Literal["GSM-7", "UCS-2"]
    segments: int
    room: int  # characters left in the last segment


def plain_punctuation(text: str) -> str:
    """Uses ASCII punctuation, since one curly quote more than halves a segment. Skips non-Latin text."""
    return text.translate(_PLAIN) if is_latin(text) else text


def length_of(text: str) -> Length:
    is_gsm = all(letter in _BASIC or letter in _ESCAPED for letter in text)
    sizes = [1 + (letter in _ESCAPED if is_gsm else ord(letter) > 0xFFFF) for letter in text]
    encoding: Literal["GSM-7", "UCS-2"] = "GSM-7" if is_gsm else "UCS-2"
    alone, one_of_several = _CAPACITY[encoding]
    capacity = alone if sum(sizes) <= alone else one_of_several
    segments, room = 1, capacity
    for size in sizes:
        # A character of two units is never split between segments.
        if size > room:
            segments, room = segments + 1, capacity
        room -= size
    return Length(encoding=encoding, segments=segments, room=room)
