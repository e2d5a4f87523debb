"""Whether this node is well."""

from aiohttp import web
from sqlalchemy import select

from gateway.store import tables as t
from gateway.web.context import centre_of


async def alive(request: web.Request) -> dict[str, str]:
    """The process answers."""
    return {"status": "ok"}


async def ready(request: web.Request) -> dict[str, str]:
    """The database answers."""
    await centre_of(request).database.read(
        lambda connection: connection.scalar(select(t.sessions.c.id).limit(1))
    )
    return {"status": "ok"}
