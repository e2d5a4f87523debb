"""What users may change about their own accounts. None of it ends the sign-in that they are using."""

from collections.abc import Mapping

from gateway.auth import passwords, policy
from gateway.auth.credentials import Client, Credentials
from gateway.auth.tokens import hash_of
from gateway.errors import Invalid
from gateway.sign_in_settings import SignInSettings
from gateway.store.database import Database
from gateway.store.repositories import access_log, sessions, sign_ins, users
from gateway.store.repositories.users import User
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock


class OwnAccount:
    def __init__(
        self, settings: SignInSettings, credentials: Credentials, database: Database, clock: Clock
    ) -> None:
        self._settings = settings
        self._credentials = credentials
        self._database = database
        self._clock = clock

    async def change_password(self, name: str, token: str, old: str, new: str, client: Client) -> None:
        user = await self._credentials.check_password(name, old, client)
        if new == old:
            raise Invalid("weak_password", "the new password is the same as the old one")
        await policy.check_password(new, user.name, self._settings)
        changes = {"password_hash": await passwords.hashed(new), "password_chosen_at": self._clock()}
        await self._store(user, token, changes, "password changed")

    async def enroll(
        self, name: str, token: str, password: str, secret: str, code: str, client: Client
    ) -> list[str]:
        """Sets up a second factor in place of any earlier one, and returns its recovery codes."""
        user = await self._credentials.check_password(name, password, client)
        enrolled = self._credentials.second_factor.enroll(secret, code, self._clock())
        if enrolled is None:
            raise Invalid("bad_code", "The code is wrong. Check the phone's clock, and try the next one.")
        await self._store(user, token, enrolled[0], "second factor set up")
        return enrolled[1]

    async def _store(self, user: User, token: str, changes: Mapping[str, object], detail: str) -> None:
        def job(uow: UnitOfWork) -> None:
            now, this_one = self._clock(), hash_of(token)
            users.change(uow.sql, user.name, **changes)
            # Another of their sign-ins may be the one that is answering a call.
            end = sign_ins.end_restricted if sessions.held_by(uow.sql, user.name) else sign_ins.end_all
            end(uow.sql, user.name, but=this_one)
            if not policy.setup_steps(user.model_copy(update=changes), self._settings, now):
                sign_ins.change(uow.sql, this_one, restricted=False)
            access_log.add(uow, user.actor, "change user", user.name, detail, now)

        await self._database.write(job)
