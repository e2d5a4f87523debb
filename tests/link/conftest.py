import asyncio

import pytest

from tests.support.gateway import running_gateway
from tests.support.people import CALLER
from tests.support.tcc import Tcc, link_settings, port_of


class Desk:
    """A gateway with its link open. Background work runs only while a test waits for something."""

    def __init__(self, gateway):
        self._gateway = gateway

    def __getattr__(self, name):
        return getattr(self._gateway, name)

    async def work(self):
        await self.runtime.intake.replay()
        await self.runtime.link_lease.renew()
        await self.runtime.links.store_news()
        await self.runtime.outbox_worker.dispatch_due()

    async def until(self, check):
        async with asyncio.timeout(30):  # not a target: only so that a hang fails
            while not (result := await _awaited(check())):
                await asyncio.sleep(0.01)
                await self.work()
        return result

    async def session_where(self, check, caller=CALLER):
        async def found():
            session = await self.sessions(caller=caller) and await self.latest(caller)
            return session if session and check(session) else None

        return await self.until(found)

    async def answer(self, call, text="help"):
        assert await call.send(text) == 200
        await self.work()
        return await self.do(await self.latest(call.caller), "accept")


async def _awaited(value):
    return await value if asyncio.iscoroutine(value) else value


@pytest.fixture
def link():
    """A test overrides this to change the link's settings."""
    return {}


@pytest.fixture
async def desk(tmp_path, outside, settings, link):
    """The link never looks at which database it has, so these use SQLite. test_nodes.py uses both."""
    carriers = {"esinet": link_settings(**link)}
    async with (
        running_gateway(tmp_path, outside, carriers=carriers, **settings) as gateway,
        gateway.runtime.listening(),
    ):
        yield Desk(gateway)
        await gateway.runtime.outbox_worker.drain()


@pytest.fixture
async def tcc(desk):
    async with Tcc(port_of(desk.runtime.settings.carriers["esinet"].listen)) as tcc:
        yield tcc
