"""Runs the self-test beside `serve`, or in its place."""

from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager

from aiohttp import web

from gateway.basics.bodies import LARGEST_BODY
from gateway.basics.errors import SetupError
from gateway.cli import options
from gateway.desk.centre import Centre
from gateway.desk.self_test import SelfTest
from gateway.directive.events import TextReceived
from gateway.settings import Setup
from gateway.store.ledger import Commit
from gateway.web import server, webhooks
from gateway.web.context import CENTRE
from gateway.web.endpoint import Endpoint
from gateway.web.errors import as_json


async def run_self_test(setup: Setup, test: SelfTest, seconds: float) -> None:
    async with aclosing(Centre(setup)) as centre, _listening(centre):
        await test.run(centre, seconds)


@asynccontextmanager
async def _listening(centre: Centre) -> AsyncIterator[None]:
    """To carriers only, so that no dispatcher or load balancer takes this for a running gateway."""
    try:
        listener = server.bind(centre.settings.listen)
    except SetupError:
        listener = None
    if listener is None:
        yield  # serve has the address, and passes the status on through the database
        return
    app = web.Application(middlewares=[as_json], client_max_size=LARGEST_BODY)
    app[CENTRE] = centre
    app.router.add_post("/carriers/{name}/messages", webhooks.messages)
    app.router.add_post("/carriers/{name}/status", Endpoint(webhooks.status).handle)
    centre.database.listeners.append(_tell_of_texts)
    runner = web.AppRunner(app, access_log=None)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        yield
    finally:
        await runner.cleanup()


def _tell_of_texts(commit: Commit) -> None:
    records = (record for decision in commit.decisions.values() for record in decision.records)
    if any(isinstance(record.event, TextReceived) for record in records):
        options.warn(
            ["a real text has arrived and is stored; stop this and start text911 serve to answer it"]
        )
