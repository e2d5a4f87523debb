"""The API's view of the centre as a whole: the profile, the desk and the board."""

from collections.abc import Sequence
from datetime import timedelta

from aiohttp import web
from pydantic import BaseModel, Field

from gateway.basics.errors import NotFound
from gateway.basics.model import Model
from gateway.desk.roster import Roster, Seat
from gateway.directive.shift import ShiftCommand
from gateway.store import incidents
from gateway.views.incident import BoardEntry, IncidentReport
from gateway.views.profile import ProfileView, profile_view
from gateway.web.context import USER, centre_of, path_id


class DeskView(Model):
    dispatchers: list[Seat]  # the user's own agency's
    staffed: list[str]  # the agencies with anyone on, so that nobody transfers to an empty desk unawares


class Services(Model):
    """What the settings have switched on."""

    location: bool
    translator: bool
    calls: bool


class CentreView(ProfileView):
    services: Services


class Hours(BaseModel):
    hours: int = Field(default=24, ge=1, le=24 * 31)


class Board(Model):
    incidents: Sequence[BoardEntry]


def desk_view(roster: Roster, agency: str) -> DeskView:
    return DeskView(
        dispatchers=[seat for seat in roster.seats if seat.agency == agency],
        staffed=sorted({seat.agency for seat in roster.seats if not seat.gone}),
    )


async def profile(request: web.Request) -> CentreView:
    """The presets, type codes, agencies and languages."""
    centre = centre_of(request)
    services = Services(
        location=centre.settings.location_service is not None,
        translator=centre.settings.translator is not None,
        calls=centre.settings.places_calls,
    )
    return CentreView(**dict(profile_view(centre.profile)), services=services)


async def desk(request: web.Request) -> DeskView:
    """Who is logged on."""
    roster = centre_of(request).roster
    await roster.call_the_roll()
    return desk_view(roster, request[USER].agency)


async def shift(request: web.Request, body: ShiftCommand) -> DeskView:
    """Logs on or off, or sets Not Ready."""
    roster, user = centre_of(request).roster, request[USER]
    await roster.command(user, body)
    return desk_view(roster, user.agency)


async def board(request: web.Request, query: Hours) -> Board:
    """The latest incidents, and any that waits for CAD."""
    centre = centre_of(request)
    return Board(
        incidents=await centre.archive.board(request[USER], centre.clock() - timedelta(hours=query.hours))
    )


async def incident(request: web.Request) -> IncidentReport:
    """An incident, by its id or number."""
    return await centre_of(request).archive.incident(await incident_id(request))


async def incident_id(request: web.Request) -> str:
    found = await centre_of(request).database.read(incidents.find, request[USER].agency, path_id(request))
    if found is None:
        raise NotFound("no_incident", "Your agency has no such incident.")
    return found
