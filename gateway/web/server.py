"""Listening, and stopping in good order."""

import asyncio
import gc
import logging
import signal
import socket
import ssl
import sys
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web

from gateway.errors import SetupError
from gateway.util.listen_address import Address
from gateway.web.context import RUNTIME

log = logging.getLogger(__name__)

_DRAIN_SECONDS = 10  # for the requests under way
# A commit takes Python's lock many times. At the usual 5 ms, each would wait that long on an export.
_SWITCH_SECONDS = 0.001
_ALLOCATIONS_A_COLLECTION = 5_000  # at the usual 700 they are constant, and at 20,000 each stalls for 30 ms


def bind(address: Address) -> socket.socket:
    try:
        family, *_, place = socket.getaddrinfo(*address, type=socket.SOCK_STREAM)[0]
        return socket.create_server(place, family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).partition(" (while")[0]
        raise SetupError(f"cannot listen on {address}: {cause}") from None


def address_of(listener: socket.socket) -> Address:
    return Address(*listener.getsockname()[:2])


async def serve(
    app: web.Application,
    listener: socket.socket,
    on_ready: Callable[[], None],
    tls: ssl.SSLContext | None = None,
) -> None:
    """Runs until SIGINT or SIGTERM."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()  # the word lists too, now that they are loaded
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    stop = asyncio.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # Windows
            asyncio.get_running_loop().add_signal_handler(each, stop.set)
    # No access log: its URLs would hold callers' numbers.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=_DRAIN_SECONDS)
    await runner.setup()
    runtime = app[RUNTIME]
    async with runtime.running():
        try:
            await web.SockSite(runner, listener, backlog=1024, ssl_context=tls).start()
            on_ready()
            await stop.wait()
            log.info("Stopping")
            runtime.draining = True
            await asyncio.sleep(runtime.settings.drain_seconds)  # for a load balancer to see /readyz fail
        finally:
            await runner.cleanup()
