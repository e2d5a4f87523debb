"""Who is asking: a bearer token for programs, a cookie for browsers."""

from collections.abc import Collection
from typing import Annotated
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.basics.errors import Forbidden
from gateway.basics.model import Model
from gateway.directive.actors import Actor, Role
from gateway.web.context import USER, answer, centre_of
from gateway.web.endpoint import Gives

_COOKIE = "text911"


class SignIn(Model):
    username: str
    password: str


class SignedIn(Model):
    token: str
    user: Actor


async def login(request: web.Request, body: SignIn) -> Annotated[web.Response, Gives(SignedIn)]:
    """Signs in. A program sends the token as a bearer; a browser gets a cookie."""
    _check_origin(request)
    user, token = await centre_of(request).accounts.sign_in(body.username, body.password)
    response = answer(SignedIn(token=token, user=user))
    # Behind a proxy, only the browser's Origin says whether it spoke https.
    secure = request.secure or request.headers.get("Origin", "").startswith("https:")
    response.set_cookie(_COOKIE, token, httponly=True, samesite="Strict", secure=secure)
    return response


async def logout(request: web.Request) -> Annotated[web.Response, Gives(status=204)]:
    """Ends the sign-in."""
    await centre_of(request).accounts.sign_out(token_of(request))
    response = web.Response(status=204)
    response.del_cookie(_COOKIE)
    return response


async def me(request: web.Request) -> Actor:
    """Who is signed in."""
    return request[USER]


def token_of(request: web.Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else request.cookies.get(_COOKIE, "")


def only_for(roles: Collection[Role], handler: Handler) -> Handler:
    async def guarded(request: web.Request) -> web.StreamResponse:
        centre = centre_of(request)
        token = token_of(request)
        user = request[USER] = await centre.accounts.user_of(token)
        if token == request.cookies.get(_COOKIE):
            _check_origin(request)
        if user.role not in roles:
            raise Forbidden("wrong_role", f"This is for a {' or '.join(roles)}.")
        centre.roster.heard_from(user)
        return await handler(request)

    return guarded


def _check_origin(request: web.Request) -> None:
    """A browser sends the cookie for another site's page too, but it says whose page that is."""
    origin = request.headers.get("Origin")
    ours = (request.host, urlsplit(centre_of(request).settings.public_url).netloc)
    if origin is not None and origin.partition("://")[2] not in ours:
        raise Forbidden("wrong_origin", "The request came from another site's page.")
