"""Sign-ins. The database holds only a hash of each token."""

import hmac
import secrets
from datetime import datetime, timedelta
from functools import cache, partial
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gateway.auth.throttle import SignInThrottle
from gateway.directive.actors import Actor
from gateway.errors import Unauthenticated
from gateway.settings import Settings
from gateway.store.database import Database, DatabaseDown
from gateway.store.repositories import users
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock
from gateway.util.text import storable

# For someone who is on the desk, whose panel has been asking for their password since before the end.
_OVERTIME = timedelta(hours=8)
_LONGEST_NAME = 100


class SignInTokens:
    def __init__(self, settings: Settings, database: Database, clock: Clock) -> None:
        self._database = database
        self._clock = clock
        self._term = timedelta(hours=settings.sign_in_hours)
        self._key = hmac.digest(
            settings.secret_key.get_secret_value().encode(), b"text911 browsers", "sha256"
        )
        self._last_seen: dict[str, users.SignIn] = {}  # by hash
        self.throttle = SignInThrottle()

    async def sign_in(self, name: str, password: str, browser: str | None) -> str:
        """A token that stands for the user until it expires or they sign out."""
        user = await self._check(name, password, browser if self.knows(browser) else None)
        token, now = secrets.token_urlsafe(32), self._clock()

        def job(uow: UnitOfWork) -> None:
            users.forget_sign_ins(uow.sql, before=now - self._term - _OVERTIME)
            users.sign_in(uow.sql, user, _hash(token), now)

        await self._database.write(job)
        return token

    async def renew(self, user: Actor, token: str, password: str) -> None:
        await self._check(user.name, password, _hash(token))
        await self._database.write(lambda uow: users.renew(uow.sql, _hash(token), self._clock()))

    async def sign_out(self, token: str) -> None:
        await self._database.write(lambda uow: users.sign_out(uow.sql, _hash(token)))
        self._last_seen.pop(_hash(token), None)

    async def user_of(self, token: str) -> tuple[Actor, datetime]:
        """The user, and when their sign-in is due to end."""
        if token:
            await self._look_up(_hash(token))
        if standing := self.standing(token):
            return standing
        raise Unauthenticated("not_signed_in", "Sign in first.")

    async def reload_all(self) -> None:
        """Of every sign-in, since in an outage a panel may come here from another node."""
        if not self._database.is_down:
            self._last_seen = await self._database.read(users.signed_in)

    def standing(self, token: str) -> tuple[Actor, datetime] | None:
        """As it was last seen."""
        found = self._last_seen.get(_hash(token))
        return (found.user, found.at + self._term) if found and self._holds(found) else None

    async def _look_up(self, token_hash: str) -> None:
        """In an outage, panels must stay signed in to be shown the spool."""
        known = token_hash in self._last_seen
        if known and self._database.is_down:
            return
        try:
            found = await self._database.read(users.signed_in, token_hash)
        except DatabaseDown:
            if not known:
                raise
        else:
            self._last_seen.pop(token_hash, None)
            self._last_seen |= found

    def new_browser(self) -> str:
        return self._marked(secrets.token_urlsafe(12))

    def knows(self, browser: str | None) -> bool:
        """Whether this is the mark of a browser that has signed in before."""
        if not (browser and browser.isascii()):
            return False
        return hmac.compare_digest(browser, self._marked(browser.partition(".")[0]))

    def _marked(self, name: str) -> str:
        return f"{name}.{hmac.digest(self._key, name.encode(), 'sha256').hex()}"

    def _holds(self, sign_in: users.SignIn) -> bool:
        return self._clock() < sign_in.at + self._term + _OVERTIME * sign_in.on_desk

    async def _check(self, name: str, password: str, browser: str | None) -> Actor:
        name = name.strip().lower()[:_LONGEST_NAME]
        found = await self._database.read(users.with_password_hash, name)
        matches = partial(_matches, found[1] if found else None, password)
        if not (await self.throttle.admits(name, browser, matches) and found):
            raise Unauthenticated("bad_sign_in", "The name or the password is wrong.")
        return found[0]


def _hash(token: str) -> str:
    return sha256(storable(token).encode()).hexdigest()


def _matches(password_hash: str | None, password: str) -> bool:
    """An unknown name takes as long as a wrong password, so the time gives no names away."""
    try:
        return PasswordHasher().verify(password_hash or _decoy(), password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy() -> str:
    return PasswordHasher().hash(secrets.token_bytes())
