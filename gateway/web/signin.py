"""Who is asking: a bearer token for programs, a cookie for browsers."""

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
from gateway.web.context import USER, answer, runtime_of
from gateway.web.endpoint import Returns

_COOKIE = "text911"
_BROWSER = "text911_browser"
_BROWSER_SECONDS = 400 * 86_400  # the longest that a browser keeps one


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
    sign_ins, browser = runtime_of(request).sign_ins, request.cookies.get(_BROWSER)
    token = await sign_ins.sign_in(body.username, body.password, browser)
    response = answer(SignedIn(token=token, user=await _me(request, token)))
    # Behind a proxy, only the browser's Origin says whether it spoke https.
    secure = request.secure or request.headers.get("Origin", "").startswith("https:")
    set_cookie = partial(response.set_cookie, httponly=True, samesite="Strict", secure=secure)
    set_cookie(_COOKIE, token)
    if not sign_ins.knows(browser):
        set_cookie(_BROWSER, sign_ins.new_browser(), max_age=_BROWSER_SECONDS, path=request.path)
    return response


async def renew(request: web.Request, body: Renewal) -> Me:
    """Starts the sign-in's term again."""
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


def only_for(roles: Collection[Role], handler: Handler) -> Handler:
    async def guarded(request: web.Request) -> web.StreamResponse:
        runtime = runtime_of(request)
        token = token_of(request)
        user, _ = await runtime.sign_ins.user_of(token)
        request[USER] = user
        if token == request.cookies.get(_COOKIE):
            _check_origin(request)
        if user.role not in roles:
            raise Forbidden("wrong_role", f"This is for a {' or '.join(roles)}.")
        runtime.presence.heard_from(user)
        return await handler(request)

    return guarded


async def _me(request: web.Request, token: str) -> Me:
    user, expires_at = await runtime_of(request).sign_ins.user_of(token)
    return Me(**dict(user), expires_at=expires_at)


def _check_origin(request: web.Request) -> None:
    """A browser sends the cookie for another site's page too, but it says whose page that is."""
    origin = request.headers.get("Origin")
    ours = (request.host, urlsplit(runtime_of(request).settings.public_url).netloc)
    # A sibling site gets past SameSite, and an image or a link on it sends no Origin.
    sibling = origin is None and request.headers.get("Sec-Fetch-Site") in ("same-site", "cross-site")
    if sibling or (origin is not None and origin.partition("://")[2] not in ours):
        raise Forbidden("wrong_origin", "The request came from another site's page.")
