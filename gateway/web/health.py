"""Whether this node is alive, and whether it can do its whole job."""

import asyncio

from aiohttp import web
from sqlalchemy import select

from gateway.basics.errors import NotReady
from gateway.basics.model import Model
from gateway.store import tables as t
from gateway.web.context import centre_of

_PATIENCE_SECONDS = 3


class Health(Model):
    status: str = "ok"


async def alive(request: web.Request) -> Health:
    """The process answers. It takes texts even while the database is down."""
    return Health()


async def ready(request: web.Request) -> Health:
    """The database can be written, the spool is empty, background work runs, and the node is not stopping."""
    centre = centre_of(request)
    if centre.draining:
        raise NotReady("draining", "This node is stopping.")
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            # A lock that takes no row, which a read-only database still refuses.
            await centre.database.write(
                lambda ledger: ledger.sql.execute(select(t.counters).limit(0).with_for_update()).all()
            )
    except TimeoutError:
        raise NotReady("database_down", "The database is not answering.") from None
    if centre.spool or centre.spool.damaged:
        raise NotReady("spooled_texts", "Texts in the spool are not in the database yet.")
    if failing := [each.name for each in centre.rounds if each.failing]:
        raise NotReady("background_work", f"This is failing: {', '.join(failing)}. The log says why.")
    return Health()
