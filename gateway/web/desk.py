"""The API's view of the centre as a whole: the profile, the desk and the board."""

from collections.abc import Sequence
from datetime import timedelta

from aiohttp import web
from pydantic import BaseModel, Field

from gateway.directive.shift import ShiftCommand
from gateway.errors import NotFound
from gateway.service.presence import Presence, Seat
from gateway.store.repositories import incidents
from gateway.util.model import Model
from gateway.views.incident import BoardEntry, IncidentReport
from gateway.views.profile import ProfileView, profile_view
from gateway.web.context import USER, path_id, runtime_of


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


def desk_view(presence: Presence, agency: str) -> DeskView:
    return DeskView(
        dispatchers=[seat for seat in presence.seats if seat.agency == agency],
        staffed=sorted({seat.agency for seat in presence.seats if not seat.gone}),
    )


async def profile(request: web.Request) -> CentreView:
    """The presets, type codes, agencies and languages."""
    runtime = runtime_of(request)
    services = Services(
        location=runtime.settings.location_service is not None,
        translator=runtime.settings.translator is not None,
        calls=runtime.settings.places_calls,
    )
    return CentreView(**dict(profile_view(runtime.profile)), services=services)


async def desk(request: web.Request) -> DeskView:
    """Who is logged on."""
    presence = runtime_of(request).presence
    await presence.refresh()
    return desk_view(presence, request[USER].agency)


async def shift(request: web.Request, body: ShiftCommand) -> DeskView:
    """Logs on or off, or sets Not Ready."""
    presence, user = runtime_of(request).presence, request[USER]
    await presence.command(user, body)
    return desk_view(presence, user.agency)


async def board(request: web.Request, query: Hours) -> Board:
    """The latest incidents, and any that waits for CAD."""
    runtime = runtime_of(request)
    return Board(
        incidents=await runtime.queries.board(request[USER], runtime.clock() - timedelta(hours=query.hours))
    )


async def incident(request: web.Request) -> IncidentReport:
    """An incident, by its id or number."""
    return await runtime_of(request).queries.incident(await incident_id(request))


async def incident_id(request: web.Request) -> str:
    found = await runtime_of(request).database.read(incidents.find, request[USER].agency, path_id(request))
    if found is None:
        raise NotFound("no_incident", "Your agency has no such incident.")
    return found
