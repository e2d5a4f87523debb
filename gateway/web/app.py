"""The web application: the API, the pages, and the headers that go on both."""

from functools import partial
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler
from xstatic.pkg import leaflet
from yarl import URL

from gateway.inbound.spool_replication import COPIES_PATH
from gateway.runtime import Runtime
from gateway.util.json_body import LARGEST_BODY
from gateway.web import callbacks, eido, signin
from gateway.web.context import RUNTIME, log_access, path_id
from gateway.web.endpoint import ROUTES, Endpoint, Route
from gateway.web.errors import as_json
from gateway.web.live.feed import LiveFeed
from gateway.web.routes import routes

_STATIC = Path(__file__).parent / "static"

_PAGES = {
    "/": "panel.html",
    "/board": "board.html",
    "/floor": "floor.html",
    **dict.fromkeys(("/search", "/transcript", "/reports", "/records", "/users"), "office.html"),
}
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def build_app(runtime: Runtime) -> web.Application:
    app = web.Application(middlewares=[as_json], client_max_size=LARGEST_BODY)
    app[RUNTIME] = runtime
    feed = LiveFeed(runtime)
    app[ROUTES] = routes(feed)
    app.add_routes(web.route(each.method, each.path, _guarded(each)) for each in app[ROUTES])
    app.add_routes(web.get(path, page(_STATIC / file)) for path, file in _PAGES.items())
    app.router.add_post(COPIES_PATH, callbacks.from_node)
    app.router.add_static("/static", _STATIC)
    app.router.add_static("/leaflet", leaflet.BASE_DIR)
    app.on_response_prepare.append(partial(_add_headers, _policy(runtime.settings.map.tile_url)))
    app.cleanup_ctx.append(feed.running)
    app.on_shutdown.append(feed.close)
    eido.serve_subscribers(app)
    return app


def page(file: Path) -> Handler:
    async def serve(request: web.Request) -> web.FileResponse:
        return web.FileResponse(file)

    return serve


def _guarded(route: Route) -> Handler:
    endpoint = Endpoint(route.handler)

    async def logged(request: web.Request) -> web.StreamResponse:
        # First, so that nothing is ever seen without a trace.
        if route.logged_as:
            subject = path_id(request) if "id" in request.match_info else None
            await log_access(
                request, route.logged_as, subject, "; ".join(map("=".join, request.query.items()))
            )
        return await endpoint.handle(request)

    return endpoint.handle if route.roles is None else signin.only_for(route.roles, logged)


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
