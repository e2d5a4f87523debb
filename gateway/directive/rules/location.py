"""The location: noted, read back, and verified only by a dispatcher."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.reports import LookupReport
from gateway.directive.session import Location, Session
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn


def set_location(turn: Turn, command: c.SetLocation) -> None:
    turn.pull_for_dispatcher(Trigger.SEND if command.read_back else Trigger.WORK)
    if turn.session.verified:
        raise turn.refusal(
            "location_verified",
            "verify_location",
            "The location is verified. Confirm the new one to correct it.",
        )
    _record(turn, command, confirmed=False)
    if command.read_back:
        turn.say(read_back_wording(turn.session))


def confirm_location(turn: Turn, command: c.ConfirmLocation) -> None:
    turn.pull_for_dispatcher(Trigger.CONFIRM_LOCATION)
    _record(turn, command, confirmed=True)


def read_back_wording(session: Session) -> str:
    """As our first message, it must also say who is texting."""
    return "read_back" if session.greeted else "greeting_read_back"


def rebid(turn: Turn, command: c.Rebid) -> None:
    turn.pull_for_agency(Trigger.ANNOTATE)
    if not turn.session.lookup.pending:
        turn.record(e.RebidRequested())


def note_lookup(turn: Turn, report: LookupReport) -> None:
    turn.record(e.NumberLookedUp(location=report.location, trouble=report.trouble))


def _record(turn: Turn, place: c.Place, *, confirmed: bool) -> None:
    given = place.model_dump(include=set(Location.model_fields), exclude_none=True)
    standing = turn.session.location
    # The same words again keep their pin and their jurisdiction.
    kept = dict(standing) if standing and standing.text == place.text and place.lat is None else {}
    turn.record(e.LocationSet(location=Location.model_validate(kept | given | {"confirmed": confirmed})))
