"""The routes that read CAD incidents."""

from datetime import timedelta

from aiohttp import web
from pydantic import BaseModel, Field

from gateway.errors import NotFound
from gateway.store.repositories import incidents
from gateway.views.incident import Board, IncidentReport
from gateway.web.context import USER, path_id, runtime_of


class Hours(BaseModel):
    hours: int = Field(default=24, ge=1, le=24 * 31)


async def board(request: web.Request, query: Hours) -> Board:
    """Recent incidents, and any that are waiting for CAD."""
    runtime = runtime_of(request)
    return await runtime.queries.board(request[USER], runtime.clock() - timedelta(hours=query.hours))


async def incident(request: web.Request) -> IncidentReport:
    """An incident, by its id or number."""
    return await runtime_of(request).queries.incident(await incident_id(request))


async def incident_id(request: web.Request) -> str:
    found = await runtime_of(request).database.read(incidents.find, request[USER].agency, path_id(request))
    if found is None:
        raise NotFound("no_incident", "Your agency has no such incident.")
    return found
