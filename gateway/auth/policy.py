"""What the `[sign_in]` settings demand of passwords and accounts."""

import asyncio
from datetime import datetime, timedelta
from typing import Literal

from gateway.errors import Invalid
from gateway.sign_in_settings import SignInSettings
from gateway.store.repositories.users import User

SetupStep = Literal["password", "second_factor"]

_SHORTEST_PASSWORD = 8
_SCORED_CHARS = 72  # the most that zxcvbn reads
_LEAST_SCORE = 2  # of 4. Below this, the first million guesses would find it
_FAILURE_WINDOW = timedelta(minutes=15)


async def check_password(password: str, name: str, settings: SignInSettings) -> None:
    banned = [*settings.banned_words, *((name, "text911") if settings.is_cjis else ())]
    if word := next(
        (each for each in banned if len(each) > 2 and each.casefold() in password.casefold()), None
    ):
        raise Invalid("weak_password", f"the password must not contain “{word}”")
    if not settings.is_cjis:
        return
    if len(password) < _SHORTEST_PASSWORD:
        raise Invalid("weak_password", f"the password must have at least {_SHORTEST_PASSWORD} characters")
    if await asyncio.to_thread(_score, password) < _LEAST_SCORE:
        raise Invalid("weak_password", "the password is too common or predictable; try a few unrelated words")


def _score(password: str) -> int:
    from zxcvbn import zxcvbn  # its lists of common passwords are large, and most servers never need them

    return int(zxcvbn(password[:_SCORED_CHARS])["score"])


def setup_steps(user: User, settings: SignInSettings, now: datetime) -> list[SetupStep]:
    """What a user who signs in with a password must do before anything else."""
    chosen_at, days = user.password_chosen_at, settings.password_days
    is_due: dict[SetupStep, bool] = {
        "password": bool(days) and (chosen_at is None or now - chosen_at > timedelta(days=days)),
        "second_factor": settings.is_cjis and not user.totp_secret,
    }
    return [step for step, due in is_due.items() if due]


def is_locked(user: User, settings: SignInSettings, now: datetime) -> bool:
    if not (user.failed_at and 0 < settings.lockout_failures <= user.failures):
        return False
    return not settings.lockout_minutes or now - user.failed_at < timedelta(minutes=settings.lockout_minutes)


def failures_after_one_more(user: User, settings: SignInSettings, now: datetime) -> int:
    """The count starts again after a quiet spell, and after a lock that has run out."""
    is_recent = user.failed_at is not None and now - user.failed_at < _FAILURE_WINDOW
    return user.failures + 1 if is_recent and user.failures != settings.lockout_failures else 1
