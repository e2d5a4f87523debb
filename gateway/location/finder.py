"""Ranks every way to read a text as a place."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gateway.location.addresses import address_leads
from gateway.location.atlas import Atlas
from gateway.location.coordinates import coordinate_leads
from gateway.location.details import find_details, merged
from gateway.location.intersections import intersection_leads
from gateway.location.lead import Lead
from gateway.location.mentions import Mentions
from gateway.location.place import Place, Point
from gateway.location.tokens import tokenize

MOST_PLACES = 5
_LONGEST_TEXT = 1600  # the most that one SMS can hold; anything past it is not searched
_RIVAL_WITHIN = 3.2  # of the best score: exact against interpolated is still an open question
_ALTERNATIVE_WITHIN = 5
_SAME_SPOT_M = 100
_DENIAL = re.compile(r"\b(?:not(?: at| on| in)?|no longer at|no (?:estoy|estamos|es) en) $", re.IGNORECASE)
_DENIED = -15
_BENT = "The map's name differs from what was typed."


def find_places(text: str, atlas: Atlas, *, around: Point | None = None) -> list[Place]:
    """The best first. Of equally good ones, the nearest to `around` leads."""
    text = text[:_LONGEST_TEXT]
    tokens = tokenize(text)
    mentions = Mentions(tokens, atlas)
    leads = [
        *coordinate_leads(text),
        *address_leads(mentions),
        *intersection_leads(mentions, atlas),
        *atlas.landmarks.leads(tokens),
    ]
    leads = [_unless_denied(lead, text) for lead in leads]
    leads.sort(key=lambda lead: (-lead.score, lead.fix.point.metres_to(around) if lead.fix and around else 0))
    chosen = _choose(leads)
    details = find_details(text, outside=chosen[0].span) if chosen else ()
    return [_place(lead, chosen[0], text, details, atlas) for lead in chosen]


def follow_places(
    known: Sequence[Place],
    found: Sequence[Place],
    text: str,
    before: str,
    atlas: Atlas,
    *,
    around: Point | None = None,
) -> list[Place]:
    """A session's places after one more text, in which `found` were found.

    `before` is the text before, with what would join the two.
    """
    if before and not (found and found[0].match == "exact"):
        before = before[-200:]
        joined = find_places(before + text, atlas, around=around)
        straddles = joined and joined[0].span[0] < len(before.rstrip()) and joined[0].span[1] > len(before)
        if straddles and (not found or joined[0].point or not found[0].point):
            found = joined
    if not found:
        details = find_details(text)
        return [place.but(details=merged(place.details, details)) for place in known]

    same = next((place for place in known if place.address == found[0].address), None)
    details = merged(same.details if same else find_details(before) if not known else (), found[0].details)
    found = [place.but(details=details) for place in found]
    older = [place.but(rival=False) for place in known if all(place.address != new.address for new in found)]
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


def _unless_denied(lead: Lead, text: str) -> Lead:
    if not _DENIAL.search(text, max(0, lead.span[0] - 30), lead.span[0]):
        return lead
    return lead._replace(merit=lead.merit + _DENIED, note="The caller may be saying that they are not here.")


def _choose(ranked: Iterable[Lead]) -> list[Lead]:
    chosen: list[Lead] = []
    for lead in ranked:
        if all(_may_stand_beside(lead, better) for better in chosen):
            chosen.append(lead)
            if len(chosen) == MOST_PLACES:
                break
    return chosen


def _may_stand_beside(lead: Lead, better: Lead) -> bool:
    if lead.address == better.address and not (lead.fix and better.fix):
        return False
    same_spot = lead.fix and better.fix and lead.fix.point.metres_to(better.fix.point) < _SAME_SPOT_M
    if same_spot and lead.kind == better.kind:
        return False
    if not lead.overlaps(better.span):
        return True
    if lead.kind != better.kind:
        # An address's cross street is worth having too.
        return lead.match == "exact" and lead.span[1] > better.span[1]
    if lead.bent and better.match in ("exact", "interpolated") and better.score - lead.score > _RIVAL_WITHIN:
        return False
    return (lead.fix is not None or better.bent) and better.score - lead.score <= _ALTERNATIVE_WITHIN


def _place(lead: Lead, best: Lead, text: str, details: tuple[str, ...], atlas: Atlas) -> Place:
    typed = text[slice(*lead.span)]
    competes = lead is not best and lead.kind == best.kind and lead.overlaps(best.span)
    return Place(
        text=typed,
        span=lead.span,
        kind=lead.kind,
        address=lead.address,
        details=details,
        match=lead.match,
        note=lead.note or (_BENT if lead.bent or lead.respelt else None),
        rival=competes and best.score - lead.score <= _RIVAL_WITHIN,
        **dict(_on_the_map(lead, atlas)),
    )


def _on_the_map(lead: Lead, atlas: Atlas) -> Iterator[tuple[str, object]]:
    if fix := lead.fix:
        yield from (("lat", round(fix.point.lat, 6)), ("lon", round(fix.point.lon, 6)))
        yield "radius_m", round(fix.radius_m)
        yield from atlas.jurisdictions.of(fix.point, fix.radius_m)._asdict().items()
