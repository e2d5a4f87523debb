"""Measures the server's memory over many texts, in sessions that are answered and ended."""

import asyncio

import click
from benchmarks import gateway_process, load_generator
from benchmarks.measurements import megabytes, show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

from tests.support.crowd import Text
from tests.support.people import DAY

_STAGES = 10
_TEXTS_PER_SESSION = 50


@click.command(help=__doc__)
@click.option("--texts", type=click.IntRange(_STAGES * _TEXTS_PER_SESSION), default=200_000)
@gateway_process.database_option
def measure(texts, kinds):
    for _, new_database in gateway_process.databases(kinds):
        with gateway_process.running(new_database()) as gateway:
            asyncio.run(_measure(gateway.nodes[0], texts // _STAGES // _TEXTS_PER_SESSION))


async def _measure(node, calls_per_stage):
    callers, sizes = Callers(), []

    async def handle_calls(client, calls):
        for call in calls:
            await _handle_call(client, *call)

    async with watching(node) as (client, _):
        for stage in range(1, _STAGES + 1):
            calls = iter([callers.call(_TEXTS_PER_SESSION) for _ in range(calls_per_stage)])
            await asyncio.gather(*(handle_calls(client, calls) for _ in range(load_generator.CONNECTIONS)))
            sizes.append(megabytes(node.process))
            show(f"the server after {stage * calls_per_stage * _TEXTS_PER_SESSION:,} texts", sizes[-1], "MB")
        assert not (await client.api(DAY, "/sessions", open="true"))["sessions"], "some sessions never ended"
    # Caches fill in the first half.
    show("memory growth over the second half", sizes[-1] - sizes[_STAGES // 2 - 1], "MB", "level")


async def _handle_call(client, caller, texts):
    for words in texts:
        await client.text(Text(caller, words))
    session = await client.answer(DAY, caller)
    await client.do(DAY, session, "open_incident", type_code="211P", reason="A drill")
    await client.hang_up(DAY, session)
