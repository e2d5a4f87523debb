"""A candidate: one scored interpretation of some words in a text as a place."""

from typing import NamedTuple

from gateway.location.place import Kind, Match
from gateway.location.street import Fix
from gateway.util.text import overlap

_MATCH_SCORES: dict[Match, float] = {"exact": 10, "interpolated": 7, "approximate": 4, "none": 0}


class Candidate(NamedTuple):
    kind: Kind
    span: tuple[int, int]
    address: str
    fix: Fix | None
    text_score: float  # the score for the wording alone, regardless of the map match
    note: str | None = None
    inexact: bool = False  # the map's name differs from the typed one by more than spelling
    respelled: bool = False

    @property
    def score(self) -> float:
        return _MATCH_SCORES[self.fix.match if self.fix else "none"] + self.text_score

    @property
    def match(self) -> Match:
        if self.fix is None:
            return "none"
        return "approximate" if self.inexact else self.fix.match

    def overlaps(self, span: tuple[int, int]) -> bool:
        return overlap(self.span, span)
