"""EIDOs on the wire: one on request, and the socket on which a CAD subscribes to them."""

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
from gateway.util.listen_address import Address
from gateway.web.context import RUNTIME, runtime_of
from gateway.web.errors import as_json
from gateway.web.incidents import incident_id
from gateway.web.server import bind

_PATH = "/cad/eido"
_ROUND_SECONDS = 1
_PING_SECONDS = 10
_DRAIN_SECONDS = 2


async def show(request: web.Request) -> dict[str, Any]:
    """An incident as a NENA EIDO (NENA-STA-021)."""
    runtime = runtime_of(request)
    data = await runtime.queries.incident_data(await incident_id(request))
    assert data
    return write_eido(data, runtime.profile, Ids.of(runtime.profile, runtime.settings.public_url))


def serve_subscribers(app: web.Application) -> None:
    """Opens each way in that the settings give. Under another kind of CAD there is none."""
    cad, settings = app[RUNTIME].cad, app[RUNTIME].settings.cad
    if not (isinstance(cad, EidoCad) and isinstance(settings, EidoCadSettings)):
        return
    if settings.token:
        app.router.add_get(_PATH, partial(_admit, settings.token, cad), allow_head=False)
    if settings.listen:
        app.cleanup_ctx.append(partial(_own_listener, settings.listen, settings, cad))
    app.cleanup_ctx.append(partial(_rounds, cad))
    app.on_shutdown.append(partial(_part, cad))


async def _admit(token: SecretStr, cad: EidoCad, request: web.Request) -> web.StreamResponse:
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if not (
        scheme.lower() == "bearer"
        and given.isascii()
        and hmac.compare_digest(given, token.get_secret_value())
    ):
        raise Unauthenticated("bad_token", "Give the token of [cad] as Authorization: Bearer.")
    return await _converse(cad, request)


async def _converse(cad: EidoCad, request: web.Request) -> web.StreamResponse:
    # Not decoded, so that a frame that is not UTF-8 is answered like any other bad one.
    socket = web.WebSocketResponse(protocols=[SUBPROTOCOL], heartbeat=_PING_SECONDS, decode_text=False)
    await socket.prepare(request)

    async def speak(connection: CadConnection) -> None:
        with suppress(ConnectionError):
            while frame := await connection.outgoing.get():
                await socket.send_str(frame)
        await socket.close(code=WSCloseCode.GOING_AWAY)

    with cad.connected() as connection:
        speaking = asyncio.create_task(speak(connection))
        try:
            async for message in socket:
                if message.type in (WSMsgType.TEXT, WSMsgType.BINARY):
                    await cad.hear(connection, message.data)
        finally:
            speaking.cancel()
    return socket


async def _own_listener(
    address: Address, settings: EidoCadSettings, cad: EidoCad, main: web.Application
) -> AsyncIterator[None]:
    """It serves nothing else, and the handshake has already turned strangers away."""
    app = web.Application(middlewares=[as_json])
    app.router.add_get(_PATH, partial(_converse, cad), allow_head=False)
    app.on_shutdown.append(partial(_part, cad))
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=_DRAIN_SECONDS)
    with bind(address) as listener:
        await runner.setup()
        await web.SockSite(runner, listener, ssl_context=settings.tls_context()).start()
        yield
        await runner.cleanup()


async def _rounds(cad: EidoCad, app: web.Application) -> AsyncIterator[None]:
    async def keep_tending() -> None:
        while True:
            await asyncio.sleep(_ROUND_SECONDS)
            await cad.tend()

    tending = asyncio.create_task(keep_tending())
    yield
    tending.cancel()
    with suppress(asyncio.CancelledError):
        await tending


async def _part(cad: EidoCad, app: web.Application) -> None:
    cad.close()
