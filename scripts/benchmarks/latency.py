"""Times a text from its webhook to its frame on each panel's socket, on one node and across two."""

import asyncio
from statistics import median
from typing import NamedTuple

import click
from benchmarks import gateway_process, load_generator
from benchmarks.measurements import percentile, show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

WARM_UP_TEXTS = 100

panels_option = click.option("--panels", default=50)
rate_option = click.option("--rate", default=100, help="Texts per second.")


class Times(NamedTuple):
    """Milliseconds from each text's scheduled send time, so that a stall counts for every delayed text."""

    stored: list
    shown: list


@click.command(help=__doc__)
@click.option("--texts", default=4000)
@panels_option
@rate_option
@gateway_process.database_option
def measure(texts, panels, rate, kinds):
    for kind, new_database in gateway_process.databases(kinds):
        cases = [("on one node", 1, "under 50"), ("across two nodes", 2, "under 100")]
        for case, nodes, target in cases[:1] if kind == "sqlite" else cases:
            with gateway_process.running(new_database(), nodes) as gateway:
                times = asyncio.run(time_panels(gateway, texts, panels, rate))
            show(f"webhook to {panels} panels {case}, {rate} per second, median", median(times.shown), "ms")
            show("  p99", percentile(times.shown, 0.99), "ms", target)
            show("  p99 of the acknowledgment", percentile(times.stored, 0.99), "ms")


async def time_panels(gateway, texts, how_many_panels, rate, warm_up=WARM_UP_TEXTS):
    callers = Callers()
    async with watching(gateway.nodes[-1], how_many_panels) as (_, panels):
        await time_texts(gateway, panels, callers.texts(warm_up), rate)
        return await time_texts(gateway, panels, callers.texts(texts, at_once=50), rate)


async def time_texts(gateway, panels, texts, rate):
    """Waits for the gateway to go idle afterward, so that one measurement does not affect the next."""
    sent = await load_generator.send_at_rate(
        gateway.nodes[0].url, [load_generator.request(text) for text in texts], rate
    )
    shown = [
        (await panel.when_shown(text) - due) * 1000
        for text, (due, _) in zip(texts, sent, strict=True)
        for panel in panels
    ]
    await gateway.catch_up()
    return Times([(answered - due) * 1000 for due, answered in sent], shown)
