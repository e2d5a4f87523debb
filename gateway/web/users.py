"""The routes that admins use to manage accounts."""

from aiohttp import web
from pydantic import StrictBool

from gateway.directive.actors import Actor, Role
from gateway.directive.commands import Name
from gateway.errors import Forbidden
from gateway.store.repositories.users import Account
from gateway.util.model import Model
from gateway.web.context import USER, log_access, path_id, runtime_of


class NewUser(Model):
    name: Name
    role: Role
    agency: Name | None = None
    password: str


class UserChange(Model):
    disabled: StrictBool | None = None
    password: str | None = None


class Users(Model):
    users: list[Account]
    agencies: list[str]  # the agencies whose accounts this admin manages


async def index(request: web.Request) -> Users:
    """The accounts that the admin manages."""
    accounts, admin = runtime_of(request).accounts, request[USER]
    return Users(users=await accounts.managed_by(admin), agencies=accounts.agencies_managed_by(admin))


async def add(request: web.Request, body: NewUser) -> Users:
    """Adds an account."""
    runtime, admin = runtime_of(request), request[USER]
    user = Actor(name=body.name, role=body.role, agency=body.agency or admin.agency)
    if user.agency in runtime.profile.desks and user.agency not in runtime.accounts.agencies_managed_by(
        admin
    ):
        raise Forbidden("wrong_agency", "You can manage only your own agency's accounts.")
    await runtime.accounts.add(user, body.password)
    await log_access(request, "add user", user.name, f"{user.agency} {user.role}")
    return await index(request)


async def change(request: web.Request, body: UserChange) -> Users:
    """Disables or enables an account, or resets its password."""
    name = path_id(request)
    await runtime_of(request).accounts.change(request[USER], name, **dict(body))
    done = {
        "password reset": body.password is not None,
        "disabled": body.disabled,
        "enabled": body.disabled is False,
    }
    await log_access(
        request, "change user", name, ", ".join(what for what, happened in done.items() if happened)
    )
    return await index(request)
