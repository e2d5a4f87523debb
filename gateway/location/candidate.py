"""One way to read some of a text's words as a place."""

from typing import NamedTuple

from gateway.location.place import Kind, Match
from gateway.location.street import Fix

_WORTH: dict[Match, float] = {"exact": 10, "interpolated": 7, "approximate": 4, "none": 0}


class Candidate(NamedTuple):
    kind: Kind
    span: tuple[int, int]
    address: str
    fix: Fix | None
    merit: float  # of the wording, apart from what the map says
    note: str | None = None
    bent: bool = False  # the map's name differs from the typed one by more than spelling
    respelled: bool = False

    @property
    def score(self) -> float:
        return _WORTH[self.fix.match if self.fix else "none"] + self.merit

    @property
    def match(self) -> Match:
        if self.fix is None:
            return "none"
        return "approximate" if self.bent else self.fix.match

    def overlaps(self, span: tuple[int, int]) -> bool:
        return self.span[0] < span[1] and span[0] < self.span[1]
