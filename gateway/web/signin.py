"""The routes that sign a user in and out with a local account."""

from datetime import datetime
from typing import Annotated

from aiohttp import web
from pydantic import StrictBool

from gateway.auth import policy
from gateway.auth.credentials import Client
from gateway.auth.second_factor import factors_used
from gateway.auth.tokens import hash_of
from gateway.directive.actors import Actor
from gateway.errors import Unauthenticated
from gateway.store.repositories import users
from gateway.store.repositories.sign_ins import Method
from gateway.util.model import Model
from gateway.web.context import USER, json_response, runtime_of
from gateway.web.endpoint import Returns
from gateway.web.guard import address_of, check_origin, is_secure, set_token_cookie, token_of

_BROWSER_COOKIE = "text911_browser"
_BROWSER_COOKIE_SECONDS = 400 * 86_400  # the longest cookie lifetime that browsers allow


class SignInOptions(Model):
    notice: str | None  # which the user must accept
    sso: str | None  # the label for the single sign-on button
    idle_minutes: float | None


class SignIn(Model):
    username: str
    password: str
    code: str | None = None  # from an authenticator app, or a recovery code
    accept_notice: StrictBool = False


class Renewal(Model):
    password: str
    code: str | None = None


class Me(Actor):
    expires_at: datetime  # of the sign-in
    method: Method
    setup: list[policy.SetupStep]  # until these are done, only the /account routes are allowed


class SignedIn(Model):
    token: str
    user: Me


async def options(request: web.Request) -> SignInOptions:
    """What the sign-in page must show."""
    settings = runtime_of(request).settings.sign_in
    return SignInOptions(
        notice=settings.notice or None,
        sso=settings.oidc.label if settings.oidc else None,
        idle_minutes=settings.idle_minutes or None,
    )


async def login(request: web.Request, body: SignIn) -> Annotated[web.Response, Returns(SignedIn)]:
    """Signs in. A program sends the token as a bearer; a browser gets a cookie."""
    check_origin(request)
    require_notice(request, accepted=body.accept_notice)
    runtime, browser = runtime_of(request), request.cookies.get(_BROWSER_COOKIE)
    client = Client(address_of(request), browser if runtime.sign_ins.is_known_browser(browser) else None)
    user = await runtime.credentials.check(body.username, body.password, body.code, client)
    token = await runtime.sign_ins.issue(user, "password", factors_used(user, body.code), client.address)
    response = json_response(SignedIn(token=token, user=await _me(request, token)))
    set_token_cookie(request, response, token)
    if not client.browser:
        response.set_cookie(
            _BROWSER_COOKIE,
            runtime.sign_ins.new_browser_id(),
            max_age=_BROWSER_COOKIE_SECONDS,
            path=request.path,
            httponly=True,
            samesite="Strict",
            secure=is_secure(request),
        )
    return response


async def renew(request: web.Request, body: Renewal) -> Me:
    """Restarts the sign-in's expiration period."""
    runtime, client = runtime_of(request), signed_in_client(request)
    user = await runtime.credentials.check(request[USER].name, body.password, body.code, client)
    await runtime.sign_ins.renew(user, hash_of(token_of(request)), client.address)
    return await me(request)


async def logout(request: web.Request) -> Annotated[web.Response, Returns(status=204)]:
    """Ends the sign-in."""
    await runtime_of(request).sign_ins.sign_out(token_of(request))
    response = web.Response(status=204)
    set_token_cookie(request, response, None)
    return response


async def me(request: web.Request) -> Me:
    """Who is signed in."""
    return await _me(request, token_of(request))


async def active(request: web.Request) -> None:
    """Says that someone is at the screen, which puts off the idle lock as any POST does."""


def require_notice(request: web.Request, *, accepted: bool) -> None:
    if (notice := runtime_of(request).settings.sign_in.notice) and not accepted:
        raise Unauthenticated("notice_required", f"{notice} To agree, send accept_notice as true.")


def signed_in_client(request: web.Request) -> Client:
    """A sign-in has its own queue for password attempts, so a guesser elsewhere cannot delay it."""
    return Client(address_of(request), hash_of(token_of(request)))


async def _me(request: web.Request, token: str) -> Me:
    runtime = runtime_of(request)
    sign_in = await runtime.sign_ins.find(token)
    user = await runtime.database.read(users.named, sign_in.user.name) if sign_in.restricted else None
    return Me(
        **dict(sign_in.user),
        expires_at=runtime.sign_ins.expires_at(sign_in),
        method=sign_in.method,
        setup=policy.setup_steps(user, runtime.settings.sign_in, runtime.clock()) if user else [],
    )
