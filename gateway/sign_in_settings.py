"""The `[sign_in]` table of the settings."""

from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import Field, SecretStr, model_validator

from gateway.directive.actors import Role
from gateway.util.model import CommaSeparated, Model
from gateway.util.signing import Url

_Words = Annotated[tuple[str, ...], CommaSeparated]

_CJIS_HOURS = 12
_CJIS_DEFAULTS = {
    "notice": "This is a restricted government information system. Its use may be monitored, recorded and "
    "audited. Unauthorized use is prohibited, and may bring criminal and civil penalties. By signing in, you "
    "consent to that monitoring and recording.",
    "idle_minutes": 30,
    "lockout_failures": 5,
    "password_days": 365,
}


class OidcSettings(Model):
    issuer: Url
    client_id: str = Field(min_length=1)
    client_secret: SecretStr | None = None  # a public client has none, and relies on PKCE
    label: str = "Use single sign-on"
    scopes: _Words = ("openid", "profile")
    name_claim: str = "preferred_username"
    role_claim: str = "groups"
    roles: dict[Role, _Words] = {}  # the claim's values for each role
    agency_claim: str | None = None
    agencies: dict[str, _Words] = {}  # the claim's values for each agency
    second_factors: _Words = ()  # if any are listed, the `amr` claim must have one of them


class SignInSettings(Model):
    policy: Literal["basic", "cjis"] = "basic"
    notice: str = ""
    # For these three, 0 means never.
    idle_minutes: float = Field(default=0, ge=0, le=24 * 60)
    lockout_failures: int = Field(default=0, ge=0)
    password_days: int = Field(default=0, ge=0, le=3650)
    lockout_minutes: float = Field(default=15, ge=0, le=24 * 60)  # 0 means until an admin unlocks it
    banned_words: _Words = ()
    oidc: OidcSettings | None = None

    @property
    def is_cjis(self) -> bool:
        return self.policy == "cjis"

    def lifetime(self, hours: float) -> timedelta:
        return timedelta(hours=min(hours, _CJIS_HOURS) if self.is_cjis else hours)

    @model_validator(mode="before")
    @classmethod
    def _with_the_policys_defaults(cls, given: Any) -> Any:
        return _CJIS_DEFAULTS | given if isinstance(given, dict) and given.get("policy") == "cjis" else given
