"""The routes with which users change their own password and second factor."""

from aiohttp import web
from pydantic import Field

from gateway.auth.second_factor import Enrollment, new_enrollment
from gateway.util.model import Model
from gateway.web.context import USER, runtime_of
from gateway.web.guard import token_of
from gateway.web.signin import Me, me, signed_in_client


class PasswordChange(Model):
    password: str
    new_password: str


class NewSecondFactor(Model):
    password: str
    secret: str = Field(pattern=r"^[A-Z2-7]{32}$")
    code: str


class RecoveryCodes(Model):
    recovery_codes: list[str]  # each works once, and they are not shown again


async def change_password(request: web.Request, body: PasswordChange) -> Me:
    """Changes the user's own password, and ends their other sign-ins unless they have a call."""
    await runtime_of(request).own_account.change_password(
        request[USER].name, token_of(request), body.password, body.new_password, signed_in_client(request)
    )
    return await me(request)


async def new_secret(request: web.Request) -> Enrollment:
    """A secret for an authenticator app. It has no effect until it is posted back with a code."""
    return new_enrollment(request[USER].name)


async def enroll(request: web.Request, body: NewSecondFactor) -> RecoveryCodes:
    """Sets up a second factor, in place of any earlier one."""
    codes = await runtime_of(request).own_account.enroll(
        request[USER].name,
        token_of(request),
        body.password,
        body.secret,
        body.code,
        signed_in_client(request),
    )
    return RecoveryCodes(recovery_codes=codes)
