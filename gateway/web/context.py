"""Helpers for handlers: the runtime, the current user, the access log and JSON responses."""

from typing import Any

from aiohttp import web
from pydantic_core import to_json

from gateway.directive.actors import Actor
from gateway.runtime import Runtime
from gateway.store.repositories import access_log
from gateway.util.text import storable

RUNTIME = web.AppKey("runtime", Runtime)
USER = web.RequestKey("user", Actor)
API_TOKEN_ID = web.RequestKey("API token's id", str)


def runtime_of(request: web.Request) -> Runtime:
    return request.app[RUNTIME]


def path_id(request: web.Request) -> str:
    return storable(request.match_info["id"])


async def log_access(request: web.Request, action: str, subject: str | None, detail: str) -> None:
    runtime = runtime_of(request)
    if API_TOKEN_ID in request:  # whoever holds the token may not be its user
        detail = f"[API token {request[API_TOKEN_ID]}] {detail}".strip()
    await runtime.database.write(
        lambda uow: access_log.add(uow, request[USER], action, subject, storable(detail), runtime.clock())
    )


def json_response(body: Any, status: int = 200) -> web.Response:
    return web.Response(body=to_json(body), status=status, content_type="application/json")
