"""Finds the places in a text and ranks them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gateway.location.addresses import address_candidates
from gateway.location.candidate import Candidate
from gateway.location.coordinates import coordinate_candidates
from gateway.location.far_places import far_place_after
from gateway.location.intersections import intersection_candidates
from gateway.location.map_index import MapIndex
from gateway.location.place import Place, Point
from gateway.location.street_mentions import StreetMentions
from gateway.location.tokens import tokenize
from gateway.location.unit_details import find_details, merged

MAX_PLACES = 5
_MAX_TEXT_CHARS = 1600  # a carrier's longest text; anything beyond it is not searched
_RIVAL_WITHIN = 3.2  # points below the best score; wide enough that an interpolated match rivals an exact one
_ALTERNATIVE_WITHIN = 5
_SAME_SPOT_M = 100
_NEGATION = re.compile(r"\b(?:not(?: at| on| in)?|no longer at|no (?:estoy|estamos|es) en) $", re.IGNORECASE)
_NEGATED_SCORE = -15
_NAME_DIFFERS_NOTE = "The map's name differs from what was typed."


def find_places(text: str, map_index: MapIndex, *, around: Point | None = None) -> list[Place]:
    """The places in the text, best first. Ties go to the one nearest to `around`."""
    text = text[:_MAX_TEXT_CHARS]
    tokens = tokenize(text)
    mentions = StreetMentions(tokens, map_index)
    candidates = [
        *coordinate_candidates(text),
        *address_candidates(mentions),
        *intersection_candidates(mentions, map_index),
        *map_index.landmarks.candidates(tokens),
    ]
    candidates = [_penalize_if_negated(candidate, text) for candidate in candidates]
    candidates.sort(
        key=lambda candidate: (
            -candidate.score,
            candidate.fix.point.meters_to(around) if candidate.fix and around else 0,
        )
    )
    chosen = _choose(candidates)
    details = find_details(text, outside=chosen[0].span) if chosen else ()
    places = [_place(candidate, chosen[0], text, details, map_index) for candidate in chosen]
    local = (
        places[0].point or map_index.jurisdictions.center
        if places and places[0].kind != "coordinates"
        else None
    )
    if local and (far := far_place_after(text, places[0].span[1], local)):
        return [_far_away(places[0], far)]
    return places


def _far_away(place: Place, name: str) -> Place:
    return Place(
        **place.model_dump(include={"text", "span", "kind", "details"}),
        address=f"{place.address}, {name}",
        match="none",
        elsewhere=name,
        note=f"The caller says that this is in {name}, which is not on your map.",
    )


def update_places(
    known: Sequence[Place],
    found: Sequence[Place],
    text: str,
    before: str,
    map_index: MapIndex,
    *,
    around: Point | None = None,
) -> list[Place]:
    """Updates a session's `known` places with those `found` in one more text.

    `before` is the previous text plus a separator, for an address that is split across the two.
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
    # "He ran down J St" does not replace an address that was already given.
    if found[0].kind == "street" and known and known[0].kind != "street":
        return [*known, *found][:MAX_PLACES]
    return [*found, *older][:MAX_PLACES]


def pinpoint(places: Sequence[Place]) -> dict[str, object]:
    """The location fields that these places establish: a point, only a jurisdiction, or nothing."""
    if places and places[0].elsewhere:
        return {"jurisdiction": places[0].elsewhere}
    if not places or places[0].match not in ("exact", "interpolated"):
        return {}
    best, rivals = places[0], [place for place in places if place.rival]
    if not rivals:
        return best.model_dump(include={"lat", "lon", "radius_m", "jurisdiction", "near"})
    agreed = all(rival.jurisdiction == best.jurisdiction for rival in rivals)
    return {"jurisdiction": best.jurisdiction} if agreed else {}


def spans_of(places: Iterable[Place]) -> list[tuple[int, int]]:
    """The spans of the text that are places, sorted and with overlaps merged."""
    spans: list[tuple[int, int]] = []
    for start, end in sorted(place.span for place in places):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return spans


def without_places(text: str, places: Iterable[Place]) -> str:
    for start, end in reversed(spans_of(places)):
        text = f"{text[:start]} {text[end:]}"
    return text


def _penalize_if_negated(candidate: Candidate, text: str) -> Candidate:
    if not _NEGATION.search(text, max(0, candidate.span[0] - 30), candidate.span[0]):
        return candidate
    return candidate._replace(
        text_score=candidate.text_score + _NEGATED_SCORE,
        note="The caller may be saying that they are not here.",
    )


def _choose(ranked: Iterable[Candidate]) -> list[Candidate]:
    chosen: list[Candidate] = []
    for candidate in ranked:
        if all(_worth_listing_with(candidate, better) for better in chosen):
            chosen.append(candidate)
            if len(chosen) == MAX_PLACES:
                break
    return chosen


def _worth_listing_with(candidate: Candidate, better: Candidate) -> bool:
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
        # Also keep an address's cross street.
        return candidate.match == "exact" and candidate.span[1] > better.span[1]
    if (
        candidate.inexact
        and better.match in ("exact", "interpolated")
        and better.score - candidate.score > _RIVAL_WITHIN
    ):
        return False
    return (
        candidate.fix is not None or better.inexact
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
        note=candidate.note or (_NAME_DIFFERS_NOTE if candidate.inexact or candidate.respelled else None),
        rival=competes and best.score - candidate.score <= _RIVAL_WITHIN,
        **dict(_map_fields(candidate, map_index)),
    )


def _map_fields(candidate: Candidate, map_index: MapIndex) -> Iterator[tuple[str, object]]:
    if fix := candidate.fix:
        yield from (("lat", round(fix.point.lat, 6)), ("lon", round(fix.point.lon, 6)))
        yield "radius_m", round(fix.radius_m)
        yield from map_index.jurisdictions.of(fix.point, fix.radius_m)._asdict().items()
