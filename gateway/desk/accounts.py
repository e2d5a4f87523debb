"""Passwords and sign-ins. The database holds only a hash of either."""

import asyncio
import re
import secrets
from functools import cache
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gateway.basics.clock import Clock
from gateway.basics.errors import Invalid, NotFound, Unauthenticated
from gateway.basics.text import storable
from gateway.directive.actors import CAD, CALLER, CARRIER, GATEWAY, Actor
from gateway.profile.model import Profile
from gateway.store import users
from gateway.store.database import Database

_NAME = re.compile(r"\w[\w.@-]{0,63}")
_RESERVED = {actor.name for actor in (CALLER, GATEWAY, CARRIER, CAD)}
_HASHER = PasswordHasher()
# Each hash takes 64 MiB and a core, which incoming texts need more.
_HASHES_AT_ONCE = 2


class Accounts:
    def __init__(self, database: Database, profile: Profile, clock: Clock) -> None:
        self._database = database
        self._profile = profile
        self._clock = clock
        self._hashing = asyncio.Semaphore(_HASHES_AT_ONCE)

    async def add(self, user: Actor, password: str) -> None:
        if not _NAME.fullmatch(user.name):
            raise Invalid("bad_name", "a name has up to 64 letters, digits and . _ @ -, and no spaces")
        if user.name.lower() in _RESERVED:
            raise Invalid(
                "bad_name", f"{user.name} stands for something else in transcripts; choose another name"
            )
        if user.agency not in self._profile.desks:
            raise Invalid("bad_agency", f"the agencies with a desk here are {', '.join(self._profile.desks)}")
        password_hash = await self._hashed(password)
        if not await self._database.write(lambda ledger: users.add(ledger.sql, user, password_hash)):
            raise Invalid("name_taken", f"there is already a user called {user.name}")

    def reach_of(self, admin: Actor) -> list[str]:
        """The gateway's own agency looks after every desk's accounts; a guest agency, only its own."""
        return self._profile.desks if admin.agency == self._profile.agency else [admin.agency]

    async def managed_by(self, admin: Actor) -> list[users.Account]:
        return await self._database.read(users.accounts, self.reach_of(admin))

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
        await self._database.write(lambda ledger: users.change(ledger.sql, name, **changes))

    async def sign_in(self, name: str, password: str) -> tuple[Actor, str]:
        """The user, and a token that stands for them until they sign out."""
        found = await self._database.read(users.with_password_hash, storable(name.strip()))
        async with self._hashing:
            matches = await asyncio.to_thread(_matches, found[1] if found else None, storable(password))
        if not (found and matches):
            raise Unauthenticated("bad_sign_in", "The name or the password is wrong.")
        token = secrets.token_urlsafe(32)
        await self._database.write(
            lambda ledger: users.sign_in(ledger.sql, found[0], _hash(token), self._clock())
        )
        return found[0], token

    async def user_of(self, token: str) -> Actor:
        user = await self._database.read(users.signed_in, _hash(token)) if token else None
        if user is None:
            raise Unauthenticated("not_signed_in", "Sign in first.")
        return user

    async def sign_out(self, token: str) -> None:
        await self._database.write(lambda ledger: users.sign_out(ledger.sql, _hash(token)))

    async def _hashed(self, password: str) -> str:
        if not password.strip():
            raise Invalid("bad_password", "the password is empty")
        async with self._hashing:
            return await asyncio.to_thread(_HASHER.hash, storable(password))


def _hash(token: str) -> str:
    return sha256(storable(token).encode()).hexdigest()


def _matches(password_hash: str | None, password: str) -> bool:
    """An unknown name takes as long as a wrong password, so the time gives no names away."""
    try:
        return _HASHER.verify(password_hash or _decoy(), password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_bytes())
