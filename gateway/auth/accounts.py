"""Creates and changes accounts and their API tokens, for an admin or for the command line."""

import re
from collections.abc import Iterator
from datetime import datetime

from pydantic import StrictBool

from gateway.auth import passwords, policy
from gateway.auth.tokens import hash_of, new_token
from gateway.directive.actors import CAD, CALLER, CARRIER, GATEWAY, Actor, Role
from gateway.directive.commands import Name
from gateway.errors import Forbidden, Invalid, NotFound
from gateway.profile.model import Profile
from gateway.sign_in_settings import SignInSettings
from gateway.store.database import Database
from gateway.store.integrity import access_chain
from gateway.store.repositories import access_log, presence, sessions, sign_ins, users
from gateway.store.repositories.users import User
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock, utc_now
from gateway.util.model import Model

_NAME = re.compile(r"\w[\w.@-]{0,63}")
_RESERVED = {actor.name for actor in (CALLER, GATEWAY, CARRIER, CAD)}
_COMMAND_LINE = "(command line)"


class Account(Actor):
    disabled: bool
    locked: bool
    has_password: bool
    has_second_factor: bool
    uses_sso: bool
    signed_in_at: datetime | None


class UserChange(Model):
    disabled: StrictBool | None = None
    password: str | None = None
    role: Role | None = None
    agency: Name | None = None
    unlock: StrictBool = False
    reset_second_factor: StrictBool = False
    unlink_sso: StrictBool = False

    def in_words(self) -> Iterator[str]:
        done = {
            "password reset": self.password is not None,
            "disabled": self.disabled,
            "enabled": self.disabled is False,
            f"role {self.role}": self.role,
            f"agency {self.agency}": self.agency,
            "unlocked": self.unlock,
            "second factor reset": self.reset_second_factor,
            "single sign-on unlinked": self.unlink_sso,
        }
        return (what for what, happened in done.items() if happened)


def check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise Invalid("bad_name", "a name has up to 64 letters, digits and . _ @ -, and no spaces")
    if name.lower() in _RESERVED:
        raise Invalid("bad_name", f"{name} is reserved for use in transcripts; choose another name")


def reassign(uow: UnitOfWork, user: User, role: Role, agency: str, now: datetime) -> None:
    """An open panel would go on showing what the old role could see, so the user is signed out."""
    users.change(uow.sql, user.name, role=role, agency=agency)
    sign_ins.end_all(uow.sql, user.name)
    presence.remove(uow.sql, user.name, now, "The account's role or agency changed")


class Accounts:
    def __init__(
        self, database: Database, profile: Profile, settings: SignInSettings, clock: Clock = utc_now
    ) -> None:
        self._database = database
        self._profile = profile
        self._settings = settings
        self._clock = clock
        self.command_line = Actor(name=_COMMAND_LINE, role="admin", agency=profile.agency)

    def agencies_managed_by(self, admin: Actor) -> list[str]:
        """An admin of the gateway's own agency manages all accounts. Other admins manage their agency's."""
        return self._profile.desks if admin.agency == self._profile.agency else [admin.agency]

    async def managed_by(self, admin: Actor) -> list[Account]:
        return [
            Account(
                **dict(each.actor),
                disabled=each.disabled,
                locked=policy.is_locked(each, self._settings, self._clock()),
                has_password=bool(each.password_hash),
                has_second_factor=bool(each.totp_secret),
                uses_sso=bool(each.subject),
                signed_in_at=each.signed_in_at,
            )
            for each in await self._users_of(admin)
        ]

    async def add(self, admin: Actor, user: Actor, password: str) -> None:
        check_name(user.name)
        self._check_agency(admin, user.agency)
        password_hash = await self._hashed(password, user.name)

        def job(uow: UnitOfWork) -> bool:
            if is_added := users.add(uow.sql, user, password_hash):
                self._log(uow, admin, "add user", user.name, f"{user.agency} {user.role}")
            return is_added

        if not await self._database.write(job):
            raise Invalid("name_taken", f"there is already a user named {user.name}")

    async def change(self, admin: Actor, name: str, change: UserChange) -> None:
        user = await self._user_named(admin, name)
        role, agency = change.role or user.role, change.agency or user.agency
        is_reassigned = (role, agency) != (user.role, user.agency)
        if user.login == admin.name.lower() and (change.disabled or is_reassigned):
            raise Invalid(
                "own_account", f"Another admin must {'disable' if change.disabled else 'move'} your account."
            )
        if not any(change.in_words()):
            raise Invalid("no_change", "Give something to change, such as disabled, password or role.")
        if change.agency:
            self._check_agency(admin, change.agency)
        columns = await self._columns(user, change)

        def job(uow: UnitOfWork) -> None:
            if is_reassigned and sessions.held_by(uow.sql, user.name):
                raise Invalid("in_a_call", f"{user.name} has a call. Try again when it is over or handed on.")
            if is_reassigned:
                reassign(uow, user, role, agency, self._clock())
            if columns:
                users.change(uow.sql, name, **columns)
            phone_is_lost = change.reset_second_factor and not sessions.held_by(uow.sql, user.name)
            if change.disabled is not None or change.password is not None or phone_is_lost:
                sign_ins.end_all(uow.sql, name)
            if change.disabled:  # so that nobody can hand them a session, and the ones that they have ring
                presence.remove(uow.sql, name, self._clock(), "The account was disabled")
            self._log(uow, admin, "change user", name, ", ".join(change.in_words()))

        await self._database.write(job)

    async def api_tokens(self, admin: Actor) -> list[sign_ins.ApiToken]:
        names = {each.name for each in await self._users_of(admin)}
        return [each for each in await self._database.read(sign_ins.api_tokens) if each.user in names]

    async def add_api_token(self, admin: Actor, name: str, label: str) -> str:
        """Returns the token, which cannot be shown again. It acts as that user until it is revoked."""
        user, token = await self._user_named(admin, name), new_token()

        def job(uow: UnitOfWork) -> None:
            sign_ins.add(uow.sql, user.name, hash_of(token), self._clock(), "api_token", label=label)
            self._log(uow, admin, "add token", user.name, f"{sign_ins.id_of(hash_of(token))} {label}")

        await self._database.write(job)
        return token

    async def revoke_api_token(self, admin: Actor, token_id: str) -> None:
        token = next((each for each in await self.api_tokens(admin) if each.id == token_id), None)
        if token is None:
            raise NotFound("no_token", "There is no such token.")

        def job(uow: UnitOfWork) -> None:
            sign_ins.revoke(uow.sql, token.id)
            self._log(uow, admin, "revoke token", token.user, f"{token.id} {token.label}")

        await self._database.write(job)

    async def _users_of(self, admin: Actor) -> list[User]:
        """The command line also reaches those whose agency has left the profile, so that it can move them."""
        agencies = None if admin == self.command_line else self.agencies_managed_by(admin)
        return await self._database.read(users.of_agencies, agencies)

    async def _user_named(self, admin: Actor, name: str) -> User:
        user = next((each for each in await self._users_of(admin) if each.login == name.lower()), None)
        if user is None:
            raise NotFound("no_user", "There is no such user.")
        return user

    def _check_agency(self, admin: Actor, agency: str) -> None:
        if agency not in self._profile.desks:
            raise Invalid("bad_agency", f"the agencies with a desk here are {', '.join(self._profile.desks)}")
        if agency not in self.agencies_managed_by(admin):
            raise Forbidden("wrong_agency", "You can manage only your own agency's accounts.")

    async def _columns(self, user: User, change: UserChange) -> dict[str, object]:
        columns: dict[str, object] = {} if change.disabled is None else {"disabled": change.disabled}
        if change.password is not None:
            columns |= {
                "password_hash": await self._hashed(change.password, user.name),
                "password_chosen_at": None,
            }
        if change.unlock or change.password is not None:
            columns["failures"] = 0
        if change.reset_second_factor:
            columns |= {"totp_secret": None, "recovery_codes": None}
        if change.unlink_sso:
            columns["subject"] = None
        return columns

    async def _hashed(self, password: str, name: str) -> str:
        await policy.check_password(password, name, self._settings)
        return await passwords.hashed(password)

    def _log(self, uow: UnitOfWork, admin: Actor, action: str, subject: str, detail: str) -> None:
        # A command may be run without the service's secret key, and an entry signed so would break the chain.
        if admin != self.command_line or access_chain.is_sealed_with(uow.sql, self._database.chain):
            access_log.add(uow, admin, action, subject, detail, self._clock())
