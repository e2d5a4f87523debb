"""The carriers' routes. A 2xx is sent only once the text is on disk."""

from collections.abc import Sequence
from typing import Annotated

from aiohttp import web

from gateway.carriers.protocol import Carrier, Event, Status, Webhook
from gateway.errors import Malformed, NotFound
from gateway.util.aio import all_of
from gateway.web.context import runtime_of
from gateway.web.endpoint import Returns


async def messages(request: web.Request) -> Annotated[web.Response, Returns(dict[str, str], ("text/xml",))]:
    """A caller's text. A 2xx means that it is on disk."""
    name, carrier, webhook = await _read(request)
    try:
        await _store(request, name, carrier.read_texts(webhook))
    except Exception:
        # A wrong secret turns every caller away, and only this shows it.
        runtime_of(request).intake.refused[name] += 1
        raise
    content_type, body = carrier.acknowledgement
    return web.Response(text=body, content_type=content_type)


async def status(request: web.Request) -> None:
    """What became of a reply."""
    name, carrier, webhook = await _read(request)
    await _store(request, name, carrier.read_statuses(webhook))


async def _store(request: web.Request, name: str, events: Sequence[Event]) -> None:
    """A bad event is answered for only once the good ones beside it are on disk."""
    runtime = runtime_of(request)

    async def store(event: Event) -> None:
        if isinstance(event, Malformed):
            raise event
        if isinstance(event, Status):
            await runtime.callbacks.from_carrier(name, event)
        else:
            await runtime.intake.receive(name, event)

    # A lone event, which is nearly every webhook, is spared the cost of a task.
    await (store(events[0]) if len(events) == 1 else all_of(map(store, events)))


async def _read(request: web.Request) -> tuple[str, Carrier, Webhook]:
    runtime, name = runtime_of(request), request.match_info["name"]
    if name not in runtime.carriers:
        raise NotFound("no_carrier", "No carrier of that name is in the settings.")
    # The carrier signed the address that it used, not the one that a proxy passed on.
    url = runtime.settings.public_url + request.raw_path
    return name, runtime.carriers[name], Webhook(url, request.headers, await request.read())
