"""One-time codes from an authenticator app (TOTP), and recovery codes for when the phone is lost."""

import base64
import hmac
import re
import secrets
from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256

import pyotp
import segno
from cryptography.fernet import Fernet, InvalidToken, MultiFernet

from gateway.store.repositories.users import User
from gateway.util.model import Model

_STEP_SECONDS = 30
_DRIFT = (-1, 0, 1)  # in steps, for a phone whose clock is a little off
_RECOVERY_CODES = 10
_RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another


class Enrollment(Model):
    secret: str
    uri: str
    qr_code: str  # the URI as an image, in a data URL


def new_enrollment(name: str) -> Enrollment:
    secret = pyotp.random_base32()
    uri = pyotp.TOTP(secret).provisioning_uri(name, issuer_name="text911")
    return Enrollment(secret=secret, uri=uri, qr_code=segno.make_qr(uri).svg_data_uri(scale=4, light="#fff"))


class SecondFactor:
    """Its methods return the changes to store in the user's row, or None if the code is wrong."""

    def __init__(self, keys: Sequence[bytes]) -> None:
        self._cipher = MultiFernet([Fernet(base64.urlsafe_b64encode(each)) for each in keys])

    def enroll(self, secret: str, code: str, now: datetime) -> tuple[dict[str, object], list[str]] | None:
        """Also returns the recovery codes, which cannot be shown again."""
        changes = self._accept(secret, _plain(code), now, after=0)
        codes = [_new_recovery_code() for _ in range(_RECOVERY_CODES)]
        return (changes | {"recovery_codes": " ".join(map(_hash, codes))}, codes) if changes else None

    def use(self, user: User, code: str, now: datetime) -> dict[str, object] | None:
        unused = (user.recovery_codes or "").split()
        if _hash(code) in unused:
            return {"recovery_codes": " ".join(each for each in unused if each != _hash(code))}
        try:
            secret = self._cipher.decrypt(user.totp_secret or "").decode()
        except InvalidToken:  # the secret key has been lost
            return None
        return self._accept(secret, _plain(code), now, after=user.totp_step)

    def _accept(self, secret: str, code: str, now: datetime, *, after: int) -> dict[str, object] | None:
        """Only a step later than the last one counts, so no code is accepted twice."""
        for step in (int(now.timestamp()) // _STEP_SECONDS + each for each in _DRIFT):
            if step > after and hmac.compare_digest(pyotp.HOTP(secret).at(step), code):
                # Encrypting it again moves it to the current secret key.
                return {"totp_step": step, "totp_secret": self._cipher.encrypt(secret.encode()).decode()}
        return None


def factors_used(user: User, code: str | None) -> str:
    """For the log of a sign-in that succeeded."""
    if not (user.totp_secret and code):
        return "password"
    return f"password and {'recovery code' if _hash(code) in (user.recovery_codes or '') else 'code'}"


def _new_recovery_code() -> str:
    return "-".join("".join(secrets.choice(_RECOVERY_LETTERS) for _ in range(4)) for _ in range(4))


def _plain(code: str) -> str:
    return re.sub(r"[^a-z0-9]", "", code.lower())


def _hash(recovery_code: str) -> str:
    return sha256(_plain(recovery_code).encode()).hexdigest()
