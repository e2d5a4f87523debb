"""Puts the parts together, and keeps the background work going."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial

import httpx

from gateway.basics.clock import Clock, utc_now
from gateway.cad.cad import Cad
from gateway.cad.eido.notifier import EidoCad
from gateway.carriers.carrier import Carrier, PlacesCalls
from gateway.carriers.peer import Peer
from gateway.desk.accounts import Accounts
from gateway.desk.archive import Archive
from gateway.desk.auditor import Auditor
from gateway.desk.clerk import Clerk
from gateway.desk.courier import TRY_SECONDS, Courier
from gateway.desk.desk import Desk
from gateway.desk.errands.alerts import ToAlerts
from gateway.desk.errands.cad import ToCad
from gateway.desk.errands.calls import ToTelephone
from gateway.desk.errands.carrier import ToCarrier
from gateway.desk.errands.location import ToLocationService
from gateway.desk.errands.peer import ToPeer
from gateway.desk.errands.translator import ToTranslator
from gateway.desk.liaison import Liaison
from gateway.desk.map_room import MapRoom
from gateway.desk.recovery import Recovery
from gateway.desk.roster import Roster
from gateway.desk.studier import Studier
from gateway.desk.timekeeper import run_timers
from gateway.reading.reader import reader_for
from gateway.settings import Setup
from gateway.store.database import DatabaseDown

log = logging.getLogger(__name__)

_ROUND_SECONDS = 0.25


class Centre:
    def __init__(self, setup: Setup, clock: Clock = utc_now) -> None:
        """Creates or migrates the database. Nothing is delivered and no timer runs until `at_work`."""
        self.settings = settings = setup.settings
        self.profile = setup.profile
        self.clock = clock
        self.database = setup.open_database()
        reader_for(self.profile)
        self.http = _http_client()
        self.carriers: dict[str, Carrier] = {
            name: carrier.connect(f"{settings.public_url}/carriers/{name}", self.http)
            for name, carrier in settings.carriers.items()
        }
        self.peers = {name: Peer(peer, self.http) for name, peer in settings.peers.items()}
        telephones = {name: each for name, each in self.carriers.items() if isinstance(each, PlacesCalls)}
        self.archive = Archive(self.database, self.profile)
        self.cad: Cad | None = (
            EidoCad(self.archive, self.profile, settings.public_url, clock)
            if settings.cad.kind == "eido"
            else settings.cad.connect(self.http)
        )
        clerk = Clerk(
            self.profile,
            builtin_cad=self.cad is None,
            alerts=settings.alerts is not None,
            location_service=settings.location_service is not None,
            translator=settings.translator is not None,
        )
        self.map_room = MapRoom(self.database)
        self.studier = Studier(self.database, self.map_room, clerk, clock)
        self.desk = Desk(settings, self.database, self.map_room, clerk, clock)
        self.recovery = Recovery(self.carriers, self.database, self.desk, clock)
        self.liaison = Liaison(self.database, clerk, clock)
        self.roster = Roster(self.database, clerk, clock)
        self.auditor = Auditor(self.database, clock)
        self.accounts = Accounts(self.database, self.profile, clock)
        self.run_timers = partial(run_timers, self.database, clerk, clock)
        self.courier = Courier(
            self.database,
            {
                "carrier": ToCarrier(self.carriers, clerk, clock),
                "calls": ToTelephone(telephones, clerk, clock),
                "peer": ToPeer(self.peers, settings.public_url, self.archive, clerk, clock),
                "cad": ToCad(self.cad, self.archive, clerk, clock),
                "alerts": ToAlerts(settings.alerts, self.http, clock),
                "location": ToLocationService(settings.location_service, self.http, clerk, clock),
                "translator": ToTranslator(
                    settings.translator, self.http, self.archive, self.map_room, clerk, clock
                ),
            },
            clock,
        )

    @asynccontextmanager
    async def at_work(self) -> AsyncIterator[None]:
        stopping = asyncio.Event()
        rounds = (
            (self.courier.set_out, self.courier.work_waiting),
            (self.studier.study, self.studier.work_waiting),
            (self.map_room.refresh, asyncio.Event()),
            (self.auditor.file, asyncio.Event()),
            (self.roster.call_the_roll, asyncio.Event()),
            (self.run_timers, asyncio.Event()),
        )
        tasks = [asyncio.create_task(_keep_doing(work, wake, stopping)) for work, wake in rounds]
        try:
            async with self.recovery.at_work():
                yield
        finally:
            # Not cancelled: a parcel claimed and then dropped would be reported as maybe sent.
            stopping.set()
            await asyncio.gather(*tasks)
            await self.courier.come_home()

    async def aclose(self) -> None:
        await self.auditor.aclose()
        await self.http.aclose()
        await self.database.aclose()
        self.map_room.close()


async def _keep_doing(
    work: Callable[[], Awaitable[object]], wake: asyncio.Event, stopping: asyncio.Event
) -> None:
    failing = False
    while not stopping.is_set():
        wake.clear()
        try:
            await work()
            failing = False
        except Exception as error:
            if not failing:
                log.error(
                    "Background work is failing: %s", error, exc_info=not isinstance(error, DatabaseDown)
                )
            failing = True
        with suppress(TimeoutError):
            await asyncio.wait_for(wake.wait(), _ROUND_SECONDS)


def _http_client() -> httpx.AsyncClient:
    return httpx.AsyncClient(
        timeout=httpx.Timeout(TRY_SECONDS, connect=3, pool=3),
        # Servers drop idle connections, and a text sent down a dropped one has to be reported as unknown.
        limits=httpx.Limits(max_connections=None, keepalive_expiry=2),
        # The environment's proxy is for the outside world.
        mounts={f"all://{host}": None for host in ("127.0.0.1", "localhost", "[::1]")},
    )
