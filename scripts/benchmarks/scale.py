"""Measures whether texts get slower in a database ten times as large, or late in a long session."""

import asyncio
from functools import partial
from itertools import chain
from statistics import median

import click
from benchmarks import gateway_process, latency, load_generator
from benchmarks.latency import WARM_UP_TEXTS, time_texts
from benchmarks.measurements import percentile, show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

from tests.support.crowd import Text

_ROUNDS = 5
_EARLY = 5
_TARGET = "within 1.5"
_MEDIAN = {"median": median}
_P99 = {"p99": partial(percentile, share=0.99)}


@click.command(help=__doc__)
@click.option(
    "--messages", type=click.IntRange(20_000), default=1_000_000, help="Compared with 1/10 as many."
)
@click.option("--texts", default=5000, help="Texts timed per database. With fewer, one stall sets the p99.")
@click.option("--length", type=click.IntRange(_EARLY), default=500, help="Texts in a long session.")
@click.option("--sessions", default=20, help="Number of long sessions.")
@latency.panels_option
@latency.rate_option
@gateway_process.database_option
def measure(messages, texts, length, sessions, panels, rate, kinds):
    for _, new_database in gateway_process.databases(kinds):
        callers = Callers()
        with (
            gateway_process.running(new_database(), stored_messages=messages // 10) as small,
            gateway_process.running(new_database(), stored_messages=messages) as large,
        ):
            by_size = asyncio.run(_by_size(small, large, callers, texts, panels, rate))
            _show(f"{messages:,} messages against {messages // 10:,}", *by_size, _MEDIAN | _P99)
            by_length = asyncio.run(_by_length(small, callers, length, sessions, panels, rate))
            # Too few texts for a p99.
            _show(f"a session's message {length} against its {_EARLY}th", *by_length, _MEDIAN)


async def _by_size(small, large, callers, texts, panels, rate):
    """Alternates between the two gateways with the same texts, so that machine noise affects both equally."""
    async with watching(small.nodes[0], panels) as (_, few), watching(large.nodes[0], panels) as (_, many):
        batches = [callers.texts(size) for size in (WARM_UP_TEXTS, *[texts // _ROUNDS] * _ROUNDS)]
        _, *rounds = [
            (await time_texts(small, few, batch, rate), await time_texts(large, many, batch, rate))
            for batch in batches
        ]
    return zip(*rounds, strict=True)


async def _by_length(gateway, callers, length, sessions, how_many_panels, rate):
    """Each round times the next message of every short session, and then of every long one."""
    short, long = (_interleaved_texts(callers, sessions, start - 1 + _ROUNDS) for start in (_EARLY, length))
    past = chain(*short[:-_ROUNDS], *long[:-_ROUNDS])
    await load_generator.flood(gateway.nodes[0].url, [load_generator.request(text) for text in past])
    await gateway.catch_up()
    async with watching(gateway.nodes[0], how_many_panels) as (_, panels):
        rounds = [
            (await time_texts(gateway, panels, early, rate), await time_texts(gateway, panels, late, rate))
            for early, late in zip(short[-_ROUNDS:], long[-_ROUNDS:], strict=True)
        ]
    return zip(*rounds, strict=True)


def _interleaved_texts(callers, sessions, length):
    """Every caller's first text, then every caller's second, and so on."""
    calls = [callers.call(length) for _ in range(sessions)]
    return [[Text(caller, words[at]) for caller, words in calls] for at in range(length)]


def _show(case, baseline, scaled, statistics):
    print(f"{'':15}{case}")
    for what, field in (("storing", "stored"), ("to the panels", "shown")):
        before, after = (
            [each for times in side for each in getattr(times, field)] for side in (baseline, scaled)
        )
        for name, of in statistics.items():
            label = f"  {what}, {name}: {of(after):.1f} ms against {of(before):.1f}"
            show(label, of(after) / of(before), "×", _TARGET)
