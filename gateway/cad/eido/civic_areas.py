"""Works out a location's state, county, city and ZIP code. A wrong one is worse than none."""

import re

from gateway.location.far_places import state_code, states_near
from gateway.location.place import Point

_COUNTY_WORDS = (" County", " Parish")
_ENDING = re.compile(
    r"(?:^|, )(?:(?!(?:Apt|Unit|Suite|Bldg|Floor|Room|Space) )(?P<A3>[A-Z][A-Za-z .'-]+), )?"
    r"(?P<A1>[A-Z]{2}|[A-Z][a-z]+(?: [A-Z][a-z]+)?)"
    r"(?:,? (?P<PC>\d{5})(?:-\d{4})?)?$"
)
_ZIP_CODE = re.compile(r", (\d{5})(?:-\d{4})?$")
# "NE" may end a street's name, and "Washington" may be a town.
_AMBIGUOUS = ("NE", "Washington")


def civic_areas(
    words: str, point: Point | None, jurisdiction: str | None, state: str | None, county: str | None
) -> dict[str, str]:
    """By PIDF-LO element. `state` and `county` are the profile's, if the location is in the agency's area."""
    possible = states_near(point) if point else set()
    if len(possible) == 1:
        (state,) = possible
    elif possible and state not in possible:
        state = None
    known: dict[str, str | None] = {"A1": state, "A2": county}
    if jurisdiction:
        name = jurisdiction.partition(",")[0]
        # Without a point, a jurisdiction may be the distant state that the caller named.
        named = _named_at_end(jurisdiction) if "," in jurisdiction or not (point or state) else {}
        known |= named or {"A3": name}
        if name.endswith(_COUNTY_WORDS):
            known |= {"A2": name, "A3": None}
    written = _named_at_end("".join(words.partition(",")[1:]))
    if possible and written.get("A1", state) not in (*possible, state):
        written = {}
    if known["A1"] and written.get("A1", known["A1"]) != known["A1"]:
        known = {}
    return {element: value for element, value in (known | written).items() if value}


def _named_at_end(words: str) -> dict[str, str]:
    match = _ENDING.search(words)
    code = match and state_code(match["A1"])
    if match and code and (match["A3"] or match["PC"] or match["A1"] not in _AMBIGUOUS):
        return {name: part for name, part in match.groupdict().items() if part} | {"A1": code}
    return {"PC": found[1]} if (found := _ZIP_CODE.search(words)) else {}
