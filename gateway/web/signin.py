"""Authenticates requests: a bearer token for programs, a cookie for browsers."""

from collections.abc import Collection
from datetime import datetime
from functools import partial
from typing import Annotated
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.directive.actors import Actor, Role
from gateway.errors import Forbidden
from gateway.util.model import Model
from gateway.web.context import USER, json_response, runtime_of
from gateway.web.endpoint import Returns

_COOKIE = "text911"
_BROWSER_COOKIE = "text911_browser"
_BROWSER_COOKIE_SECONDS = 400 * 86_400  # the longest cookie lifetime that browsers allow
_UNATTENDED_PATHS = ("/api/v1/incidents", "/api/v1/audit/")


class SignIn(Model):
    username: str
    password: str


class Renewal(Model):
    password: str


class Me(Actor):
    expires_at: datetime  # of the sign-in


class SignedIn(Model):
    token: str
    user: Me


async def login(request: web.Request, body: SignIn) -> Annotated[web.Response, Returns(SignedIn)]:
    """Signs in. A program sends the token as a bearer; a browser gets a cookie."""
    _check_origin(request)
    sign_ins, browser = runtime_of(request).sign_ins, request.cookies.get(_BROWSER_COOKIE)
    token = await sign_ins.sign_in(body.username, body.password, browser)
    response = json_response(SignedIn(token=token, user=await _me(request, token)))
    # Behind a proxy, only the Origin header shows whether the browser used HTTPS.
    secure = request.secure or request.headers.get("Origin", "").startswith("https:")
    set_cookie = partial(response.set_cookie, httponly=True, samesite="Strict", secure=secure)
    set_cookie(_COOKIE, token)
    if not sign_ins.is_known_browser(browser):
        set_cookie(
            _BROWSER_COOKIE, sign_ins.new_browser_id(), max_age=_BROWSER_COOKIE_SECONDS, path=request.path
        )
    return response


async def renew(request: web.Request, body: Renewal) -> Me:
    """Restarts the sign-in's expiration period."""
    await runtime_of(request).sign_ins.renew(request[USER], token_of(request), body.password)
    return await me(request)


async def logout(request: web.Request) -> Annotated[web.Response, Returns(status=204)]:
    """Ends the sign-in."""
    await runtime_of(request).sign_ins.sign_out(token_of(request))
    response = web.Response(status=204)
    response.del_cookie(_COOKIE)
    return response


async def me(request: web.Request) -> Me:
    """Who is signed in."""
    return await _me(request, token_of(request))


def token_of(request: web.Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else request.cookies.get(_COOKIE, "")


def require_roles(roles: Collection[Role], handler: Handler) -> Handler:
    async def guarded(request: web.Request) -> web.StreamResponse:
        runtime = runtime_of(request)
        token = token_of(request)
        user, _ = await runtime.sign_ins.user_of(token)
        request[USER] = user
        if token == request.cookies.get(_COOKIE):
            _check_origin(request)
        if user.role not in roles:
            raise Forbidden("wrong_role", f"This requires the {' or '.join(roles)} role.")
        if shows_presence(request):
            runtime.presence.heard_from(user)
        return await handler(request)

    return guarded


def shows_presence(request: web.Request) -> bool:
    """Whether the request shows that its user could answer a text. A forgotten board or report does not."""
    passive = "Text911-Passive" in request.headers or "passive" in request.query
    return not (passive or request.path.startswith(_UNATTENDED_PATHS))


async def _me(request: web.Request, token: str) -> Me:
    user, expires_at = await runtime_of(request).sign_ins.user_of(token)
    return Me(**dict(user), expires_at=expires_at)


def _check_origin(request: web.Request) -> None:
    """Prevents CSRF: a browser also sends the cookie with requests from other sites' pages."""
    origin = request.headers.get("Origin")
    ours = (request.host, urlsplit(runtime_of(request).settings.public_url).netloc)
    # SameSite does not block a sibling subdomain, and its images and links send no Origin header.
    other_site = origin is None and request.headers.get("Sec-Fetch-Site") in ("same-site", "cross-site")
    if other_site or (origin is not None and origin.partition("://")[2] not in ours):
        raise Forbidden("wrong_origin", "The request came from another site's page.")
