"""An OpenID Connect client: the authorization code flow, with PKCE."""

import base64
import secrets
from hashlib import sha256
from typing import Any
from urllib.parse import quote

import httpx
import jwt
from pydantic import ValidationError

from gateway.sign_in_settings import OidcSettings
from gateway.util.model import Model

Claims = dict[str, Any]

CALLBACK_PATH = "/api/v1/sso/callback"

# A shared-secret or "none" algorithm would let anyone who knows the client's secret forge a token.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)] + ["EdDSA"]
_CLOCK_SKEW_SECONDS = 60


class ProviderError(Exception):
    """The provider cannot be reached, or its answer cannot be trusted. The message is for the log."""


class Attempt(Model):
    """The secrets of one sign-in, which the browser keeps while it is at the provider."""

    state: str
    nonce: str
    verifier: str

    @classmethod
    def new(cls) -> "Attempt":
        return cls(**{name: secrets.token_urlsafe(32) for name in cls.model_fields})


class _Metadata(Model):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    userinfo_endpoint: str | None = None
    token_endpoint_auth_methods_supported: list[str] = ["client_secret_basic"]


class OidcClient:
    """It caches nothing, so a provider's new keys and addresses take effect at once."""

    def __init__(self, settings: OidcSettings, redirect_uri: str, http: httpx.AsyncClient) -> None:
        self._settings = settings
        self._redirect_uri = redirect_uri
        self._http = http

    async def authorization_url(self, attempt: Attempt, *, max_age: int | None) -> str:
        """`max_age` is how recently, in seconds, the user must have proved to the provider who they are."""
        challenge = base64.urlsafe_b64encode(sha256(attempt.verifier.encode()).digest()).rstrip(b"=")
        query = {
            "response_type": "code",
            "client_id": self._settings.client_id,
            "redirect_uri": self._redirect_uri,
            "scope": " ".join(dict.fromkeys(("openid", *self._settings.scopes))),
            "state": attempt.state,
            "nonce": attempt.nonce,
            "code_challenge": challenge.decode(),
            "code_challenge_method": "S256",
            **({} if max_age is None else {"max_age": str(max_age)}),
        }
        return str(httpx.URL((await self.metadata()).authorization_endpoint).copy_merge_params(query))

    async def claims(self, code: str, attempt: Attempt) -> Claims:
        metadata = await self.metadata()
        tokens = await self._exchange(code, attempt, metadata)
        claims = self._verified(tokens.get("id_token"), await self._json("GET", metadata.jwks_uri), metadata)
        if claims.get("nonce") != attempt.nonce:
            raise ProviderError("the ID token is for another sign-in")
        if claims.get("azp", self._settings.client_id) != self._settings.client_id:
            raise ProviderError("the ID token is for another client")
        # Many providers keep names and groups out of the ID token.
        wanted = filter(
            None, (self._settings.name_claim, self._settings.role_claim, self._settings.agency_claim)
        )
        if metadata.userinfo_endpoint and not all(values_of(claims, each) for each in wanted):
            bearer = {"Authorization": f"Bearer {tokens.get('access_token')}"}
            more = await self._json("GET", metadata.userinfo_endpoint, headers=bearer)
            if more.get("sub") == claims["sub"]:
                claims = more | claims
        return claims

    async def metadata(self) -> _Metadata:
        issuer = self._settings.issuer.rstrip("/")
        found = await self._json("GET", f"{issuer}/.well-known/openid-configuration")
        try:
            metadata = _Metadata.model_validate(found, extra="ignore")
        except ValidationError:
            raise ProviderError(f"{issuer} does not describe an OpenID Connect provider") from None
        if metadata.issuer.rstrip("/") != issuer:
            raise ProviderError(f"the provider calls itself {metadata.issuer}; use that as the issuer")
        return metadata

    async def _exchange(self, code: str, attempt: Attempt, metadata: _Metadata) -> dict[str, Any]:
        client_id, secret = self._settings.client_id, self._settings.client_secret
        form = {
            "grant_type": "authorization_code",
            "code": code,
            "redirect_uri": self._redirect_uri,
            "code_verifier": attempt.verifier,
        }
        if secret and "client_secret_basic" in metadata.token_endpoint_auth_methods_supported:
            basic = quote(client_id, safe=""), quote(secret.get_secret_value(), safe="")
            return await self._json("POST", metadata.token_endpoint, data=form, auth=basic)
        form |= {"client_id": client_id, **({"client_secret": secret.get_secret_value()} if secret else {})}
        return await self._json("POST", metadata.token_endpoint, data=form)

    def _verified(self, token: Any, keys: dict[str, Any], metadata: _Metadata) -> Claims:
        try:
            key_id = jwt.get_unverified_header(token).get("kid")
            signing = (each for each in jwt.PyJWKSet.from_dict(keys).keys if each.public_key_use != "enc")
            key = next((each for each in signing if key_id in (None, each.key_id)), None)
            if key is None:
                raise ProviderError("the ID token is signed with a key that the provider does not list")
            return jwt.decode(
                token,
                key.key,
                _ALGORITHMS,
                audience=self._settings.client_id,
                issuer=metadata.issuer,
                leeway=_CLOCK_SKEW_SECONDS,
                options={"require": ["exp", "iat", "sub"]},
            )
        except (jwt.PyJWTError, TypeError) as error:
            raise ProviderError(f"the ID token was not accepted: {error}") from None

    async def _json(self, method: str, url: str, **options: Any) -> dict[str, Any]:
        try:
            response = await self._http.request(method, url, **options)
            body = response.json()
        except httpx.HTTPError as error:
            raise ProviderError(f"{url} cannot be reached: {str(error) or type(error).__name__}") from None
        except ValueError:
            body = None
        if not (response.is_success and isinstance(body, dict)):
            cause = f" ({body['error']})" if isinstance(body, dict) and "error" in body else ""
            raise ProviderError(f"{url} answered HTTP {response.status_code}{cause}")
        return body


def values_of(claims: Claims, name: str) -> list[str]:
    """A claim may hold one value or a list, and a dotted name reaches into it, as in `realm_access.roles`."""
    value: Any = claims.get(name)
    if value is None:
        value = claims
        for key in name.split("."):
            value = value.get(key) if isinstance(value, dict) else None
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str)]
