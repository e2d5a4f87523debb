"""Ranks every way to read a text as a place."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gateway.location.addresses import address_candidates
from gateway.location.candidate import Candidate
from gateway.location.coordinates import coordinate_candidates
from gateway.location.intersections import intersection_candidates
from gateway.location.map_index import MapIndex
from gateway.location.place import Place, Point
from gateway.location.street_mentions import StreetMentions
from gateway.location.tokens import tokenize
from gateway.location.unit_details import find_details, merged

MOST_PLACES = 5
_LONGEST_TEXT = 1600  # the most that one SMS can hold; anything past it is not searched
_RIVAL_WITHIN = 3.2  # of the best score: exact against interpolated is still an open question
_ALTERNATIVE_WITHIN = 5
_SAME_SPOT_M = 100
_DENIAL = re.compile(r"\b(?:not(?: at| on| in)?|no longer at|no (?:estoy|estamos|es) en) $", re.IGNORECASE)
_DENIED = -15
_BENT = "The map's name differs from what was typed."


def find_places(text: str, map_index: MapIndex, *, around: Point | None = None) -> list[Place]:
    """The best first. Of equally good ones, the nearest to `around` leads."""
    text = text[:_LONGEST_TEXT]
    tokens = tokenize(text)
    mentions = StreetMentions(tokens, map_index)
    candidates = [
        *coordinate_candidates(text),
        *address_candidates(mentions),
        *intersection_candidates(mentions, map_index),
        *map_index.landmarks.candidates(tokens),
    ]
    candidates = [_unless_denied(candidate, text) for candidate in candidates]
    candidates.sort(
        key=lambda candidate: (
            -candidate.score,
            candidate.fix.point.meters_to(around) if candidate.fix and around else 0,
        )
    )
    chosen = _choose(candidates)
    details = find_details(text, outside=chosen[0].span) if chosen else ()
    return [_place(candidate, chosen[0], text, details, map_index) for candidate in chosen]


def follow_places(
    known: Sequence[Place],
    found: Sequence[Place],
    text: str,
    before: str,
    map_index: MapIndex,
    *,
    around: Point | None = None,
) -> list[Place]:
    """A session's places after one more text, in which `found` were found.

    `before` is the text before, with what would join the two.
    """
    if before and not (found and found[0].match == "exact"):
        before = before[-200:]
        joined = find_places(before + text, map_index, around=around)
        straddles = joined and joined[0].span[0] < len(before.rstrip()) and joined[0].span[1] > len(before)
        if straddles and (not found or joined[0].point or not found[0].point):
            found = joined
    if not found:
        details = find_details(text)
        return [place.replace(details=merged(place.details, details)) for place in known]

    same = next((place for place in known if place.address == found[0].address), None)
    details = merged(same.details if same else find_details(before) if not known else (), found[0].details)
    found = [place.replace(details=details) for place in found]
    older = [
        place.replace(rival=False) for place in known if all(place.address != new.address for new in found)
    ]
    # "He ran down J St" does not displace the address that was given.
    if found[0].kind == "street" and known and known[0].kind != "street":
        return [*known, *found][:MOST_PLACES]
    return [*found, *older][:MOST_PLACES]


def pinpoint(places: Sequence[Place]) -> dict[str, object]:
    """What is certain of a text with these places: a point, only a jurisdiction, or nothing."""
    if not places or places[0].match not in ("exact", "interpolated"):
        return {}
    best, rivals = places[0], [place for place in places if place.rival]
    if not rivals:
        return best.model_dump(include={"lat", "lon", "radius_m", "jurisdiction", "near"})
    agreed = all(rival.jurisdiction == best.jurisdiction for rival in rivals)
    return {"jurisdiction": best.jurisdiction} if agreed else {}


def spans_of(places: Iterable[Place]) -> list[tuple[int, int]]:
    """The stretches of the text that are places, in order and apart."""
    spans: list[tuple[int, int]] = []
    for start, end in sorted(place.span for place in places):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return spans


def _unless_denied(candidate: Candidate, text: str) -> Candidate:
    if not _DENIAL.search(text, max(0, candidate.span[0] - 30), candidate.span[0]):
        return candidate
    return candidate._replace(
        merit=candidate.merit + _DENIED, note="The caller may be saying that they are not here."
    )


def _choose(ranked: Iterable[Candidate]) -> list[Candidate]:
    chosen: list[Candidate] = []
    for candidate in ranked:
        if all(_may_stand_beside(candidate, better) for better in chosen):
            chosen.append(candidate)
            if len(chosen) == MOST_PLACES:
                break
    return chosen


def _may_stand_beside(candidate: Candidate, better: Candidate) -> bool:
    if candidate.address == better.address and not (candidate.fix and better.fix):
        return False
    same_spot = (
        candidate.fix and better.fix and candidate.fix.point.meters_to(better.fix.point) < _SAME_SPOT_M
    )
    if same_spot and candidate.kind == better.kind:
        return False
    if not candidate.overlaps(better.span):
        return True
    if candidate.kind != better.kind:
        # An address's cross street is worth having too.
        return candidate.match == "exact" and candidate.span[1] > better.span[1]
    if (
        candidate.bent
        and better.match in ("exact", "interpolated")
        and better.score - candidate.score > _RIVAL_WITHIN
    ):
        return False
    return (
        candidate.fix is not None or better.bent
    ) and better.score - candidate.score <= _ALTERNATIVE_WITHIN


def _place(
    candidate: Candidate, best: Candidate, text: str, details: tuple[str, ...], map_index: MapIndex
) -> Place:
    typed = text[slice(*candidate.span)]
    competes = candidate is not best and candidate.kind == best.kind and candidate.overlaps(best.span)
    return Place(
        text=typed,
        span=candidate.span,
        kind=candidate.kind,
        address=candidate.address,
        details=details,
        match=candidate.match,
        note=candidate.note or (_BENT if candidate.bent or candidate.respelled else None),
        rival=competes and best.score - candidate.score <= _RIVAL_WITHIN,
        **dict(_on_the_map(candidate, map_index)),
    )


def _on_the_map(candidate: Candidate, map_index: MapIndex) -> Iterator[tuple[str, object]]:
    if fix := candidate.fix:
        yield from (("lat", round(fix.point.lat, 6)), ("lon", round(fix.point.lon, 6)))
        yield "radius_m", round(fix.radius_m)
        yield from map_index.jurisdictions.of(fix.point, fix.radius_m)._asdict().items()
