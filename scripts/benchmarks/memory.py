"""The server's memory over many texts, in sessions that end."""

import asyncio

import click
from benchmarks import gateway_process, load_generator
from benchmarks.measurements import megabytes, show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

from tests.support.crowd import Text
from tests.support.people import DAY

_STAGES = 10
_A_SESSION = 50


@click.command(help=__doc__)
@click.option("--texts", type=click.IntRange(_STAGES * _A_SESSION), default=200_000)
@gateway_process.database_option
def measure(texts, kinds):
    for _, new_database in gateway_process.databases(kinds):
        with gateway_process.running(new_database()) as gateway:
            asyncio.run(_measure(gateway.nodes[0], texts // _STAGES // _A_SESSION))


async def _measure(node, calls_a_stage):
    callers, sizes = Callers(), []

    async def take_calls(client, calls):
        for call in calls:
            await _take(client, *call)

    async with watching(node) as (client, _):
        for stage in range(1, _STAGES + 1):
            calls = iter([callers.call(_A_SESSION) for _ in range(calls_a_stage)])
            await asyncio.gather(*(take_calls(client, calls) for _ in range(load_generator.CONNECTIONS)))
            sizes.append(megabytes(node.process))
            show(f"the server after {stage * calls_a_stage * _A_SESSION:,} texts", sizes[-1], "MB")
        assert not (await client.api(DAY, "/sessions", open="true"))["sessions"], "some sessions never ended"
    # Caches fill in the first half.
    show("its growth over the second half", sizes[-1] - sizes[_STAGES // 2 - 1], "MB", "level")


async def _take(client, caller, said):
    for words in said:
        await client.text(Text(caller, words))
    session = await client.answer(DAY, caller)
    await client.do(DAY, session, "open_incident", type_code="211P", reason="A drill")
    await client.hang_up(DAY, session)
