"""Measures the memory of open SIP dialogs, and times a text by MSRP against one by webhook."""

import asyncio
import ssl
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
from benchmarks import gateway_process, load_generator
from benchmarks.measurements import megabytes, percentile, show
from benchmarks.panels import watching
from benchmarks.sample_texts import Callers

from gateway.util.files import allow_open_files
from tests.support import certificates
from tests.support.process import free_port
from tests.support.tcc import HOST, Tcc, link_table

_CALLS_AT_ONCE = 20
_SPARE_FILES = 1024
_PARTS = ("memory", "latency")


@click.command(help=__doc__)
@click.option("--dialogs", type=click.IntRange(1, 1500), default=1000)
@click.option("--texts", type=click.IntRange(1, 5000), default=2000, help="Texts timed by each route.")
@click.option("--rate", default=100, help="Texts per second, by both routes together.")
@click.option("--warm-up", type=click.IntRange(1, 100), default=50, help="Dialogs or texts before measuring.")
@click.option("--part", "parts", type=click.Choice(_PARTS), multiple=True, default=_PARTS)
@gateway_process.database_option
def measure(dialogs, texts, rate, warm_up, parts, kinds):
    allow_open_files(2 * (dialogs + warm_up) + _SPARE_FILES)
    for _, new_database in gateway_process.databases(kinds):
        if "memory" in parts:
            _show_memory(new_database, dialogs, warm_up)
        if "latency" in parts:
            _show_latency(new_database, texts, rate, warm_up)


def _show_memory(new_database, dialogs, warm_up):
    with _tls_link() as tls_link:
        for name, (table, *address) in (("TCP", link_table()), ("TLS", tls_link)):
            with gateway_process.running(new_database(), tables=table) as gateway:
                growth = asyncio.run(_memory_growth(gateway, Tcc(*address), dialogs, warm_up))
            show(f"memory growth from {dialogs:,} open dialogs over {name}", growth, "MB", "under 100")


def _show_latency(new_database, texts, rate, warm_up):
    # The dialogs are opened in advance. None may be shown as a call with no text while it waits its turn.
    table, port = link_table(connect_seconds=3600)
    with gateway_process.running(new_database(), tables=table) as gateway:
        by_sip, by_webhook = asyncio.run(_latencies(gateway, Tcc(port), texts, rate, warm_up))
    for name, figure in (("median", median), ("p99", lambda times: percentile(times, 0.99))):
        show(f"SEND to the panel, {rate} texts per second in all, {name}", figure(by_sip), "ms")
        show("  webhook to the panel", figure(by_webhook), "ms")
        show("  the ratio", figure(by_sip) / figure(by_webhook), "×", "at most 1.5")


@contextmanager
def _tls_link():
    """Yields the settings, the SIP port and the provider's context. Both sides show a certificate."""
    with TemporaryDirectory(prefix="text911-") as name:
        folder, port = Path(name), free_port()
        authority = certificates.issue(folder, "ca")
        for each in ("gateway", "tcc"):
            certificates.issue(folder, each, by=authority)
        context = ssl.create_default_context(cafile=folder / "ca.pem")
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # the test certificates have no key identifiers
        context.load_cert_chain(folder / "tcc.pem", folder / "tcc.key")
        settings = (
            'kind = "sip"',
            f'tls_listen = "{HOST}:{port}"',
            f'msrp_tls_listen = "{HOST}:{free_port()}"',
            f"tls.certificate = '{folder / 'gateway.pem'}'",
            f"tls.key = '{folder / 'gateway.key'}'",
            f"client_ca = '{folder / 'ca.pem'}'",
        )
        yield f"carriers.esinet = {{ {', '.join(settings)} }}", port, context


async def _memory_growth(gateway, tcc, dialogs, warm_up):
    """Includes each dialog's session. The warm-up loads what the first call would, and its dialogs stay."""
    node, callers, calls, sizes = gateway.nodes[0], Callers(), [], []

    async def place(texts):
        for text in texts:
            calls.append(call := await tcc.call(text.caller))
            await _send(call, call.frame(text.words))

    async with tcc, watching(node) as (_, [panel]):
        for how_many in (warm_up, dialogs):
            unsent = iter(texts := callers.texts(how_many, per_session=1))
            await asyncio.gather(*(place(unsent) for _ in range(_CALLS_AT_ONCE)))
            for text in texts:
                await panel.when_shown(text)
            await gateway.catch_up()
            sizes.append(megabytes(node.process))
        closed = sum(call.sip.closed or call.msrp.closed or "BYE" in call.methods for call in calls)
        assert not closed, f"the gateway closed {closed} dialogs"
    return sizes[1] - sizes[0]


async def _latencies(gateway, tcc, how_many, rate, warm_up):
    """Milliseconds from writing each text until the panel has it: those by SIP, then those by webhook."""
    callers = Callers()
    async with tcc, watching(gateway.nodes[0]) as (_, [panel]):
        for size in (warm_up, how_many):
            routes = [callers.texts(size, at_once=_CALLS_AT_ONCE) for _ in range(2)]
            sent_at = await _send_in_turn(gateway.nodes[0], tcc, *routes, rate)
            times = [
                [(await panel.when_shown(each) - sent_at[each]) * 1000 for each in route] for route in routes
            ]
            await gateway.catch_up()
    return times


async def _send_in_turn(node, tcc, by_sip, by_webhook, rate):
    """Alternates, so that neither route gets a quieter moment. It never waits for an answer to send more."""
    calls = {caller: await tcc.call(caller) for caller in {text.caller for text in by_sip}}
    sent_at, idle, schedule = {}, asyncio.Queue(), []

    async def by_msrp(text, frame):
        sent_at[text] = time.perf_counter()
        await _send(calls[text.caller], frame)

    async def by_http(text, request):
        sent_at[text] = time.perf_counter()
        await load_generator.post(connection := await idle.get(), request)
        idle.put_nowait(connection)

    for first, second in zip(by_sip, by_webhook, strict=True):
        schedule.append((by_msrp, first, calls[first.caller].frame(first.words)))
        schedule.append((by_http, second, load_generator.request(second)))
    async with load_generator.connected(node.url) as connections, asyncio.TaskGroup() as group:
        for connection in connections:
            idle.put_nowait(connection)
        started = time.perf_counter()
        for number, (send, text, data) in enumerate(schedule):
            await asyncio.sleep(started + number / rate - time.perf_counter())
            group.create_task(send(text, data))
    return sent_at


async def _send(call, frame):
    call.msrp.write(frame)
    status = await call.status_of(frame)
    assert status == 200, f"a text was refused with MSRP {status}"
