"""Finds the fractions in house numbers and street names: "14 1/2 Elm St", "D 1/2 Rd", "29.5 Rd"."""

import re
from collections.abc import Iterator

from gateway.location import vocabulary as v
from gateway.location.house_numbers import FRACTION, as_fraction
from gateway.util.text import Span

_SUFFIX = rf"(?:{'|'.join(each for each in v.PLAIN_SUFFIXES if v.PLAIN_SUFFIXES[each] != 'way')})\b"
_ROAD = r"(?:mile )?(?:rd|road|st|street|ave|avenue)\b"
_MILES = r" ?(?:of )?(?:a )?(?:mi|miles?|millas?)\b(?! (?:rd|road)\b)"
# What makes a fraction a distance, a time or a share, and no part of the name before it.
MEASURED = (
    rf"(?:{_MILES}| of\b| ?(?:an? |the )?(?:blocks?|blk|cuadra|hours?|hrs?|hora|km)\b"
    r"|[ -]?way (?:up|down|to|thr\w+|b\w*tw\w*|across|there)\b)"
)
_AFTER_NUMBER = r"(?<=\d)[ -]?(?<!\d(?=\d))"
_AFTER_SHORT_NAME = r"(?:(?<=(?<![a-z'])[a-z])|(?<=\d(?:st|nd|rd|th)))"
_FRACTION = re.compile(
    rf"{_AFTER_NUMBER}({FRACTION})(?![\d/]|{_MILES})"
    rf"|{_AFTER_SHORT_NAME}[ -]?({FRACTION})(?![\d/]|{MEASURED})"
    # These could be dates or amounts, so they count only before a street's type.
    rf"|(?:{_AFTER_NUMBER}|(?<=[a-z])[ -]?)({FRACTION}|[1-7]/8|[1-9]/10|[⅛⅜⅝⅞])(?= ?{_SUFFIX})"
    rf"|(?:(?<=\d)|{_AFTER_SHORT_NAME})(?:(\.(?:50?|[27]5))"
    rf"|(?<!\ba) (?:(?:and|&) (?:a |one )?)?(half))(?= {_ROAD})"
)
_MAY_HAVE_ONE = re.compile(r"[/\u2044¼-¾⅓-⅞]|\.[257]|half")
_SPELLED = {".5": "1/2", ".50": "1/2", "half": "1/2", ".25": "1/4", ".75": "3/4"}


def fractions_in(folded: str) -> Iterator[tuple[Span, str]]:
    """Each span starts where the word before the fraction ends."""
    for match in _FRACTION.finditer(folded) if _MAY_HAVE_ONE.search(folded) else ():
        typed = match[match.lastindex or 0]
        yield match.span(), _SPELLED.get(typed) or as_fraction(typed)
