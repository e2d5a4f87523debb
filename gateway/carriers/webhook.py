"""A provider's feed as signed JSON, in both directions."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeVar

import httpx
from pydantic import AwareDatetime, TypeAdapter

from gateway.basics.errors import Malformed
from gateway.basics.model import Model
from gateway.basics.text import storable
from gateway.basics.webhooks import Signer, Url, WebhookSecret
from gateway.carriers.carrier import (
    MaybeSent,
    NotSent,
    Route,
    Status,
    Undeliverable,
    Webhook,
    network_errors,
    phone_number,
    required,
)
from gateway.carriers.locations import read_location
from gateway.directive.reports import Attachment, CallerText, Part
from gateway.directive.session import Delivery

T = TypeVar("T")

_STATUSES = {
    "sent": Delivery.SENT,
    "delivered": Delivery.DELIVERED,
    "failed": Delivery.FAILED,
    "undelivered": Delivery.FAILED,
}
# A proxy gave up waiting, so the provider behind it may have gone ahead.
_PROXY_GAVE_UP = (502, 504)
_LONGEST_DETAIL = 200

_read_time = TypeAdapter(AwareDatetime).validate_python
_read_part = partial(Part.model_validate, extra="ignore")


class WebhookSettings(Model):
    kind: Literal["webhook"]
    secret: WebhookSecret
    send_url: Url

    def connect(self, routes_url: str, http: httpx.AsyncClient) -> "WebhookCarrier":
        return WebhookCarrier(self, http)


class WebhookCarrier:
    acknowledgement = ("application/json", "{}")

    def __init__(self, settings: WebhookSettings, http: httpx.AsyncClient) -> None:
        self._signer = Signer(settings.secret)
        self._send_url = settings.send_url
        self._http = http

    def read_texts(self, webhook: Webhook) -> list[CallerText]:
        return [_caller_text(self._verified(webhook))]

    def read_statuses(self, webhook: Webhook) -> list[Status]:
        payload = self._verified(webhook)
        message = required(payload.get("id"), "id")
        status = _STATUSES.get(required(payload.get("status"), "status").lower())
        detail = _text_or_none(payload.get("detail"))
        return [Status(message, status, detail and detail[:_LONGEST_DETAIL])] if status else []

    async def send(self, route: Route, message_id: str, text: str) -> None:
        await self._post("message.send", message_id, route, text=text)

    async def session_ended(self, route: Route, key: str) -> None:
        await self._post("session.ended", key, route)

    def _verified(self, webhook: Webhook) -> dict[str, Any]:
        self._signer.verify(webhook.body, webhook.headers)
        try:
            # Bytes that are not UTF-8 and raw line breaks are the caller's text, so neither refuses it.
            payload = json.loads(webhook.body.decode("utf-8-sig", errors="replace"), strict=False)
        except (ValueError, RecursionError) as error:
            raise Malformed("bad_json", f"The body is not JSON: {error}.") from None
        if not isinstance(payload, dict):
            raise Malformed("bad_json", "The body must be a JSON object.")
        return payload

    async def _post(self, kind: str, key: str, route: Route, **more: str) -> None:
        payload = {"type": kind, "id": key, "session": route.session, "from": route.line, "to": route.caller}
        with network_errors():
            response = await self._signer.post(self._http, self._send_url, key, payload | more)
        answer = f"The carrier answered {response.status_code}"
        if response.status_code in _PROXY_GAVE_UP:
            raise MaybeSent(answer)
        if response.is_server_error or response.status_code in (408, 429):
            raise NotSent(answer)
        if not response.is_success:
            raise Undeliverable(answer)


def _caller_text(payload: dict[str, Any]) -> CallerText:
    attachments = _attachments(payload.get("attachments"))
    text = payload.get("text")
    if not isinstance(text, str) and not (text is None and attachments):
        raise Malformed("bad_field", "text is missing or not a string.")
    notices: list[str] = []

    def optional(read: Callable[[object], T], value: object, what: str) -> T | None:
        try:
            return None if value is None else read(value)
        except ValueError:
            notices.append(f"The carrier sent {what} that could not be read.")
            return None

    location, part = payload.get("location"), payload.get("part")
    pidf = _text_or_none(location.get("pidf")) if isinstance(location, dict) else None
    if isinstance(part, dict) and isinstance(part.get("ref"), str | int):
        part["ref"] = storable(str(part["ref"]))
    return CallerText(
        carrier_id=required(payload.get("id"), "id"),
        caller=phone_number(payload.get("from"), "from"),
        line=phone_number(payload.get("to"), "to"),
        text=storable(text or ""),
        attachments=attachments,
        sent_at=optional(_read_time, payload.get("sent_at"), "a time"),
        location=optional(read_location, location, "a location"),
        pidf=pidf,
        part=optional(_read_part, part, "a part number"),
        notices=tuple(notices),
    )


def _attachments(value: object) -> tuple[Attachment, ...]:
    """Whatever stands here, the caller tried to send something and must be told that it failed."""
    entries = value if isinstance(value, list) else [value] if value else []
    return tuple(
        Attachment(content_type=_text_or_none(entry.get("content_type")), url=_text_or_none(entry.get("url")))
        if isinstance(entry, dict)
        else Attachment(url=_text_or_none(entry))
        for entry in entries
    )


def _text_or_none(value: object) -> str | None:
    return storable(value) if isinstance(value, str) else None
