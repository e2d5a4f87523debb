"""Numbered highways, which TIGER calls "I- 5", a county "HWY 99 NB", and a caller "the 99"."""

import re
from typing import NamedTuple, Self

from gateway.location import vocabulary as v
from gateway.location.house_numbers import FRACTION, as_fraction
from gateway.util.word_frequency import fold

_HIGHWAY = r"(?:hwy|highway|hiway|hiwy|hywy|hw|route|rte|rt|freeway|fwy|frwy|carretera|autopista|ruta)"
_ROAD = rf"(?:{_HIGHWAY}|road|rd)"
# State codes that are no English or Spanish word.
_STATE = "ca|tx|ny|nj|nc|sc|fl|ga|az|nv|wa|va|il|mn|wi|ky|tn|ks|nm|ut|ct|nh|vt|wv|wy|ia|ri|sd|md|mt|pa|ak"
# For each system, the words before its number. Any system may be meant by the last.
SYSTEMS = {
    "business": rf"(?:business|bus|biz)(?: (?:i|loop|{_HIGHWAY}))?",
    "interstate": r"interstate(?: hwy| highway)?|interestatal|ih|i",
    "us": rf"(?:us|u\.? ?s|united states)(?:\.? {_HIGHWAY})?",
    "county": rf"(?:county|co|cty|cnty|parish)\.? {_ROAD}|cr",
    "farm": r"fm(?: rd| road)?|farm(?: to market)? (?:rd|road)",
    "state": rf"(?:state|st) {_ROAD}|sr|sh|(?:{_STATE})(?: {_HIGHWAY})?",
    "any": rf"{_HIGHWAY}|road",
}
PREFIX = "|".join(f"(?P<{system}>{words})" for system, words in SYSTEMS.items())
SUFFIX = r"(?:hwy|highway|freeway|fwy|frwy)"
_LABELS = {
    "business": "Business ",
    "interstate": "I-",
    "us": "US-",
    "county": "County Rd ",
    "farm": "FM ",
    "state": "Hwy ",
    "any": "Hwy ",
}
_IN_A_MAP = re.compile(
    rf"(?:(?P<before>[nsew]b?|north|south|east|west) )?(?:(?:{PREFIX})[ .-]*)?0*(?P<number>\d{{1,4}})"
    rf"(?:[ -]?(?<!\d(?=\d))(?P<fraction>{FRACTION}))?"
    rf"(?P<suffix> {SUFFIX})?(?P<is_business> bus(?:iness)?)?"
    rf"(?: \(?(?P<after>[nsew]b?|(?:north|south|east|west)(?:bound)?)\)?)?"
)


class HighwayName(NamedTuple):
    system: str
    number: int
    direction: str = ""  # n, s, e or w, if the name is of one side or end of the highway
    fraction: str = ""  # County Rd 20 1/2 lies between 20 and 21

    @classmethod
    def parse(cls, name: str, *, bare: bool = False) -> Self | None:
        """With `bare`, a number alone is a highway, as in a table of exits."""
        match = _IN_A_MAP.fullmatch(fold(name).strip())
        if match is None or not (system_in(match) or match["suffix"] or bare):
            return None
        system = "business" if match["is_business"] else system_in(match) or "any"
        direction = (match["after"] or match["before"] or "")[:1]
        return cls(system, int(match["number"]), direction, as_fraction(match["fraction"] or ""))

    def may_be(self, other: "HighwayName") -> bool:
        systems = {self.system, other.system}
        return (self.number, self.fraction) == (other.number, other.fraction) and (
            len(systems) == 1 or ("any" in systems and "business" not in systems)
        )

    def __str__(self) -> str:
        return f"{_LABELS[self.system]}{self.number} {self.fraction}".rstrip()


def system_in(match: re.Match[str]) -> str:
    return next((system for system in SYSTEMS if match[system]), "")


def bound(direction: str) -> str:
    spelled = next(
        (word for word in ("north", "south", "east", "west") if v.DIRECTIONS[word] == direction), ""
    )
    return spelled and f"{spelled}bound"
