"""Checks places that a caller names against the session's location, boundaries and the phone's position."""

from collections.abc import Iterator

from gateway.directive.session import Location, Session
from gateway.location.place import Place
from gateway.profile.model import Profile
from gateway.util.word_frequency import fold

_SAME_SPOT_M = 15
_METERS_PER_MILE = 1609.344


def as_location(place: Place) -> Location:
    return Location(
        text=place.label, confirmed=False, **place.model_dump(include=set(Location.model_fields) - {"text"})
    )


def places_to_offer(session: Session) -> list[Place]:
    """The best place and its close alternatives, unless a dispatcher has already chosen among them."""
    if not session.new_place:
        return []
    best, *others = session.places
    offered = [best, *(place for place in others if place.rival)]
    too_vague = best.kind == "street" or not best.address
    if too_vague or (session.location and any(_already_covers(session.location, place) for place in offered)):
        return []
    phone = session.phone_location
    return sorted(offered, key=lambda place: bool(phone and phone.disagrees_by(place)))


def location_warnings(location: Location, session: Session, profile: Profile) -> Iterator[str]:
    """Warnings that a dispatcher should see before trusting the location."""
    own = profile.agency_named(session.agency).jurisdictions
    if (
        location.jurisdiction
        and own
        and (agency := profile.agency_for(location.jurisdiction)) != session.agency
    ):
        served = f", the area of {profile.agency_named(agency).name}" if agency else ", outside your area"
        yield f"This is in {location.jurisdiction}{served}."
    if location.near and location.jurisdiction:
        yield f"Close to the boundary with {location.near}: check which side."
    elif location.near:
        yield f"The jurisdiction is uncertain: this location is at the edge of {location.near}."
    if session.phone_location and (meters := session.phone_location.disagrees_by(location)):
        yield f"The phone is about {meters / _METERS_PER_MILE:.1f} miles from here."


def _already_covers(location: Location, place: Place) -> bool:
    text = fold(location.text)
    same_spot = location.point and place.point and location.point.meters_to(place.point) < _SAME_SPOT_M
    same_words = text.startswith((fold(place.address), fold(place.text)))
    return bool(same_spot or same_words) and all(fold(detail.split()[-1]) in text for detail in place.details)
