"""The routes that admins use to manage accounts and API tokens."""

from aiohttp import web

from gateway.auth.accounts import Account, UserChange
from gateway.directive.actors import Actor, Role
from gateway.directive.commands import Name
from gateway.store.repositories.sign_ins import ApiToken
from gateway.util.model import Model
from gateway.web.context import USER, path_id, runtime_of


class NewUser(Model):
    name: Name
    role: Role
    agency: Name | None = None
    password: str


class NewToken(Model):
    user: Name
    label: Name


class Users(Model):
    users: list[Account]
    agencies: list[str]  # the agencies whose accounts this admin manages
    tokens: list[ApiToken]


class IssuedToken(Model):
    token: str  # it is not shown again


async def index(request: web.Request) -> Users:
    """The accounts that the admin manages, and their API tokens."""
    accounts, admin = runtime_of(request).accounts, request[USER]
    return Users(
        users=await accounts.managed_by(admin),
        agencies=accounts.agencies_managed_by(admin),
        tokens=await accounts.api_tokens(admin),
    )


async def add(request: web.Request, body: NewUser) -> Users:
    """Adds an account."""
    admin = request[USER]
    user = Actor(name=body.name, role=body.role, agency=body.agency or admin.agency)
    await runtime_of(request).accounts.add(admin, user, body.password)
    return await index(request)


async def change(request: web.Request, body: UserChange) -> Users:
    """Changes an account."""
    await runtime_of(request).accounts.change(request[USER], path_id(request), body)
    return await index(request)


async def add_token(request: web.Request, body: NewToken) -> IssuedToken:
    """Makes a bearer token with which a program acts as that user."""
    return IssuedToken(
        token=await runtime_of(request).accounts.add_api_token(request[USER], body.user, body.label)
    )


async def revoke_token(request: web.Request) -> Users:
    """Ends an API token at once."""
    await runtime_of(request).accounts.revoke_api_token(request[USER], path_id(request))
    return await index(request)
