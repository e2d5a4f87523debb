"""The `webhook` carrier: a provider that exchanges signed JSON with the gateway in both directions."""

from collections.abc import Mapping
from typing import Any, Literal, Protocol, runtime_checkable

import httpx

from gateway.carriers import webhook_payloads
from gateway.carriers.protocol import (
    BaseCarrierSettings,
    MaybeSent,
    NotSent,
    Route,
    Status,
    Undeliverable,
    Webhook,
    network_errors,
)
from gateway.directive.inputs import CallerText, PeerUpdate
from gateway.directive.session import Delivery
from gateway.util.json_body import read_json_unfiltered
from gateway.util.signing import Signer, Url, WebhookSecret

_STATUSES = {
    "sent": Delivery.SENT,
    "delivered": Delivery.DELIVERED,
    "failed": Delivery.FAILED,
    "undelivered": Delivery.FAILED,
}
# These come from a proxy, so the provider behind it may still have sent the message.
_PROXY_ERRORS = (502, 504)
_MAX_DETAIL_LENGTH = 200
_HIGH_SURROGATES, _LOW_SURROGATES = range(0xD800, 0xDC00), range(0xDC00, 0xE000)


class WebhookSettings(BaseCarrierSettings):
    kind: Literal["webhook"]
    secret: WebhookSecret
    send_url: Url

    def connect(self, routes_url: str, http: httpx.AsyncClient) -> "WebhookCarrier":
        return WebhookCarrier(self, http)


@runtime_checkable
class TakesTransfers(Protocol):
    """A carrier through which a peer gateway can transfer sessions here."""

    def read_check(self, body: bytes, headers: Mapping[str, str]) -> webhook_payloads.TransferCheck: ...


class WebhookCarrier:
    acknowledgement = ("application/json", "{}")

    def __init__(self, settings: WebhookSettings, http: httpx.AsyncClient) -> None:
        self._signer = Signer(settings.secret)
        self._send_url = settings.send_url
        self._http = http

    def read_texts(self, webhook: Webhook) -> list[CallerText]:
        text = self._signer.read(webhook_payloads.Text, webhook.body, webhook.headers).as_caller_text()
        return [_with_emoji_halves(text, webhook.body) if text.part else text]

    def read_statuses(self, webhook: Webhook) -> list[Status]:
        payload = self._signer.read(webhook_payloads.TextStatus, webhook.body, webhook.headers)
        status = _STATUSES.get(payload.status.lower())
        return (
            [Status(payload.id, status, payload.detail and payload.detail[:_MAX_DETAIL_LENGTH])]
            if status
            else []
        )

    def read_check(self, body: bytes, headers: Mapping[str, str]) -> webhook_payloads.TransferCheck:
        return self._signer.read(webhook_payloads.TransferCheck, body, headers)

    async def send(self, route: Route, message_id: str, text: str) -> None:
        await self._post(
            webhook_payloads.MessageSend.model_construct(**_address_fields(route, message_id), text=text)
        )

    async def tell(self, route: Route, key: str, news: PeerUpdate) -> None:
        fields = news.model_dump(exclude={"what"}) | {"type": f"session.{news.what}"}
        await self._post(webhook_payloads.SessionNews.model_validate(_address_fields(route, key) | fields))

    async def _post(self, payload: webhook_payloads.MessageSend | webhook_payloads.SessionNews) -> None:
        with network_errors():
            response = await self._signer.post(self._http, self._send_url, payload.id, payload)
        raise_for_send_status(response, "The carrier")


def _with_emoji_halves(text: CallerText, body: bytes) -> CallerText:
    """A phone splits a long text by UTF-16 code units, so a part can begin or end with half of an emoji."""
    raw = read_json_unfiltered(body).get("text")
    if not (raw and isinstance(raw, str)):
        return text
    first, last = ord(raw[0]), ord(raw[-1])
    return text.replace(
        starts_with=first if first in _LOW_SURROGATES else None,
        ends_with=last if last in _HIGH_SURROGATES else None,
    )


def raise_for_send_status(response: httpx.Response, who: str) -> None:
    message = f"{who} returned HTTP {response.status_code}"
    if response.status_code in _PROXY_ERRORS:
        raise MaybeSent(message)
    if response.is_server_error or response.status_code in (408, 429):
        raise NotSent(message)
    if not response.is_success:
        raise Undeliverable(message)


def _address_fields(route: Route, key: str) -> dict[str, Any]:
    return {"id": key, "session": route.session, "sender": route.line, "to": route.caller}
