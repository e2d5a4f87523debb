"""The API's accounts, for admins."""

from aiohttp import web
from pydantic import StrictBool, TypeAdapter

from gateway.basics.errors import Forbidden
from gateway.basics.model import Model
from gateway.directive.actors import Actor, Role
from gateway.directive.commands import Name
from gateway.web.context import USER, answer, body_of, centre_of, log_access, path_id


class NewUser(Model):
    name: Name
    role: Role
    agency: Name | None = None
    password: str


class Change(Model):
    disabled: StrictBool | None = None
    password: str | None = None


_NEW_USER = TypeAdapter(NewUser)
_CHANGE = TypeAdapter(Change)


async def index(request: web.Request) -> web.Response:
    accounts, admin = centre_of(request).accounts, request[USER]
    return answer({"users": await accounts.managed_by(admin), "agencies": accounts.reach_of(admin)})


async def add(request: web.Request) -> web.Response:
    centre, admin, new = centre_of(request), request[USER], await body_of(request, _NEW_USER)
    user = Actor(name=new.name, role=new.role, agency=new.agency or admin.agency)
    if user.agency in centre.profile.desks and user.agency not in centre.accounts.reach_of(admin):
        raise Forbidden("wrong_agency", "You look after your own agency's accounts only.")
    await centre.accounts.add(user, new.password)
    await log_access(request, "add user", user.name, f"{user.agency} {user.role}")
    return await index(request)


async def change(request: web.Request) -> web.Response:
    asked, name = await body_of(request, _CHANGE), path_id(request)
    await centre_of(request).accounts.change(request[USER], name, **dict(asked))
    done = {
        "password reset": asked.password is not None,
        "disabled": asked.disabled,
        "enabled": asked.disabled is False,
    }
    await log_access(
        request, "change user", name, ", ".join(what for what, happened in done.items() if happened)
    )
    return await index(request)
