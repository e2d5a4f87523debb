"""A route's type, such as interstate or county. It is part of a name only where the name is a bare number."""

import re
import warnings
from collections.abc import Sequence

from gateway.errors import SetupWarning
from gateway.gis import street_words as words
from gateway.util.columns import Column

_HEADING = r"((?<!st)rte?|route|hwy|highway)(ty|cl|sys|cat)|^(sys|system|shield|sign)(ty[a-z]*)?$"
_CODES = {
    "Interstate": "i|ih|is|in|ir|interstate",
    "US Hwy": "u|us|u.s.|ush",
    "State Hwy": "s|sr|sh|st|sth|state",
    "County Rd": "c|cr|co|ch|cth|county",
    "FM": "fm",
    "Business": "bus|business|bl|bi",
    "Hwy": "hwy|highway|rte|route|rt",
}
_SYSTEMS = {code: system for system, codes in _CODES.items() for code in codes.split("|")}
_ROAD_WORD = re.compile(r" (?:highway|hwy|route|rte|road|rd)$")
_BARE_NUMBER = re.compile(r"0*(\d{1,4}(?: [NSEW]B?)?)", re.IGNORECASE)
_SURE = 0.8


def is_route_type(column: Column) -> bool:
    """A heading such as ROUTE_TYPE may still be over parts of names, such as Ave and Blvd, or N and W."""

    def is_a_part(cell: str) -> bool:
        return words.is_type(cell) or words.is_direction(cell) or words.is_modifier(cell)

    if not (column.values and column.is_named(_HEADING)):
        return False
    # TIGER's S is a state route.
    return column.share(is_a_part) < _SURE or set(column.values) <= set("cimosu")


def route_type_column(columns: Sequence[Column]) -> list[Column]:
    def has_systems(column: Column) -> bool:
        return (
            column.is_named(f"{_HEADING}|type?$|class|pre(fix)?$")
            and column.share(_is_plainly_a_system) >= _SURE
        )

    found = (each for each in columns if is_route_type(each) or has_systems(each))
    return sorted(found, key=lambda each: -each.share(_system))[:1]


def with_route_type(name: str, route_type: str) -> str:
    bare = _BARE_NUMBER.fullmatch(name)
    if bare and (system := _system(route_type.lower())):
        return f"{system} {bare[1]}"
    if bare and route_type:
        doubt = f"the route type {route_type[:20]!r} is not known, so those routes have only their numbers"
        warnings.warn(doubt, SetupWarning, stacklevel=1)
    elif words.is_type(route_type.lower()) and not (words.has_type(name.lower()) or re.search(r"\d", name)):
        doubt = f"the route type {route_type!r} is left out of names, though some have no other type"
        warnings.warn(doubt, SetupWarning, stacklevel=1)
    return name


def _system(cell: str) -> str | None:
    return _SYSTEMS.get(_ROAD_WORD.sub("", cell))


def _is_plainly_a_system(cell: str) -> bool:
    """A lone letter is as likely to be a class, such as C for collector."""
    return cell == "i" or (len(cell) > 1 and _system(cell) is not None)
