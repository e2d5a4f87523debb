"""Runs a released commit and today's code in turn, with every service enabled, and compares them."""

import asyncio
import subprocess
import sys
import time
from contextlib import contextmanager
from statistics import median
from tempfile import TemporaryDirectory

import click
from benchmarks import baseline_server, gateway_process, latency, load_generator
from benchmarks.measurements import percentile, show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

from tests.support.crowd import Text
from tests.support.process import ROOT, TEXT911

# Only the gateway's reading of the last text spells its address this way.
_LAST_WORDS, _LAST_PLACE = "im at 2516 tenth avenue", "2516 10th Ave"
_WARM_UP_TEXTS = 700  # long enough for the worker process to start
_MEASURES = (
    ("texts stored per second", "/s", "at least 1.5"),
    ("  against the bare handler, in thousandths", "", ""),
    ("from the first text until every place is on the panel", "s", "at most 0.5"),
    ("until all the background work is done", "s", ""),
    ("webhook to the panels, median", "ms", ""),
    ("  p99", "ms", "at most 0.5"),
)


@click.command(help=__doc__)
@click.option("--against", default="2ed920e", metavar="COMMIT")
@click.option("--texts", default=4000, help="Texts in the flood, ten per session.")
@click.option("--paced-texts", default=3000, help="Texts that are timed to the panels.")
@click.option("--rounds", default=3)
@latency.panels_option
@latency.rate_option
@gateway_process.database_option
def measure(against, texts, paced_texts, rounds, panels, rate, kinds):
    with _program_at(against) as released, baseline_server.running() as baseline:
        for _, new_database in gateway_process.databases(kinds):

            def run(program, new_database=new_database):
                with gateway_process.running(new_database(), program=program) as gateway:
                    flooded = asyncio.run(_flood(gateway, baseline, texts))
                with gateway_process.running(new_database(), program=program) as gateway:
                    shown = asyncio.run(
                        latency.time_panels(gateway, paced_texts, panels, rate, _WARM_UP_TEXTS)
                    ).shown
                return *flooded, median(shown), percentile(shown, 0.99)

            old, new = zip(*((run(released), run(TEXT911)) for _ in range(rounds)), strict=True)
            for at, (what, unit, target) in enumerate(_MEASURES):
                before, now = (median(each[at] for each in runs) for runs in (old, new))
                show(f"{what}, median of {rounds} rounds", now, unit)
                show(f"    against {before:,.2f} for {against}", now / before, "×", target)


@contextmanager
def _program_at(commit):
    """That commit's `text911` command, run with today's libraries."""
    with TemporaryDirectory(prefix="text911-") as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield ["env", f"PYTHONPATH={folder}", sys.executable, "-m", "gateway"]


async def _flood(gateway, baseline, how_many):
    callers, node = Callers(), gateway.nodes[0]
    async with watching(node, awaited=_LAST_PLACE) as (_, [panel]):
        await latency.time_texts(gateway, [panel], callers.texts(_WARM_UP_TEXTS), rate=100)
        *texts, last = callers.texts(how_many)
        requests = [load_generator.request(each) for each in (*texts, Text(last.caller, _LAST_WORDS))]
        started = time.perf_counter()
        stored_rate = await load_generator.flood(node.url, requests)
        await gateway.catch_up(gateway_process.UNANALYZED)
        await panel.saw_awaited.wait()
        placed = time.perf_counter() - started
        await gateway.catch_up()
        done = time.perf_counter() - started
    return stored_rate, 1000 * stored_rate / await load_generator.flood(baseline, requests * 5), placed, done
