"""Checks a local account's password and code. It counts and logs each failure."""

from functools import partial
from typing import NamedTuple

from gateway.auth import passwords, policy
from gateway.auth.second_factor import SecondFactor
from gateway.auth.throttle import SignInThrottle
from gateway.directive.actors import Actor
from gateway.errors import Unauthenticated
from gateway.profile.model import Profile
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.store.repositories import access_log, users
from gateway.store.repositories.users import User
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock
from gateway.util.text import storable

_MAX_NAME_LENGTH = 100


class Client(NamedTuple):
    address: str
    browser: str | None  # only if it has signed in before


class Credentials:
    def __init__(self, settings: Settings, profile: Profile, database: Database, clock: Clock) -> None:
        self._settings = settings.sign_in
        self._profile = profile
        self._database = database
        self._clock = clock
        self.second_factor = SecondFactor(settings.keys_for("second factors"))
        self.throttle = SignInThrottle()

    async def check(self, name: str, password: str, code: str | None, client: Client) -> User:
        user = await self.check_password(name, password, client)
        if not user.totp_secret:
            return user
        if not code:
            raise Unauthenticated("code_required", "Enter the code from your authenticator app.")

        def use_code(uow: UnitOfWork) -> bool:
            current = users.named(uow.sql, user.name, lock=True)
            if changes := current and self.second_factor.use(current, code, self._clock()):
                users.change(uow.sql, user.name, **changes)
            return bool(changes)

        if not await self.throttle.attempt_code(user.login, partial(self._database.write, use_code)):
            await self.log_failure(user, "wrong or reused code", client.address)
            raise Unauthenticated("bad_code", "The code is wrong, or has been used. Try another.")
        return user

    async def check_password(self, name: str, password: str, client: Client) -> User:
        name = storable(name).strip().lower()[:_MAX_NAME_LENGTH]
        user = await self._database.read(users.named, name)
        usable = user and not (user.disabled or policy.is_locked(user, self._settings, self._clock()))
        matches = partial(passwords.matches, user.password_hash if user and usable else None, password)
        if not (await self.throttle.attempt(name, client.browser, matches) and user):
            await self.log_failure(user, self._cause(user), client.address)
            # The same answer whatever the cause, so that it tells a guesser nothing.
            or_locked = ", or the account is locked" * bool(self._settings.lockout_failures)
            raise Unauthenticated("bad_sign_in", f"The name or the password is wrong{or_locked}.")
        if user.agency not in self._profile.desks:
            await self.log_failure(user, "the agency has no desk", client.address)
            raise Unauthenticated("no_desk", "Your agency no longer has a desk here. Ask the administrator.")
        return user

    async def log_failure(self, user: User | None, cause: str, address: str) -> None:
        def job(uow: UnitOfWork) -> None:
            now, current = self._clock(), user and users.named(uow.sql, user.name, lock=True)
            # An unknown name is not logged, because it may be a password typed in the wrong field.
            actor = (
                user.actor if user else Actor(name="(unknown)", role="system", agency=self._profile.agency)
            )
            access_log.add(uow, actor, "sign-in failed", None, f"{cause}; from {address}", now)
            if current and not policy.is_locked(current, self._settings, now):
                failures = policy.failures_after_one_more(current, self._settings, now)
                users.change(uow.sql, current.name, failures=failures, failed_at=now)
                if failures == self._settings.lockout_failures:
                    access_log.add(uow, actor, "locked", current.name, f"{failures} failures", now)

        await self._database.write(job)

    def _cause(self, user: User | None) -> str:
        if user is None:
            return "no such user"
        is_locked = policy.is_locked(user, self._settings, self._clock())
        return "disabled" if user.disabled else "locked" if is_locked else "wrong password"
