"""Hashes and checks passwords."""

import asyncio
import secrets
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gateway.errors import Invalid
from gateway.util.text import storable

_HASHER = PasswordHasher()


async def hashed(password: str) -> str:
    if not password.strip():
        raise Invalid("bad_password", "the password is empty")
    return await asyncio.to_thread(_HASHER.hash, storable(password))


def matches(password_hash: str | None, password: str) -> bool:
    """An unknown name takes as long as a wrong password, so timing does not reveal which names exist."""
    try:
        return _HASHER.verify(password_hash or _dummy_hash(), password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _dummy_hash() -> str:
    return _HASHER.hash(secrets.token_bytes())
