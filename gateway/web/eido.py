"""The EIDO routes: one incident on request, and the WebSocket that a CAD subscribes on."""

import asyncio
import hmac
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial
from typing import Any

from aiohttp import WSCloseCode, WSMsgType, web
from pydantic import SecretStr

from gateway.cad.eido.connection import CadConnection
from gateway.cad.eido.document import write_eido
from gateway.cad.eido.frames import SUBPROTOCOL
from gateway.cad.eido.ids import Ids
from gateway.cad.eido.notifier import EidoCad
from gateway.cad.eido.settings import EidoCadSettings
from gateway.errors import Unauthenticated
from gateway.util.listen_address import Address, bind
from gateway.web.context import RUNTIME, runtime_of
from gateway.web.errors import error_middleware
from gateway.web.incidents import incident_id

_PATH = "/cad/eido"
_MAINTENANCE_SECONDS = 1
_PING_SECONDS = 10
_DRAIN_SECONDS = 2


async def show(request: web.Request) -> dict[str, Any]:
    """An incident as a NENA EIDO (NENA-STA-021)."""
    runtime = runtime_of(request)
    data = await runtime.queries.incident_data(await incident_id(request))
    assert data
    return write_eido(data, runtime.profile, Ids.of(runtime.profile, runtime.settings.public_url))


def add_subscription_routes(app: web.Application) -> None:
    """Serves CAD by token, mutual TLS or both, as configured. Does nothing for other kinds of CAD."""
    cad, settings = app[RUNTIME].cad, app[RUNTIME].settings.cad
    if not (isinstance(cad, EidoCad) and isinstance(settings, EidoCadSettings)):
        return
    if settings.token:
        app.router.add_get(_PATH, partial(_serve_with_token, settings.token, cad), allow_head=False)
    if settings.listen:
        app.cleanup_ctx.append(partial(_mutual_tls_listener, settings.listen, settings, cad))
    app.cleanup_ctx.append(partial(_maintenance_loop, cad))
    app.on_shutdown.append(partial(_close_connections, cad))


async def _serve_with_token(token: SecretStr, cad: EidoCad, request: web.Request) -> web.StreamResponse:
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if not (
        scheme.lower() == "bearer"
        and given.isascii()
        and hmac.compare_digest(given, token.get_secret_value())
    ):
        raise Unauthenticated("bad_token", "Send the token from [cad] in an Authorization: Bearer header.")
    return await _serve_socket(cad, request)


async def _serve_socket(cad: EidoCad, request: web.Request) -> web.StreamResponse:
    # Frames stay as bytes, so that invalid UTF-8 gets the same error response as any other bad frame.
    socket = web.WebSocketResponse(protocols=[SUBPROTOCOL], heartbeat=_PING_SECONDS, decode_text=False)
    await socket.prepare(request)

    async def send_queued(connection: CadConnection) -> None:
        with suppress(ConnectionError):
            while frame := await connection.outgoing.get():
                await socket.send_str(frame)
        await socket.close(code=WSCloseCode.GOING_AWAY)

    with cad.connected() as connection:
        sender = asyncio.create_task(send_queued(connection))
        try:
            async for message in socket:
                if message.type in (WSMsgType.TEXT, WSMsgType.BINARY):
                    await cad.handle_frame(connection, message.data)
        finally:
            sender.cancel()
    return socket


async def _mutual_tls_listener(
    address: Address, settings: EidoCadSettings, cad: EidoCad, main: web.Application
) -> AsyncIterator[None]:
    """Serves only the EIDO socket. No token is needed: the TLS handshake authenticates the client."""
    app = web.Application(middlewares=[error_middleware])
    app.router.add_get(_PATH, partial(_serve_socket, cad), allow_head=False)
    app.on_shutdown.append(partial(_close_connections, cad))
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=_DRAIN_SECONDS)
    with bind(address) as listener:
        await runner.setup()
        await web.SockSite(runner, listener, ssl_context=settings.tls_context()).start()
        yield
        await runner.cleanup()


async def _maintenance_loop(cad: EidoCad, app: web.Application) -> AsyncIterator[None]:
    async def loop() -> None:
        while True:
            await asyncio.sleep(_MAINTENANCE_SECONDS)
            await cad.maintain_subscriptions()

    async with app[RUNTIME].supervising({"eido subscriptions": loop}):
        yield


async def _close_connections(cad: EidoCad, app: web.Application) -> None:
    cad.close()
