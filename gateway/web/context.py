"""What every handler needs: the centre, the user, and the access log."""

from typing import Any

from aiohttp import web
from pydantic_core import to_json

from gateway.basics.text import storable
from gateway.desk.centre import Centre
from gateway.directive.actors import Actor
from gateway.store import access_log

CENTRE = web.AppKey("centre", Centre)
USER = web.RequestKey("user", Actor)


def centre_of(request: web.Request) -> Centre:
    return request.app[CENTRE]


def path_id(request: web.Request) -> str:
    return storable(request.match_info["id"])


async def log_access(request: web.Request, action: str, subject: str | None, detail: str) -> None:
    centre = centre_of(request)
    await centre.database.write(
        lambda ledger: access_log.add(
            ledger, request[USER], action, subject, storable(detail), centre.clock()
        )
    )


def answer(body: Any, status: int = 200) -> web.Response:
    return web.Response(body=to_json(body), status=status, content_type="application/json")
