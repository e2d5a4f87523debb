"""The signed routes of other gateways, of CAD, and of this gateway's other nodes."""

from aiohttp import web

from gateway.basics.errors import NotFound
from gateway.basics.webhooks import Signer
from gateway.cad.callback import CadCallback
from gateway.carriers.feed import TransferStanding
from gateway.carriers.webhook import WebhookCarrier
from gateway.store.spool import Spooled
from gateway.web.context import centre_of


async def from_peer(request: web.Request) -> None:
    """A peer's message for the caller, or its news of a session that we transferred to it."""
    centre, agency = centre_of(request), request.match_info["name"]
    if agency not in centre.peers:
        raise NotFound("no_peer", "No peer of that name is in the settings.")
    if told := centre.peers[agency].read(await request.read(), request.headers):
        await centre.liaison.hear_peer(agency, told)


async def transfer_check(request: web.Request) -> TransferStanding:
    """A peer asks after a session that it transferred here, or takes it back."""
    centre, name = centre_of(request), request.match_info["name"]
    carrier = centre.carriers.get(name)
    if not isinstance(carrier, WebhookCarrier):
        raise NotFound("no_carrier", "No webhook carrier of that name is in the settings.")
    check = carrier.read_check(await request.read(), request.headers)
    return await centre.liaison.answer_check(name, check)


async def from_cad(request: web.Request) -> None:
    """CAD's number or status for an incident."""
    centre = centre_of(request)
    if centre.settings.cad.secret is None:
        raise NotFound("no_cad", "[cad] has no secret in the settings.")
    told = Signer(centre.settings.cad.secret).read(CadCallback, await request.read(), request.headers)
    await centre.liaison.hear_cad(told, request.headers["webhook-id"])


async def from_node(request: web.Request) -> web.Response:
    """A copy of a spooled text. All nodes run one release, so this is no part of the API."""
    centre = centre_of(request)
    await centre.intake.keep_copy(centre.node_signer.read(Spooled, await request.read(), request.headers))
    return web.Response(status=204)
