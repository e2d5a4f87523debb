"""A session's location for CAD, and the same with suggestions and warnings for a dispatcher."""

from gateway.directive.caller_facts import Sighting
from gateway.directive.location_checks import as_location, best_location, location_warnings
from gateway.directive.session import Gps, GpsTrouble, Location, Lookup, Session
from gateway.location.place import CarrierLocation, Located, Place
from gateway.profile.model import Profile


class LocationView(Located):
    text: str | None = None
    confirmed: bool = False
    jurisdiction: str | None = None
    near: str | None = None
    disputed: bool = False  # the caller says that it is wrong
    trail: tuple[Sighting, ...] = ()  # where a moving caller has been, oldest first
    carrier: CarrierLocation | None = None
    lookup: Lookup = Lookup()
    gps: Gps | None = None


class Suggestion(Place):
    warnings: tuple[str, ...]


class Whereabouts(LocationView):
    warnings: tuple[str, ...]
    suggestions: list[Suggestion]
    gps_trouble: GpsTrouble | None = None


def location_for_cad(session: Session) -> LocationView:
    """The best place known, even if no dispatcher has entered it yet."""
    return _view(best_location(session), session)


def location_with_suggestions(session: Session, profile: Profile) -> Whereabouts:
    return Whereabouts(
        **vars(_view(session.location, session)),
        warnings=tuple(location_warnings(session.location, session, profile)) if session.location else (),
        suggestions=[_suggestion(place, session, profile) for place in session.places],
        gps_trouble=session.gps_trouble,
    )


def _view(location: Location | None, session: Session) -> LocationView:
    return LocationView(
        **(vars(location) if location else {}),
        disputed=location is not None and location.text in session.disputed,
        trail=session.trail if session.moving else (),
        carrier=session.carrier_location,
        lookup=session.lookup,
        gps=session.gps,
    )


def _suggestion(place: Place, session: Session, profile: Profile) -> Suggestion:
    warnings = (place.doubt, *location_warnings(as_location(place), session, profile))
    return Suggestion(**vars(place), warnings=tuple(filter(None, warnings)))
