"""The signed routes that peer gateways, CAD and this gateway's other nodes post to."""

from aiohttp import web

from gateway.cad.callback import CadCallback
from gateway.carriers.webhook import TakesTransfers
from gateway.carriers.webhook_payloads import TransferStanding
from gateway.errors import NotFound
from gateway.spool import SpoolEntry
from gateway.util.signing import Signer
from gateway.web.context import runtime_of


async def from_peer(request: web.Request) -> None:
    """Receives a peer's message for the caller, or its update on a session transferred to that peer."""
    runtime, agency = runtime_of(request), request.match_info["name"]
    if agency not in runtime.peers:
        raise NotFound("no_peer", "No peer of that name is in the settings.")
    if payload := runtime.peers[agency].read(await request.read(), request.headers):
        await runtime.callbacks.from_peer(agency, payload)


async def transfer_check(request: web.Request) -> TransferStanding:
    """Lets a peer check on a session that it transferred here, or withdraw the transfer."""
    runtime, name = runtime_of(request), request.match_info["name"]
    carrier = runtime.carriers.get(name)
    if not isinstance(carrier, TakesTransfers):
        raise NotFound("no_carrier", "No webhook carrier of that name is in the settings.")
    check = carrier.read_check(await request.read(), request.headers)
    return await runtime.callbacks.check_transfer(name, check)


async def from_cad(request: web.Request) -> None:
    """Receives CAD's number or status for an incident."""
    runtime = runtime_of(request)
    if runtime.settings.cad.secret is None:
        raise NotFound("no_cad", "[cad] has no secret in the settings.")
    payload = Signer(runtime.settings.cad.secret).read(CadCallback, await request.read(), request.headers)
    await runtime.callbacks.from_cad(payload, request.headers["webhook-id"])


async def from_node(request: web.Request) -> web.Response:
    """Receives a copy of a spooled text. All nodes run one release, so this is not in the public API."""
    runtime = runtime_of(request)
    current, *previous = runtime.node_signers
    body = await request.read()
    # While a key is being rotated, some nodes still sign with the old one.
    signer = next((each for each in previous if each.signed(body, request.headers)), current)
    await runtime.intake.keep_copy(signer.read(SpoolEntry, body, request.headers))
    return web.Response(status=204)
