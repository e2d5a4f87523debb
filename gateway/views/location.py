"""A session's location for CAD, and the same with suggestions and warnings for a dispatcher."""

from gateway.directive.location_checks import as_location, location_warnings
from gateway.directive.session import Lookup, Session
from gateway.location.place import CarrierLocation, Located, Place
from gateway.profile.model import Profile


class LocationView(Located):
    text: str | None = None
    confirmed: bool = False
    jurisdiction: str | None = None
    near: str | None = None
    carrier: CarrierLocation | None = None
    lookup: Lookup = Lookup()


class Suggestion(Place):
    warnings: tuple[str, ...]


class Whereabouts(LocationView):
    warnings: tuple[str, ...]
    suggestions: list[Suggestion]


def location_view(session: Session) -> LocationView:
    return LocationView(
        **(vars(session.location) if session.location else {}),
        carrier=session.carrier_location,
        lookup=session.lookup,
    )


def location_with_suggestions(session: Session, profile: Profile) -> Whereabouts:
    return Whereabouts(
        **vars(location_view(session)),
        warnings=tuple(location_warnings(session.location, session, profile)) if session.location else (),
        suggestions=[_suggestion(place, session, profile) for place in session.places],
    )


def _suggestion(place: Place, session: Session, profile: Profile) -> Suggestion:
    warnings = (place.doubt, *location_warnings(as_location(place), session, profile))
    return Suggestion(**vars(place), warnings=tuple(filter(None, warnings)))
