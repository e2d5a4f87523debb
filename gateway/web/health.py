"""The liveness and readiness checks."""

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
    """Liveness: the process responds. It accepts texts even while the database is down."""
    return Health()


async def ready(request: web.Request) -> Health:
    """The database is writable, the spool is empty, background tasks run, and the node is not stopping."""
    runtime = runtime_of(request)
    if runtime.draining:
        raise NotReady("draining", "This node is stopping.")
    try:
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            # This locks no rows, but a read-only database still rejects it.
            await runtime.database.write(
                lambda uow: uow.sql.execute(select(t.counters).limit(0).with_for_update()).all()
            )
    except TimeoutError:
        raise NotReady("database_down", "The database is not responding.") from None
    if runtime.spool or runtime.spool.damaged:
        raise NotReady("spooled_texts", "Texts in the spool are not in the database yet.")
    if failing := [name for name, failing in runtime.task_failures.items() if failing]:
        raise NotReady("background_work", f"Failing tasks: {', '.join(failing)}. See the log.")
    return Health()
