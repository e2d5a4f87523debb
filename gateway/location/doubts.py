"""Finds reasons not to call a match exact, although the map has that number on that street."""

import re

from gateway.location.candidate import Candidate
from gateway.location.far_places import far_city_in
from gateway.location.house_numbers import spelled
from gateway.location.street import Street

_MOST_LISTED = 6
_UNIT_BEFORE = re.compile(
    r"(?<!my )(?<!our )(?<!the )(?<!his )(?<!her )"
    r"\b(?:apt|apartment|unit|suite|room|rm|space|lot|trailer|apto)\.? ?#?$"
)
_GRID_PREFIX = re.compile(r"\b(?:[nsew]\d+ ?)?[nsew]$")


def with_doubts(candidate: Candidate, folded: str) -> Candidate:
    if candidate.kind != "address" or candidate.fix is None:
        return candidate
    start, doubted = candidate.span[0], candidate._replace(inexact=True)
    if _UNIT_BEFORE.search(folded, 0, start):
        return doubted._replace(note="This number may be an apartment's, and not the house's.")
    if prefix := _GRID_PREFIX.search(folded, 0, start):
        note = "The map does not keep a number's letters, so this may be another house."
        return doubted._replace(address=prefix[0].upper() + candidate.address, note=note)
    if city := far_city_in(folded, candidate.fix.point):
        return doubted._replace(note=f"The text also mentions {city}. Ask which city this is in.")
    return candidate


def with_suffix_doubt(candidate: Candidate, street: Street, number: int, suffix: str) -> Candidate:
    mapped = street.points_of(number).keys()
    # Where the map has no suffixes for a number, the letter of 14B is a door at 14.
    is_a_door = mapped <= {""} and "/" not in suffix
    if suffix in mapped or is_a_door:
        return candidate
    others = ", ".join(spelled(number, each) for each in sorted(mapped)[:_MOST_LISTED])
    note = f"The map has no number {spelled(number, suffix)}." + f" It has {others}." * bool(others)
    return candidate._replace(inexact=candidate.inexact or bool(suffix), note=note)
