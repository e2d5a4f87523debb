"""Finds reasons not to call a match exact, although the map has that number on that street."""

import re

from gateway.location.candidate import Candidate
from gateway.location.far_places import far_city_in

_UNIT_BEFORE = re.compile(
    r"(?<!my )(?<!our )(?<!the )(?<!his )(?<!her )"
    r"\b(?:apt|apartment|unit|suite|room|rm|space|lot|trailer|apto)\.? ?#?$"
)
_GRID_PREFIX = re.compile(r"\b(?:[nsew]\d+ ?)?[nsew]$")
_FRACTION = re.compile(r"\d+( ?(?:1/2|½))")


def with_doubts(candidate: Candidate, folded: str) -> Candidate:
    if candidate.kind != "address" or candidate.fix is None:
        return candidate
    start, doubted = candidate.span[0], candidate._replace(inexact=True)
    if _UNIT_BEFORE.search(folded, 0, start):
        return doubted._replace(note="This number may be an apartment's, and not the house's.")
    if prefix := _GRID_PREFIX.search(folded, 0, start):
        note = "The map does not keep a number's letters, so this may be another house."
        return doubted._replace(address=prefix[0].upper() + candidate.address, note=note)
    if _FRACTION.match(folded, start):
        number, _, street = candidate.address.partition(" ")
        return doubted._replace(
            address=f"{number} 1/2 {street}", note="The map does not keep a number's fraction."
        )
    if city := far_city_in(folded, candidate.fix.point):
        return doubted._replace(note=f"The text also mentions {city}. Ask which city this is in.")
    return candidate
