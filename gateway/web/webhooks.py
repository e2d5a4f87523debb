"""The carriers' routes. A 2xx is sent only once the text is on disk."""

from aiohttp import web

from gateway.basics.errors import NotFound
from gateway.carriers.carrier import Carrier, Webhook
from gateway.web.context import centre_of


async def messages(request: web.Request) -> web.Response:
    name, carrier, webhook = await _read(request)
    for text in carrier.read_texts(webhook):
        await centre_of(request).desk.receive(name, text)
    content_type, body = carrier.acknowledgement
    return web.Response(text=body, content_type=content_type)


async def status(request: web.Request) -> web.Response:
    name, carrier, webhook = await _read(request)
    for each in carrier.read_statuses(webhook):
        await centre_of(request).desk.note_status(name, each)
    return web.Response(status=204)


async def _read(request: web.Request) -> tuple[str, Carrier, Webhook]:
    centre, name = centre_of(request), request.match_info["name"]
    if name not in centre.carriers:
        raise NotFound("no_carrier", "No carrier of that name is in the settings.")
    # The carrier signed the address that it used, not the one that a proxy passed on.
    url = centre.settings.public_url + request.raw_path
    return name, centre.carriers[name], Webhook(url, request.headers, await request.read())
