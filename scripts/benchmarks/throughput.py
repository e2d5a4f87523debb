"""Measures signed texts stored per second with every service enabled, against a bare aiohttp handler."""

import asyncio
import time
from collections import Counter
from statistics import median

import click
from benchmarks import baseline_server, gateway_process, load_generator
from benchmarks.measurements import show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

from tests.support.people import DAY

_TARGETS = {"sqlite": "at least 0.16", "postgresql": "at least 0.12"}
_WARM_UP_TEXTS = 100
_BARE_REPEATS = 5  # so that the baseline's round takes about as long as the gateway's


@click.command(help=__doc__)
@click.option("--texts", default=4000, help="Texts per round, ten per session.")
@click.option("--new-callers", default=1200, help="New callers per round, one text each.")
@click.option("--rounds", default=3)
@gateway_process.database_option
def measure(texts, new_callers, rounds, kinds):
    for kind, new_database in gateway_process.databases(kinds):
        for case, how_many, per_session, target in (
            ("ten texts per session", texts, 10, _TARGETS[kind]),
            ("every caller new", new_callers, 1, ""),
        ):
            callers = Callers()
            batches = [callers.texts(size, per_session) for size in (_WARM_UP_TEXTS, *[how_many] * rounds)]
            with gateway_process.running(new_database()) as gateway, baseline_server.running() as baseline:
                asyncio.run(_compare(gateway, baseline, batches, case, target))


async def _compare(gateway, baseline, batches, case, target):
    async with watching(gateway.nodes[0]) as (client, [panel]):
        _, *rounds = [await _round(gateway, baseline, panel, texts) for texts in batches]
        sessions = await client.sessions(DAY)
    stored = Counter(
        (each["caller"], message["text"])
        for each in sessions
        for message in each["messages"]
        if message["direction"] == "in"
    )
    sent = Counter((text.caller, text.words) for texts in batches for text in texts)
    assert stored == sent, (
        f"{(sent - stored).total()} texts are lost, and {(stored - sent).total()} duplicated"
    )

    rates, lags, bare_rates, cpu_shares = zip(*rounds, strict=True)
    ratios = [ours / theirs for ours, theirs in zip(rates, bare_rates, strict=True)]
    show(f"{case}: texts stored, median of {len(rounds)} rounds", median(rates), "/s")
    show("  the bare handler", median(bare_rates), "/s")
    show(f"  the ratio, from {min(ratios):.3f} to {max(ratios):.3f}", median(ratios), "×", target, places=3)
    show(f"  background work left after a round of {len(batches[-1]):,}", median(lags), "s")
    show("  the load generator's use of a core, against the bare handler", median(cpu_shares) * 100, "%")
    show("  times that the panel was dropped", panel.connections - 1, "", places=0)
    show("  texts acknowledged, and each found stored once", sent.total(), "", places=0)


async def _round(gateway, baseline, panel, texts):
    requests = [load_generator.request(text) for text in texts]
    rate = await load_generator.flood(gateway.nodes[0].url, requests)
    flooded = time.perf_counter()
    for text in texts:
        await panel.when_shown(text)
    await gateway.catch_up()
    started, cpu_started = time.perf_counter(), time.process_time()
    bare_rate = await load_generator.flood(baseline, requests * _BARE_REPEATS)
    cpu_share = (time.process_time() - cpu_started) / (time.perf_counter() - started)
    return rate, started - flooded, bare_rate, cpu_share
