"""Settings for a CAD that subscribes to EIDOs, which authenticates by token or mutual TLS."""

import ssl
from pathlib import Path
from typing import Literal, Self

from pydantic import SecretStr, field_validator, model_validator

from gateway.util.listen_address import Listen
from gateway.util.model import Model
from gateway.util.signing import WebhookSecret
from gateway.util.tls import Tls

_MIN_TOKEN_LENGTH = 32
_MUTUAL_TLS = ("listen", "certificate", "key", "client_ca")


class EidoCadSettings(Model):
    kind: Literal["eido"]
    token: SecretStr | None = None
    listen: Listen | None = None
    certificate: Path | None = None
    key: Path | None = None
    client_ca: Path | None = None
    secret: WebhookSecret | None = None

    def beside(self, folder: Path) -> Self:
        """Resolves the paths against `folder`. Raises SetupError if the TLS files are not usable."""
        settings = self.replace(**{name: folder / path for name, path in self if isinstance(path, Path)})
        settings.tls_context()
        return settings

    def tls_context(self) -> ssl.SSLContext | None:
        if self.certificate is None or self.key is None:
            return None
        return Tls(certificate=self.certificate, key=self.key).context(self.client_ca)

    @field_validator("token")
    @classmethod
    def _check_token_strength(cls, token: SecretStr | None) -> SecretStr | None:
        if token is None:
            return None
        text = token.get_secret_value()
        if len(text) < _MIN_TOKEN_LENGTH or not all("!" <= character <= "~" for character in text):
            raise ValueError(f"must have {_MIN_TOKEN_LENGTH} ASCII characters or more, and no spaces")
        return token

    @model_validator(mode="after")
    def _requires_authentication(self) -> Self:
        missing = [name for name in _MUTUAL_TLS if getattr(self, name) is None]
        if 0 < len(missing) < len(_MUTUAL_TLS):
            raise ValueError(f"mutual TLS also needs {', '.join(missing)}")
        if missing and self.token is None:
            raise ValueError(f"give a token, or for mutual TLS {', '.join(_MUTUAL_TLS)}")
        return self
