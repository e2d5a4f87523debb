"""Turns an identity provider's claims into an account, which is made at the user's first sign-in."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import TypeVar

from gateway.auth.accounts import check_name, reassign
from gateway.auth.oidc import Claims, values_of
from gateway.directive.actors import Actor, Role
from gateway.errors import Forbidden
from gateway.profile.model import Profile
from gateway.sign_in_settings import OidcSettings
from gateway.store.repositories import access_log, sessions, users
from gateway.store.repositories.users import User
from gateway.store.unit_of_work import UnitOfWork

T = TypeVar("T", bound=str)

# An account has one role. Someone who is in several groups gets the first of these, so that they can work.
_ROLES: tuple[Role, ...] = ("supervisor", "dispatcher", "detective", "admin")


def name_in(claims: Claims, settings: OidcSettings) -> str:
    return next(iter(values_of(claims, settings.name_claim)), "")


def account_for(
    uow: UnitOfWork, claims: Claims, settings: OidcSettings, profile: Profile, now: datetime
) -> User:
    role, agency = _assignment(claims, settings, profile)
    subject, name = f"{claims['iss']} {claims['sub']}", name_in(claims, settings)
    user = users.with_subject(uow.sql, subject) or users.named(uow.sql, name, lock=True)
    if user is None:
        check_name(name)
        actor = Actor(name=name, role=role, agency=agency)
        users.add(uow.sql, actor, password_hash="")
        access_log.add(uow, actor, "add user", name, f"{agency} {role}, by single sign-on", now)
    elif user.disabled:
        raise Forbidden("disabled", "the account is disabled")
    elif user.subject not in (None, subject):
        raise Forbidden("name_taken", "the name belongs to another of the provider's users")
    elif (role, agency) != (user.role, user.agency) and not sessions.held_by(uow.sql, user.name):
        reassign(uow, user, role, agency, now)
        access_log.add(uow, user.actor, "change user", user.name, f"{agency} {role}, by single sign-on", now)
    users.change(uow.sql, user.name if user else name, subject=subject)
    stored = users.with_subject(uow.sql, subject)
    assert stored
    return stored


def _assignment(claims: Claims, settings: OidcSettings, profile: Profile) -> tuple[Role, str]:
    if settings.second_factors and not set(settings.second_factors) & set(values_of(claims, "amr")):
        raise Forbidden("no_second_factor", f"the amr claim is {values_of(claims, 'amr')}")
    listed = settings.roles or {role: (role, f"{role}s") for role in _ROLES}
    role = _first_match(_ROLES, listed, values_of(claims, settings.role_claim))
    if role is None:
        raise Forbidden("no_role", f"the {settings.role_claim} claim gives no role")
    if settings.agency_claim is None:
        return role, profile.agency
    agencies = settings.agencies or {each: (each,) for each in profile.desks}
    agency = _first_match(profile.desks, agencies, values_of(claims, settings.agency_claim))
    if agency is None:
        raise Forbidden("no_agency", f"the {settings.agency_claim} claim gives no agency with a desk")
    return role, agency


def _first_match(choices: Iterable[T], listed: Mapping[T, Iterable[str]], values: Iterable[str]) -> T | None:
    held = {each.casefold() for each in values}
    return next(
        (each for each in choices if held.intersection(map(str.casefold, listed.get(each, ())))), None
    )
