"""Puts the parts together, and keeps the background work going."""

import asyncio
import logging
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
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
from gateway.desk.copier import Copier, signer_of_nodes
from gateway.desk.courier import TRY_SECONDS, Courier
from gateway.desk.desk import Desk
from gateway.desk.errands.alerts import ToAlerts
from gateway.desk.errands.cad import ToCad
from gateway.desk.errands.calls import ToTelephone
from gateway.desk.errands.carrier import ToCarrier
from gateway.desk.errands.location import ToLocationService
from gateway.desk.errands.peer import ToPeer
from gateway.desk.errands.translator import ToTranslator
from gateway.desk.intake import Intake
from gateway.desk.liaison import Liaison
from gateway.desk.map_room import MapRoom
from gateway.desk.recovery import Recovery
from gateway.desk.roster import Roster
from gateway.desk.rounds import Round
from gateway.desk.sign_ins import SignIns
from gateway.desk.studier import Studier
from gateway.desk.timekeeper import run_timers
from gateway.desk.traffic import Traffic
from gateway.directive.events import AlarmRaised
from gateway.directive.session import Alarm
from gateway.reading.reader import reader_for
from gateway.settings import Setup
from gateway.store.ledger import Commit
from gateway.store.parcels import Destination
from gateway.store.spool import Spool

log = logging.getLogger(__name__)

_SUBSCRIBERS_HEAD_START = timedelta(seconds=1)


class Centre:
    def __init__(self, setup: Setup, clock: Clock = utc_now) -> None:
        """Creates or migrates the database. Nothing is delivered and no timer runs until `at_work`."""
        self.settings = settings = setup.settings
        self.profile = setup.profile
        self.clock = clock
        self.database = setup.open_database()
        self.database.listeners.append(self._note_alarms)
        self.alarms: Counter[Alarm] = Counter()
        self.spool = Spool(settings.spool)
        self.traffic = traffic = Traffic()
        self.draining = False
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
        self.studier = Studier(self.database, self.map_room, clerk, traffic, clock)
        self.desk = Desk(settings, self.database, self.map_room, clerk, clock)
        self.intake = Intake(self.desk, self.database, self.spool, traffic, clock)
        self.recovery = Recovery(self.carriers, self.database, self.desk, clock)
        self.liaison = Liaison(self.database, clerk, clock)
        self.roster = Roster(self.database, clerk, clock)
        self.auditor = Auditor(self.database, traffic, clock)
        self.accounts = Accounts(self.database, self.profile)
        self.sign_ins = SignIns(settings, self.database, clock)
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
            self._head_start,
            traffic,
            clock,
        )
        self.node_signer = signer_of_nodes(settings.secret_key)
        self.copiers = [Copier(each, self.spool, self.node_signer, self.http) for each in settings.nodes]
        self.rounds = (
            Round("delivery", self.courier.set_out, self.courier.work_waiting, rest=1),
            Round("spool", self.intake.replay),
            *(Round("copying the spool", each.copy) for each in self.copiers),
            Round("study", self.studier.study, self.studier.work_waiting, rest=2),
            Round("map", self.map_room.refresh),
            Round("filing", self.auditor.file, rest=20),
            Round("roll call", self.roster.call_the_roll),
            Round("timers", self.run_timers),
        )

    @asynccontextmanager
    async def at_work(self) -> AsyncIterator[None]:
        stopping = asyncio.Event()
        tasks = [asyncio.create_task(each.keep_doing(self.traffic, stopping)) for each in self.rounds]
        try:
            async with self.recovery.at_work():
                yield
        finally:
            # Not cancelled: a parcel claimed and then dropped would be reported as maybe sent.
            stopping.set()
            await asyncio.gather(*tasks)
            await self.courier.come_home()
            if self.spool:
                log.warning("%d texts stay in the spool until this node is started again", len(self.spool))

    async def aclose(self) -> None:
        await self.auditor.aclose()
        await self.http.aclose()
        await self.database.aclose()
        self.map_room.close()

    def _head_start(self, destination: Destination) -> timedelta:
        """A CAD that subscribes does so to one node, which may be another."""
        elsewhere = destination == "cad" and self.database.news and self.cad and not self.cad.reachable
        return _SUBSCRIBERS_HEAD_START if elsewhere else timedelta()

    def _note_alarms(self, commit: Commit) -> None:
        for session_id, decision in commit.decisions.items():
            for record in decision.records:
                if isinstance(record.event, AlarmRaised):
                    self.alarms[record.event.alarm] += 1
                    log.warning("Alarm %s in session %s", record.event.alarm, session_id)


def _http_client() -> httpx.AsyncClient:
    return httpx.AsyncClient(
        timeout=httpx.Timeout(TRY_SECONDS, connect=3, pool=3),
        # Servers drop idle connections, and a text sent down a dropped one has to be reported as unknown.
        limits=httpx.Limits(max_connections=None, keepalive_expiry=2),
        # The environment's proxy is for the outside world.
        mounts={f"all://{host}": None for host in ("127.0.0.1", "localhost", "[::1]")},
    )
