"""Every route, and who may use it."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from aiohttp import web
from aiohttp.typedefs import Handler
from xstatic.pkg import leaflet
from yarl import URL

from gateway.desk.centre import Centre
from gateway.directive.actors import DESK_ROLES, EVIDENCE_ROLES, Role
from gateway.web import floor, maps, sessions, signin, webhooks
from gateway.web.context import CENTRE
from gateway.web.errors import LARGEST_BODY, as_json
from gateway.web.live import Feed

_STATIC = Path(__file__).parent / "static"

_PUBLIC = None  # or guarded by a carrier's signature
_READERS: tuple[Role, ...] = (*DESK_ROLES, "detective")
_EVERYONE: tuple[Role, ...] = (*_READERS, "admin")

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Route(NamedTuple):
    method: str
    path: str
    handler: Handler
    roles: tuple[Role, ...] | None


def routes(feed: Feed) -> list[Route]:
    return [
        Route("POST", "/carriers/{name}/messages", webhooks.messages, _PUBLIC),
        Route("POST", "/carriers/{name}/status", webhooks.status, _PUBLIC),
        Route("POST", "/api/v1/login", signin.login, _PUBLIC),
        Route("POST", "/api/v1/logout", signin.logout, _EVERYONE),
        Route("GET", "/api/v1/me", signin.me, _EVERYONE),
        Route("GET", "/api/v1/profile", floor.profile, _EVERYONE),
        Route("GET", "/api/v1/desk", floor.desk, _READERS),
        Route("POST", "/api/v1/desk", floor.shift, DESK_ROLES),
        Route("GET", "/api/v1/sessions", sessions.index, _READERS),
        Route("GET", "/api/v1/sessions/{id}", sessions.show, _READERS),
        Route("POST", "/api/v1/sessions/{id}/commands", sessions.command, _READERS),
        Route("GET", "/api/v1/sessions/{id}/attachments", sessions.attachments, _READERS),
        Route("GET", "/api/v1/sessions/{id}/transcript", sessions.transcript, EVIDENCE_ROLES),
        Route("POST", "/api/v1/drafts", sessions.check_draft, DESK_ROLES),
        Route("GET", "/api/v1/incidents", floor.board, _READERS),
        Route("GET", "/api/v1/incidents/{id}", floor.incident, _READERS),
        Route("GET", "/api/v1/map", maps.overview, _READERS),
        Route("GET", "/api/v1/map/features", maps.features, _READERS),
        Route("GET", "/api/v1/places", maps.places, _READERS),
        Route("GET", "/api/v1/live", feed.connect, _READERS),
        Route("GET", "/healthz", floor.alive, _PUBLIC),
        Route("GET", "/readyz", floor.ready, _PUBLIC),
        Route("GET", "/", page(_STATIC / "panel.html"), _PUBLIC),
        Route("GET", "/board", page(_STATIC / "board.html"), _PUBLIC),
    ]


def build_app(centre: Centre) -> web.Application:
    app = web.Application(middlewares=[as_json], client_max_size=LARGEST_BODY)
    app[CENTRE] = centre
    feed = Feed(centre)
    for method, path, handler, roles in routes(feed):
        app.add_routes(
            [web.route(method, path, handler if roles is _PUBLIC else signin.only_for(roles, handler))]
        )
    app.router.add_static("/static", _STATIC)
    app.router.add_static("/leaflet", leaflet.BASE_DIR)
    app.on_response_prepare.append(partial(_add_headers, _policy(centre.settings.map.tile_url)))
    app.on_shutdown.append(feed.close)
    return app


def page(file: Path) -> Handler:
    async def serve(request: web.Request) -> web.FileResponse:
        return web.FileResponse(file)

    return serve


def _policy(tile_url: str | None) -> str:
    tiles = f" {URL(tile_url).origin()}" if tile_url else ""
    return (
        f"default-src 'self'; img-src 'self' data:{tiles}; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )


async def _add_headers(policy: str, request: web.Request, response: web.StreamResponse) -> None:
    # Files are revalidated, so that an upgrade never runs half the old panel. Texts are never cached.
    caching = "no-cache" if isinstance(response, web.FileResponse) else "no-store"
    for name, value in (*_HEADERS.items(), ("Content-Security-Policy", policy), ("Cache-Control", caching)):
        response.headers.setdefault(name, value)
