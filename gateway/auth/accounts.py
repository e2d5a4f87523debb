"""Creates and changes user accounts. The database stores only a hash of each password."""

import asyncio
import re

from argon2 import PasswordHasher

from gateway.directive.actors import CAD, CALLER, CARRIER, GATEWAY, Actor
from gateway.errors import Invalid, NotFound
from gateway.profile.model import Profile
from gateway.store.database import Database
from gateway.store.repositories import presence, users
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock, utc_now
from gateway.util.text import storable

_NAME = re.compile(r"\w[\w.@-]{0,63}")
_RESERVED = {actor.name for actor in (CALLER, GATEWAY, CARRIER, CAD)}
_HASHER = PasswordHasher()


class Accounts:
    def __init__(self, database: Database, profile: Profile, clock: Clock = utc_now) -> None:
        self._clock = clock
        self._database = database
        self._profile = profile

    async def add(self, user: Actor, password: str) -> None:
        if not _NAME.fullmatch(user.name):
            raise Invalid("bad_name", "a name has up to 64 letters, digits and . _ @ -, and no spaces")
        if user.name.lower() in _RESERVED:
            raise Invalid("bad_name", f"{user.name} is reserved for use in transcripts; choose another name")
        if user.agency not in self._profile.desks:
            raise Invalid("bad_agency", f"the agencies with a desk here are {', '.join(self._profile.desks)}")
        password_hash = await self._hashed(password)
        if not await self._database.write(lambda uow: users.add(uow.sql, user, password_hash)):
            raise Invalid("name_taken", f"there is already a user named {user.name}")

    def agencies_managed_by(self, admin: Actor) -> list[str]:
        """An admin of the gateway's own agency manages all accounts. Other admins manage their agency's."""
        return self._profile.desks if admin.agency == self._profile.agency else [admin.agency]

    async def managed_by(self, admin: Actor) -> list[users.Account]:
        return await self._database.read(users.accounts, self.agencies_managed_by(admin))

    async def change(self, admin: Actor, name: str, *, disabled: bool | None, password: str | None) -> None:
        if not any(each.name.lower() == name.lower() for each in await self.managed_by(admin)):
            raise NotFound("no_user", "There is no such user.")
        if disabled and name.lower() == admin.name.lower():
            raise Invalid("own_account", "Another admin must disable your account.")
        changes: dict[str, object] = {} if disabled is None else {"disabled": disabled}
        if password is not None:
            changes["password_hash"] = await self._hashed(password)
        if not changes:
            raise Invalid("no_change", "Give disabled, password or both.")

        def job(uow: UnitOfWork) -> None:
            users.change(uow.sql, name, **changes)
            if disabled:  # so that nobody can hand them a session, and the ones that they have ring
                presence.remove(uow.sql, name, self._clock(), "The account was disabled")

        await self._database.write(job)

    async def _hashed(self, password: str) -> str:
        if not password.strip():
            raise Invalid("bad_password", "the password is empty")
        return await asyncio.to_thread(_HASHER.hash, storable(password))
