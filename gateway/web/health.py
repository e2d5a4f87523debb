"""Whether this node is alive, and whether it can do its whole job."""

import asyncio

from aiohttp import web
from sqlalchemy import select

from gateway.errors import NotReady
from gateway.store import tables as t
from gateway.util.model import Model
from gateway.web.context import runtime_of

_TIMEOUT_SECONDS = 3


class Health(Model):
    status: str = "ok"


async def alive(request: web.Request) -> Health:
    """The process answers. It takes texts even while the database is down."""
    return Health()


async def ready(request: web.Request) -> Health:
    """The database can be written, the spool is empty, background work runs, and the node is not stopping."""
    runtime = runtime_of(request)
    if runtime.draining:
        raise NotReady("draining", "This node is stopping.")
    try:
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            # A lock that takes no row, which a read-only database still refuses.
            await runtime.database.write(
                lambda uow: uow.sql.execute(select(t.counters).limit(0).with_for_update()).all()
            )
    except TimeoutError:
        raise NotReady("database_down", "The database is not answering.") from None
    if runtime.spool or runtime.spool.damaged:
        raise NotReady("spooled_texts", "Texts in the spool are not in the database yet.")
    if failing := [each.name for each in runtime.tasks if each.failing]:
        raise NotReady("background_work", f"This is failing: {', '.join(failing)}. The log says why.")
    return Health()
