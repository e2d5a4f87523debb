"""Issues and checks sign-in tokens. The database stores only a hash of each token."""

import hmac
import secrets
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime, timedelta
from hashlib import sha256

from gateway.auth import policy
from gateway.errors import DatabaseDown, Unauthenticated
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.store.repositories import access_log, sign_ins, users
from gateway.store.repositories.sign_ins import Method, SignIn
from gateway.store.repositories.users import User
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock
from gateway.util.text import storable

# A dispatcher who is on the desk stays signed in this long past expiration. Their panel starts asking for the
# password before the sign-in expires.
_GRACE_PERIOD = timedelta(hours=8)
_UNTIL_REVOKED = timedelta(days=36_500)
_NOTE_ACTIVITY_EVERY = timedelta(seconds=30)


def new_token() -> str:
    return secrets.token_urlsafe(32)


def hash_of(token: str) -> str:
    return sha256(storable(token).encode()).hexdigest()


class SignInTokens:
    def __init__(self, settings: Settings, desks: Collection[str], database: Database, clock: Clock) -> None:
        self._settings = settings.sign_in
        self._desks = desks
        self._database = database
        self._clock = clock
        self._lifetime = settings.sign_in.lifetime(settings.sign_in_hours)
        self._keys = settings.keys_for("browsers")
        self._cache: dict[str, SignIn] = {}  # by token hash

    async def issue(self, user: User, method: Method, proof: str, address: str) -> str:
        """Returns a token that identifies the user until it expires or they sign out."""
        token, now = new_token(), self._clock()
        restricted = method == "password" and bool(policy.setup_steps(user, self._settings, now))

        def job(uow: UnitOfWork) -> None:
            sign_ins.forget(uow.sql, before=now - self._lifetime - _GRACE_PERIOD)
            sign_ins.add(uow.sql, user.name, hash_of(token), now, method, restricted=restricted)
            _note_sign_in(uow, user, f"{proof}; from {address}", now)

        await self._database.write(job)
        return token

    async def renew(self, user: User, token_hash: str, address: str) -> None:
        def job(uow: UnitOfWork) -> None:
            sign_ins.change(uow.sql, token_hash, at=self._clock())
            _note_sign_in(uow, user, f"renewed; from {address}", self._clock())

        await self._database.write(job)

    async def sign_out(self, token: str) -> None:
        user = (await self.find(token)).user

        def job(uow: UnitOfWork) -> None:
            sign_ins.end(uow.sql, hash_of(token))
            access_log.add(uow, user, "sign out", None, "", self._clock())

        await self._database.write(job)
        self._cache.pop(hash_of(token), None)

    async def find(self, token: str) -> SignIn:
        if token:
            await self._refresh_cached(hash_of(token))
        if found := self.cached(token):
            return found
        raise Unauthenticated("not_signed_in", "Sign in first.")

    def cached(self, token: str) -> SignIn | None:
        """Like `find`, but reads only the cache, and returns None if the token is not valid."""
        found = self._cache.get(hash_of(token))
        return found if found and self._is_valid(found) else None

    def expires_at(self, sign_in: SignIn) -> datetime:
        return sign_in.at + (_UNTIL_REVOKED if sign_in.method == "api_token" else self._lifetime)

    async def note_activity(self, token: str, sign_in: SignIn) -> None:
        """Puts off the idle lock, or shows an admin that an API token is still in use."""
        now, matters = self._clock(), self._settings.idle_minutes or sign_in.method == "api_token"
        is_first_use = sign_in.active_at == sign_in.at
        if matters and (is_first_use or now - sign_in.active_at > _NOTE_ACTIVITY_EVERY):
            self._cache[hash_of(token)] = sign_in._replace(active_at=now)
            if not self._database.is_down:
                with suppress(DatabaseDown):
                    await self._database.write(
                        lambda uow: sign_ins.change(uow.sql, hash_of(token), active_at=now)
                    )

    async def reload_all(self) -> None:
        """Caches every sign-in, because during an outage a panel may fail over from another node."""
        if not self._database.is_down:
            self._cache = await self._database.read(sign_ins.find)

    def new_browser_id(self) -> str:
        return _signed(secrets.token_urlsafe(12), self._keys[0])

    def is_known_browser(self, browser: str | None) -> bool:
        """Whether this cookie value was issued to a browser at an earlier sign-in."""
        if not (browser and browser.isascii()):
            return False
        return any(
            hmac.compare_digest(browser, _signed(browser.partition(".")[0], key)) for key in self._keys
        )

    async def _refresh_cached(self, token_hash: str) -> None:
        """Keeps the cached entry during an outage, so that panels stay signed in and see spooled texts."""
        known = token_hash in self._cache
        if known and self._database.is_down:
            return
        try:
            found = await self._database.read(sign_ins.find, token_hash)
        except DatabaseDown:
            if not known:
                raise
        else:
            self._cache.pop(token_hash, None)
            self._cache |= found

    def _is_valid(self, sign_in: SignIn) -> bool:
        if sign_in.user.agency not in self._desks:
            return False
        if sign_in.on_desk and sign_in.in_call and self._settings.is_cjis:
            return True
        now, idle_limit = self._clock(), timedelta(minutes=self._settings.idle_minutes)
        may_lock = idle_limit and not (sign_in.on_desk or sign_in.in_call or sign_in.method == "api_token")
        if may_lock and now - sign_in.active_at > idle_limit:
            return False
        return now < self.expires_at(sign_in) + _GRACE_PERIOD * sign_in.on_desk


def _note_sign_in(uow: UnitOfWork, user: User, detail: str, now: datetime) -> None:
    users.change(uow.sql, user.name, signed_in_at=now, failures=0)
    access_log.add(uow, user.actor, "sign in", None, detail, now)


def _signed(name: str, key: bytes) -> str:
    return f"{name}.{hmac.digest(key, name.encode(), 'sha256').hex()}"
