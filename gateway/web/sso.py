"""The two routes of single sign-on: off to the identity provider, and back."""

import logging
from contextlib import suppress
from datetime import timedelta
from typing import Annotated

import jwt
from aiohttp import web
from pydantic import ConfigDict, Field

from gateway.auth.oidc import CALLBACK_PATH, Attempt, Claims, OidcClient, ProviderError
from gateway.auth.sso_accounts import account_for, name_in
from gateway.auth.tokens import hash_of
from gateway.directive.actors import Actor
from gateway.errors import NotFound, Rejection, Unauthenticated
from gateway.sign_in_settings import OidcSettings
from gateway.store.repositories import access_log
from gateway.store.repositories.users import User
from gateway.util.clock import utc_now
from gateway.util.model import Model
from gateway.util.text import storable
from gateway.web.context import runtime_of
from gateway.web.endpoint import Returns
from gateway.web.guard import address_of, is_secure, set_token_cookie, token_of
from gateway.web.signin import require_notice

log = logging.getLogger(__name__)

_COOKIE = "text911_sso"
_TIME_AT_PROVIDER = timedelta(minutes=10)
_RECENT_SECONDS = 60

Redirect = Annotated[web.Response, Returns(status=302)]


class Start(Model):
    # A path of this site. A second slash or a backslash would name another one.
    next: str = Field(default="/", pattern=r"^/([\w?][!-\[\]-~]{0,500})?$")
    accept_notice: bool = False


class Return(Model):
    model_config = ConfigDict(extra="ignore")  # providers add parameters of their own

    state: str = ""
    code: str = ""
    error: str = ""


class _Pending(Model):
    attempt: Attempt
    next: str
    renews: tuple[str, str] | None  # the user and the token's hash, if they are already signed in


async def start(request: web.Request, query: Start) -> Redirect:
    """Sends a browser to the identity provider. If it is already signed in, this renews that sign-in."""
    runtime, (_, client) = runtime_of(request), _provider(request)
    renews = None
    with suppress(Unauthenticated):
        if (sign_in := await runtime.sign_ins.find(token_of(request))).method == "sso":
            renews = sign_in.user.name, hash_of(token_of(request))
    require_notice(request, accepted=query.accept_notice or renews is not None)
    pending = _Pending(attempt=Attempt.new(), next=query.next, renews=renews)
    # Otherwise the provider's own session would undo the idle lock with one click.
    max_age = _RECENT_SECONDS if runtime.settings.sign_in.is_cjis else None
    try:
        response = _redirect(await client.authorization_url(pending.attempt, max_age=max_age))
    except ProviderError as error:
        return _provider_failed(error)
    claims = pending.model_dump() | {"exp": utc_now() + _TIME_AT_PROVIDER}
    response.set_cookie(
        _COOKIE,
        jwt.encode(claims, _key(request)),
        max_age=int(_TIME_AT_PROVIDER.total_seconds()),
        path=CALLBACK_PATH,
        httponly=True,
        samesite="Lax",  # since it must come back with the provider's redirect
        secure=is_secure(request),
    )
    return response


async def callback(request: web.Request, query: Return) -> Redirect:
    """Where the identity provider sends the browser back. Register this URL with the provider."""
    runtime, (settings, client), pending = runtime_of(request), _provider(request), _pending(request)
    if pending is None or pending.attempt.state != query.state:
        return _failed("expired")
    if not query.code:
        log.warning("The identity provider refused a sign-in: %r", query.error[:100])
        return _failed("denied")
    try:
        user = await _account(request, await client.claims(query.code, pending.attempt), settings)
    except ProviderError as error:
        return _provider_failed(error)
    except Rejection as refusal:
        return _failed(refusal.code)
    response = _redirect(pending.next)
    response.del_cookie(_COOKIE, path=CALLBACK_PATH)
    if pending.renews is None:
        set_token_cookie(
            request, response, await runtime.sign_ins.issue(user, "sso", "sso", address_of(request))
        )
    elif pending.renews[0] == user.name:
        await runtime.sign_ins.renew(user, pending.renews[1], address_of(request))
    else:
        return _failed("other_user")
    return response


async def _account(request: web.Request, claims: Claims, settings: OidcSettings) -> User:
    runtime = runtime_of(request)
    try:
        return await runtime.database.write(
            lambda uow: account_for(uow, claims, settings, runtime.profile, runtime.clock())
        )
    except Rejection as refusal:
        name = storable(name_in(claims, settings))[:100] or "(unknown)"
        actor = Actor(name=name, role="system", agency=runtime.profile.agency)
        detail = f"sso: {refusal}; from {address_of(request)}"
        log.warning("A single sign-on was refused: %s", refusal)
        await runtime.database.write(
            lambda uow: access_log.add(uow, actor, "sign-in failed", None, detail, runtime.clock())
        )
        raise


def _provider(request: web.Request) -> tuple[OidcSettings, OidcClient]:
    runtime = runtime_of(request)
    settings = runtime.settings.sign_in.oidc
    if settings is None:
        raise NotFound("no_sso", "Single sign-on is not set up.")
    return settings, OidcClient(settings, runtime.settings.public_url + CALLBACK_PATH, runtime.http)


def _pending(request: web.Request) -> _Pending | None:
    try:
        claims = jwt.decode(storable(request.cookies.get(_COOKIE, "")), _key(request), ["HS256"])
    except jwt.PyJWTError:
        return None
    return _Pending.model_validate(claims, extra="ignore")


def _key(request: web.Request) -> bytes:
    return runtime_of(request).settings.keys_for("single sign-on")[0]


def _provider_failed(error: ProviderError) -> web.Response:
    log.error("Single sign-on failed: %s", error)
    return _failed("provider")


def _failed(code: str) -> web.Response:
    """The sign-in page has the words for each code."""
    return _redirect(f"/?sso_error={code}")


def _redirect(url: str) -> web.Response:
    return web.Response(status=302, headers={"Location": url})
