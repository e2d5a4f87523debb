"""Authenticates requests: a bearer token for programs, a cookie for browsers."""

from collections.abc import Collection
from contextlib import suppress
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.auth.tokens import hash_of
from gateway.directive.actors import Role
from gateway.errors import DatabaseDown, Forbidden
from gateway.store.repositories.sign_ins import id_of
from gateway.util.text import storable
from gateway.web.context import API_TOKEN_ID, USER, log_access, runtime_of

_COOKIE = "text911"
_UNATTENDED_PATHS = ("/api/v1/incidents", "/api/v1/audit/")
# What a user may do while they still have to choose a password or set up a second factor.
_SETUP_PATHS = ("/api/v1/me", "/api/v1/logout", "/api/v1/account/")
_LONGEST_ADDRESS = 100


def require_roles(roles: Collection[Role], handler: Handler) -> Handler:
    async def allowed(request: web.Request, token: str) -> web.StreamResponse:
        runtime = runtime_of(request)
        sign_in = await runtime.sign_ins.find(token)
        user = request[USER] = sign_in.user
        if sign_in.method == "api_token":
            request[API_TOKEN_ID] = id_of(hash_of(token))
        is_browser = token == request.cookies.get(_COOKIE)
        if is_browser:
            check_origin(request)
        if user.role not in roles:
            raise Forbidden("wrong_role", f"This requires the {' or '.join(roles)} role.")
        if sign_in.restricted and not request.path.startswith(_SETUP_PATHS):
            raise Forbidden(
                "setup_required", "Finish setting up your account first. GET /me lists the steps."
            )
        if shows_presence(request):
            runtime.presence.heard_from(user)
        # A page polls with GET even when nobody is at the screen.
        if not is_browser or request.method == "POST":
            await runtime.sign_ins.note_activity(token, sign_in)
        return await handler(request)

    async def guarded(request: web.Request) -> web.StreamResponse:
        try:
            return await allowed(request, token_of(request))
        except Forbidden as refusal:
            with suppress(DatabaseDown):
                await log_access(request, "refused", None, f"{request.method} {request.path}: {refusal.code}")
            raise

    return guarded


def token_of(request: web.Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else request.cookies.get(_COOKIE, "")


def set_token_cookie(request: web.Request, response: web.StreamResponse, token: str | None) -> None:
    if token:
        response.set_cookie(_COOKIE, token, httponly=True, samesite="Strict", secure=is_secure(request))
    else:
        response.del_cookie(_COOKIE)


def is_secure(request: web.Request) -> bool:
    # Behind a proxy, the request itself does not show whether the browser used HTTPS.
    from_https = request.headers.get("Origin", "").startswith("https:")
    return request.secure or from_https or runtime_of(request).settings.is_https


def address_of(request: web.Request) -> str:
    """Anyone can send X-Forwarded-For, so the log also names the machine that did."""
    forwarded = storable(request.headers.get("X-Forwarded-For", ""))[-_LONGEST_ADDRESS:]
    return f"{forwarded} via {request.remote}" if forwarded else str(request.remote)


def shows_presence(request: web.Request) -> bool:
    """Whether the request shows that its user could answer a text. A forgotten board or report does not."""
    passive = "Text911-Passive" in request.headers or "passive" in request.query
    return not (passive or request.path.startswith(_UNATTENDED_PATHS))


def check_origin(request: web.Request) -> None:
    """Prevents CSRF: a browser also sends the cookie with requests from other sites' pages."""
    origin = request.headers.get("Origin")
    ours = (request.host, urlsplit(runtime_of(request).settings.public_url).netloc)
    # SameSite does not block a sibling subdomain, and its images and links send no Origin header.
    other_site = origin is None and request.headers.get("Sec-Fetch-Site") in ("same-site", "cross-site")
    if other_site or (origin is not None and origin.partition("://")[2] not in ours):
        raise Forbidden("wrong_origin", "The request came from another site's page.")
