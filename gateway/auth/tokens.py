"""Issues and checks sign-in tokens. The database stores only a hash of each token."""

import hmac
import secrets
from collections.abc import Collection
from datetime import datetime, timedelta
from functools import cache, partial
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gateway.auth.throttle import SignInThrottle
from gateway.directive.actors import Actor
from gateway.errors import DatabaseDown, Unauthenticated
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.store.repositories import users
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock
from gateway.util.text import storable

# A dispatcher who is on the desk stays signed in this long past expiration. Their panel starts asking for the
# password before the sign-in expires.
_GRACE_PERIOD = timedelta(hours=8)
_MAX_NAME_LENGTH = 100


class SignInTokens:
    def __init__(self, settings: Settings, desks: Collection[str], database: Database, clock: Clock) -> None:
        self._desks = desks
        self._database = database
        self._clock = clock
        self._lifetime = timedelta(hours=settings.sign_in_hours)
        self._keys = [
            hmac.digest(each.get_secret_value().encode(), b"text911 browsers", "sha256")
            for each in settings.secret_keys
        ]
        self._cache: dict[str, users.SignIn] = {}  # by token hash
        self.throttle = SignInThrottle()

    async def sign_in(self, name: str, password: str, browser: str | None) -> str:
        """Returns a token that identifies the user until it expires or they sign out."""
        user = await self._check_password(name, password, browser if self.is_known_browser(browser) else None)
        token, now = secrets.token_urlsafe(32), self._clock()

        def job(uow: UnitOfWork) -> None:
            users.forget_sign_ins(uow.sql, before=now - self._lifetime - _GRACE_PERIOD)
            users.sign_in(uow.sql, user, _hash(token), now)

        await self._database.write(job)
        return token

    async def renew(self, user: Actor, token: str, password: str) -> None:
        await self._check_password(user.name, password, _hash(token))
        await self._database.write(lambda uow: users.renew(uow.sql, _hash(token), self._clock()))

    async def sign_out(self, token: str) -> None:
        await self._database.write(lambda uow: users.sign_out(uow.sql, _hash(token)))
        self._cache.pop(_hash(token), None)

    async def user_of(self, token: str) -> tuple[Actor, datetime]:
        """The user, and when their sign-in is due to end."""
        if token:
            await self._refresh_cached(_hash(token))
        if signed_in := self.cached_user_of(token):
            return signed_in
        raise Unauthenticated("not_signed_in", "Sign in first.")

    async def reload_all(self) -> None:
        """Caches every sign-in, because during an outage a panel may fail over from another node."""
        if not self._database.is_down:
            self._cache = await self._database.read(users.signed_in)

    def cached_user_of(self, token: str) -> tuple[Actor, datetime] | None:
        """Like `user_of`, but reads only the cache, and returns None if the token is not valid."""
        found = self._cache.get(_hash(token))
        return (found.user, found.at + self._lifetime) if found and self._is_valid(found) else None

    async def _refresh_cached(self, token_hash: str) -> None:
        """Keeps the cached entry during an outage, so that panels stay signed in and see spooled texts."""
        known = token_hash in self._cache
        if known and self._database.is_down:
            return
        try:
            found = await self._database.read(users.signed_in, token_hash)
        except DatabaseDown:
            if not known:
                raise
        else:
            self._cache.pop(token_hash, None)
            self._cache |= found

    def new_browser_id(self) -> str:
        return _signed(secrets.token_urlsafe(12), self._keys[0])

    def is_known_browser(self, browser: str | None) -> bool:
        """Whether this cookie value was issued to a browser at an earlier sign-in."""
        if not (browser and browser.isascii()):
            return False
        return any(
            hmac.compare_digest(browser, _signed(browser.partition(".")[0], key)) for key in self._keys
        )

    def _is_valid(self, sign_in: users.SignIn) -> bool:
        expires_at = sign_in.at + self._lifetime + _GRACE_PERIOD * sign_in.on_desk
        return sign_in.user.agency in self._desks and self._clock() < expires_at

    async def _check_password(self, name: str, password: str, browser: str | None) -> Actor:
        name = name.strip().lower()[:_MAX_NAME_LENGTH]
        found = await self._database.read(users.with_password_hash, name)
        matches = partial(_matches, found[1] if found else None, password)
        if not (await self.throttle.attempt(name, browser, matches) and found):
            raise Unauthenticated("bad_sign_in", "The name or the password is wrong.")
        if found[0].agency not in self._desks:
            raise Unauthenticated("no_desk", "Your agency no longer has a desk here. Ask the administrator.")
        return found[0]


def _signed(name: str, key: bytes) -> str:
    return f"{name}.{hmac.digest(key, name.encode(), 'sha256').hex()}"


def _hash(token: str) -> str:
    return sha256(storable(token).encode()).hexdigest()


def _matches(password_hash: str | None, password: str) -> bool:
    """An unknown name takes as long as a wrong password, so timing does not reveal which names exist."""
    try:
        return PasswordHasher().verify(password_hash or _dummy_hash(), password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _dummy_hash() -> str:
    return PasswordHasher().hash(secrets.token_bytes())
