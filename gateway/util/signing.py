"""Signs and verifies JSON with the Standard Webhooks scheme, for carriers, CAD and alerts."""

import base64
import secrets
from collections.abc import Mapping
from typing import Annotated, TypeVar

import httpx
from pydantic import AfterValidator, SecretStr, ValidationError
from standardwebhooks.webhooks import EmptyWebhookSecretError, Webhook, WebhookVerificationError

from gateway.errors import Forbidden, Malformed
from gateway.util.clock import utc_now
from gateway.util.json_body import read_json
from gateway.util.model import Model, explain

M = TypeVar("M", bound=Model)


def _usable_secret(secret: SecretStr) -> SecretStr:
    try:
        Webhook(secret.get_secret_value())
    except EmptyWebhookSecretError:
        raise ValueError("must not be empty") from None
    except ValueError:
        raise ValueError("must be whsec_ followed by base64") from None
    return secret


def _usable_url(url: str) -> str:
    try:
        parsed = httpx.URL(url)
    except httpx.InvalidURL as error:
        raise ValueError(f"is not a URL ({error})") from None
    if parsed.scheme not in ("http", "https") or not parsed.host:
        raise ValueError("must start with http:// or https:// and name a host")
    return url


WebhookSecret = Annotated[SecretStr, AfterValidator(_usable_secret)]
Url = Annotated[str, AfterValidator(_usable_url)]


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


class Signer:
    def __init__(self, secret: SecretStr) -> None:
        self._webhook = Webhook(secret.get_secret_value())

    def signed(self, body: bytes, headers: Mapping[str, str]) -> bool:
        try:
            self._webhook.verify(body, dict(headers), json_parse=False)
        except (WebhookVerificationError, UnicodeError):
            return False
        return True

    def read(self, shape: type[M], body: bytes, headers: Mapping[str, str]) -> M:
        """Verifies and parses a webhook. Unknown fields are ignored, so that the sender can add new ones."""
        try:
            self._webhook.verify(body, dict(headers), json_parse=False)
        except (WebhookVerificationError, UnicodeError) as error:
            raise Forbidden("bad_signature", f"The signature was not accepted: {error}.") from None
        payload = read_json(body)
        if not isinstance(payload, dict):
            raise Malformed("bad_json", "The body must be a JSON object.")
        try:
            return shape.model_validate(payload, extra="ignore")
        except ValidationError as error:
            raise Malformed("bad_field", f"{explain(error)}.") from None

    async def post(
        self, http: httpx.AsyncClient, url: str, webhook_id: str, payload: Model
    ) -> httpx.Response:
        """`webhook_id` stays the same across retries, so that the receiver can drop duplicates."""
        body = payload.model_dump_json(by_alias=True).encode()
        now = utc_now()
        headers = {
            "content-type": "application/json",
            "webhook-id": webhook_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": self._webhook.sign(webhook_id, now, body),
        }
        return await http.post(url, content=body, headers=headers)
