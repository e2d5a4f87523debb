"""The location: noted, read back, and verified only by a dispatcher."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.session import Location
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
        turn.say("read_back")


def confirm_location(turn: Turn, command: c.ConfirmLocation) -> None:
    turn.pull_for_dispatcher(Trigger.CONFIRM_LOCATION)
    _record(turn, command, confirmed=True)


def _record(turn: Turn, place: c.Place, *, confirmed: bool) -> None:
    location = Location(
        text=place.text, confirmed=confirmed, lat=place.lat, lon=place.lon, jurisdiction=place.jurisdiction
    )
    turn.record(e.LocationSet(location=location))
