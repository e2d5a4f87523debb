"""Notices that an address is followed by a distant city or state, so that it is not placed on the local map.

Almost every town has a Main St. config/far_places.toml lists the names.
"""

import re

from gateway.location.place import Point
from gateway.util.files import read_toml
from gateway.util.paths import CONFIG
from gateway.util.word_frequency import fold

_NEAR_CITY_M = 60_000
_STATE_MARGIN_DEGREES = 0.3

_TABLES = read_toml(CONFIG / "far_places.toml")
_EDGES = {
    spelling: state["edges"]
    for name, state in _TABLES["states"].items()
    for spelling in (name, state["code"])
}
_CITIES = {name: Point(*position) for name, position in _TABLES["cities"].items()}

# These codes are everyday words, so they count only in capitals after a comma.
_WORD_CODES = re.compile("a[lr]|c[ot]|de|fl|ga|hi|i[dln]|la|m[adeiost]|n[dem]|o[hkr]|pa|va")
_LEAD = r"[ ,]+(?:(?:apt|unit|suite|#) ?\w+[ ,]+)?(?:(?:in|en) )?"
# "Nevada St" and "Texas Roadhouse" are local, so the name has to end its phrase.
_NEXT_CLAUSE = "please|pls|plz|help|hurry|my|he|she|they|i|im|we|and|now|not|someone|there"
_ENDS = rf"(?= \d{{5}}\b| *(?:[,.!?;\n]|$)| (?:{_NEXT_CLAUSE})\b)"
_TOWN = r"(?:(?!(?:and|at|on|near|by|from|to|of|with|is|plates?)\b)[a-z]+,? ){0,3}?"
_CITY = re.compile(rf"{_LEAD}(?P<city>{'|'.join(_CITIES)})(?:,? (?:{'|'.join(_EDGES)}))?{_ENDS}")
_STATE = re.compile(rf"{_LEAD}(?P<city>{_TOWN})(?P<state>{'|'.join(_EDGES)}){_ENDS}")


def far_place_after(text: str, end: int, point: Point) -> str | None:
    """The city or state named after offset `end`, if `point` is not in or near it."""
    folded = fold(text)
    if (city := _CITY.match(folded, end)) and _CITIES[city["city"]].meters_to(point) > _NEAR_CITY_M:
        in_a_state = _STATE.match(folded, end)
        if not (in_a_state and _is_in(in_a_state["state"], point)) or _is_in(
            in_a_state["state"], _CITIES[city["city"]]
        ):
            return _as_named(text[city.start("city") : city.end()])
    state = _STATE.match(folded, end)
    if state is None or _is_in(state["state"], point):
        return None
    typed = text[state.start("state") - 2 : state.end("state")]
    if _WORD_CODES.fullmatch(state["state"]) and not (
        typed.isupper() and typed.startswith(", ") and state["city"]
    ):
        return None
    return _as_named(text[state.start("city") : state.end()])


def _is_in(state: str, point: Point) -> bool:
    south, north, west, east = _EDGES[state]
    margin = _STATE_MARGIN_DEGREES
    return bool(south - margin < point.lat < north + margin and west - margin < point.lon < east + margin)


def _as_named(typed: str) -> str:
    return " ".join(
        word.upper() if len(word) == 2 and word.lower() in _EDGES else word.capitalize()
        for word in typed.split()
    )
