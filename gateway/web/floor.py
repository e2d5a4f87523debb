"""The API's view of the centre as a whole: the profile, the desk, the board and its health."""

from datetime import timedelta
from typing import Any

from aiohttp import web
from pydantic import BaseModel, Field, TypeAdapter
from sqlalchemy import select

from gateway.basics.errors import NotFound
from gateway.basics.model import Model
from gateway.desk.roster import Roster, Seat
from gateway.directive.shift import ShiftCommand
from gateway.store import incidents
from gateway.store import tables as t
from gateway.views.profile import profile_view
from gateway.web.context import USER, answer, body_of, centre_of, path_id, query_of


class DeskView(Model):
    dispatchers: list[Seat]  # the user's own agency's
    staffed: list[str]  # the agencies with anyone on, so that nobody transfers to an empty desk unawares


class Board(BaseModel):
    hours: int = Field(default=24, ge=1, le=24 * 31)


_SHIFT = TypeAdapter(ShiftCommand)
_BOARD = TypeAdapter(Board)


def desk_view(roster: Roster, agency: str) -> DeskView:
    return DeskView(
        dispatchers=[seat for seat in roster.seats if seat.agency == agency],
        staffed=sorted({seat.agency for seat in roster.seats if not seat.gone}),
    )


async def profile(request: web.Request) -> web.Response:
    centre = centre_of(request)
    services = {
        "location": centre.settings.location_service is not None,
        "translator": centre.settings.translator is not None,
    }
    return answer({**dict(profile_view(centre.profile)), "services": services})


async def desk(request: web.Request) -> web.Response:
    roster = centre_of(request).roster
    await roster.call_the_roll()
    return answer(desk_view(roster, request[USER].agency))


async def shift(request: web.Request) -> web.Response:
    roster, user = centre_of(request).roster, request[USER]
    await roster.command(user, await body_of(request, _SHIFT))
    return answer(desk_view(roster, user.agency))


async def board(request: web.Request) -> web.Response:
    centre = centre_of(request)
    since = centre.clock() - timedelta(hours=query_of(request, _BOARD).hours)
    no_transcripts: dict[str, Any] = {"transcript": True, "linked_calls": {"__all__": {"transcript"}}}
    reports = await centre.archive.board(request[USER], since)
    return answer({"incidents": [report.model_dump(exclude=no_transcripts) for report in reports]})


async def incident(request: web.Request) -> web.Response:
    centre = centre_of(request)
    found = await centre.database.read(incidents.find, request[USER].agency, path_id(request))
    if found is None:
        raise NotFound("no_incident", "Your agency has no such incident.")
    return answer(await centre.archive.incident(found))


async def alive(request: web.Request) -> web.Response:
    return answer({"status": "ok"})


async def ready(request: web.Request) -> web.Response:
    await centre_of(request).database.read(
        lambda connection: connection.scalar(select(t.sessions.c.id).limit(1))
    )
    return answer({"status": "ok"})
