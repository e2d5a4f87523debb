"""One run: load and faults together, then healing, then the verdict."""

import asyncio
import sys
import time
from collections import Counter
from contextlib import suppress
from random import Random
from typing import NamedTuple

from faults import checks
from faults.cluster import Cluster
from faults.injector import FaultInjector
from faults.stand_ins import Cad, Carrier
from faults.traffic import REPLIES, TEXTS, Traffic

from tests.support.carriers import SECRET
from tests.support.client import Client
from tests.support.gateway import SECRET_KEY
from tests.support.people import DAY, NIGHT, PASSWORD
from tests.support.process import installations

_TRICKLE_CALLS_A_SECOND = 2


class Plan(NamedTuple):
    texts: int
    call_length: int
    faults: int
    seed: int
    nodes: int
    fault_seconds: float
    load_seconds: float
    settle_seconds: float


class Report(NamedTuple):
    faults: dict
    totals: dict
    take_overs: list
    breaches: dict


def run(plan, server):
    """On the PostgreSQL `server`, or without one on SQLite."""
    with installations(plan.nodes) as nodes:
        return asyncio.run(_run(plan, nodes, server))


async def _run(plan, nodes, server):
    with Carrier() as carrier, Cad() as cad:
        cluster = Cluster(nodes, server, carrier.url, cad.url)
        async with Client([node.url for node in nodes], patience=plan.settle_seconds) as client:
            for dispatcher in (DAY, NIGHT):
                await client.headers(dispatcher)
            traffic = Traffic(client, plan.texts, plan.call_length, Random(plan.seed))
            injector = FaultInjector(cluster, carrier, cad, traffic, plan.fault_seconds, Random(plan.seed))
            reporting = asyncio.create_task(traffic.report_statuses(carrier.unreported))

            def compare(sessions):
                return checks.compare(traffic.promises, sessions, carrier.received, cad.received)

            started = time.monotonic()
            deadline = asyncio.get_running_loop().time() + plan.load_seconds
            await _rage(plan, traffic, injector, cluster, deadline)
            carrier.healed.set()
            cad.healed.set()
            await _finish(traffic, deadline)
            loaded = time.monotonic()
            sessions = await _settle(client, traffic, compare, plan.settle_seconds)
            reporting.cancel()
            breaches = compare(sessions)
        await cluster.revive()  # to count any that has died since

    promises = traffic.promises
    secrets = [SECRET.removeprefix("whsec_"), SECRET_KEY, PASSWORD, *client.tokens.values()]
    statuses = Counter(message["status"] for each in sessions for message in each["messages"])
    totals = {
        "texts acknowledged": len(promises.texts),
        "sessions": len(sessions),
        "incidents acknowledged": len(promises.incidents),
        "replies that the carrier took": len(carrier.received),
        "replies shown as failed": statuses["failed"],
        "replies shown as unknown": statuses["unknown"],
        "requests tried again": client.retries,
        "seconds of load": round(loaded - started),
        "seconds to settle and read it all back": round(time.monotonic() - loaded),
    }
    breaches |= {
        "replies and incidents still queued": checks.still_queued(sessions),
        "requests refused or never answered": promises.unfinished,
        "nodes that died by themselves": cluster.deaths,
        "complaints from audit verify": checks.complaints(cluster.verify()),
        **checks.leaks(cluster.logs(), TEXTS + REPLIES, secrets),
        "faults that struck nothing": injector.missed,
    }
    faults = {name: injector.struck[name] for name in injector.kinds}
    return Report(faults, totals, injector.take_overs, breaches)


async def _rage(plan, traffic, injector, cluster, deadline):
    rounds = list(injector.rounds(plan.faults))
    for number, names in enumerate(rounds):
        if asyncio.get_running_loop().time() > deadline:
            injector.missed += names
            continue
        print(f"{time.strftime('%X')} {traffic.left:9,} texts to go: {'; '.join(names)}", file=sys.stderr)
        # Never cancelled, so that each mends what it broke.
        striking = asyncio.gather(*map(injector.strike, names))
        with suppress(TimeoutError):
            async with asyncio.timeout_at(deadline):
                # Two shares are kept back, so that a fault that runs long still meets some traffic.
                await traffic.send(traffic.left // (len(rounds) - number + 2), plan.fault_seconds)
                while not striking.done():
                    await traffic.send(1, 1 / plan.call_length / _TRICKLE_CALLS_A_SECOND)
        await striking
        await cluster.revive()


async def _finish(traffic, deadline):
    try:
        async with asyncio.timeout_at(deadline):
            await traffic.send(traffic.left, 0)
            await traffic.finish()
    except TimeoutError:
        traffic.give_up()


async def _settle(client, traffic, compare, seconds):
    """The sessions, once all is well and has stopped changing, or else as they are when time is up."""
    sessions, deadline = await client.sessions(DAY), time.monotonic() + seconds
    while time.monotonic() < deadline:
        await asyncio.sleep(0.5)
        await traffic.finish()  # the statuses of late replies
        before, sessions = sessions, await client.sessions(DAY, known=sessions)
        if sessions == before and not checks.still_queued(sessions) and not any(compare(sessions).values()):
            break
    return sessions
