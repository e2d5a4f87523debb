"""Twilio Programmable Messaging, through its own SDK."""

import logging
from typing import Annotated, Any, Literal
from urllib.parse import parse_qs, parse_qsl, urlsplit

import httpx
from multidict import MultiDict
from pydantic import AfterValidator, Field, SecretStr
from twilio.base.exceptions import TwilioException
from twilio.http import AsyncHttpClient
from twilio.http.response import Response
from twilio.request_validator import (
    SIGNATURE_HEADER,
    SIGNATURE_SETTINGS_HEADER,
    RequestValidator,
    get_signature_algorithm,
)
from twilio.rest import Client

from gateway.basics import phones
from gateway.basics.errors import Forbidden
from gateway.basics.model import Model
from gateway.basics.text import storable
from gateway.basics.webhooks import Url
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
from gateway.directive.reports import Attachment, CallerText
from gateway.directive.session import Delivery

# Twilio's default is ten hours, by when a dispatcher's question would only frighten.
_VALID_SECONDS = 600
_MOST_ATTACHMENTS = 50

_STATUSES = {
    **dict.fromkeys(("accepted", "scheduled", "queued", "sending", "sent"), Delivery.SENT),
    **dict.fromkeys(("delivered", "read"), Delivery.DELIVERED),
    **dict.fromkeys(("undelivered", "failed", "canceled", "partially_delivered"), Delivery.FAILED),
}
_ERRORS = {
    "20003": "Twilio refused our account SID or auth token",
    "21211": "The number is invalid or unknown",
    "30005": "The number is invalid or unknown",
    "21610": "The caller opted out, so Twilio blocks our replies",
    "21614": "The number is not a mobile phone",
    "30006": "The number is not a mobile phone",
    "30003": "The phone is off or unreachable",
    "30007": "The carrier filtered the message",
    "30034": "Our number is not registered for 10DLC",
}
_KEYWORD_NOTICES = {
    **dict.fromkeys(
        ("STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT"),
        "Twilio takes this word as an opt-out and may now block our replies. Treat it as an emergency text.",
    ),
    **dict.fromkeys(("HELP", "INFO"), "Twilio may have sent the caller an automatic answer to this word."),
}


def _not_blank(secret: SecretStr) -> SecretStr:
    if not secret.get_secret_value().strip():
        raise ValueError("must not be empty")  # the SDK would accept anything signed with nothing
    return secret


_Secret = Annotated[SecretStr, AfterValidator(_not_blank)]


class TwilioSettings(Model):
    kind: Literal["twilio"]
    account_sid: str = Field(pattern=r"^AC\w+$")
    auth_token: _Secret
    number: Annotated[str, Field(min_length=1), AfterValidator(phones.normalise)]
    shared_key: _Secret | None = None  # for webhooks signed with a shared key instead of the auth token
    api_url: Url | None = None

    def connect(self, routes_url: str, http: httpx.AsyncClient) -> "TwilioCarrier":
        return TwilioCarrier(self, routes_url, http)


class _HttpxClient(AsyncHttpClient):  # type: ignore[misc]
    """The SDK's own async client ignores its timeout, and its retries send duplicates."""

    def __init__(self, http: httpx.AsyncClient) -> None:
        super().__init__(logging.getLogger(__name__), is_async=True)
        self._http = http

    async def request(
        self, method: str, uri: str, *, params: Any, data: Any, headers: Any, auth: Any, **_: Any
    ) -> Any:
        with network_errors():
            response = await self._http.request(
                method, uri, params=params, data=data, headers=headers, auth=auth
            )
        if response.status_code == httpx.codes.TOO_MANY_REQUESTS:
            raise NotSent("Twilio is limiting our rate")
        if response.is_server_error:
            raise MaybeSent(f"Twilio answered {response.status_code}")  # it has no idempotency key
        return Response(response.status_code, response.text, response.headers)


class TwilioCarrier:
    # Twilio texts the caller any answer that is plain text.
    acknowledgement = ("text/xml", '<?xml version="1.0" encoding="UTF-8"?><Response/>')

    def __init__(self, settings: TwilioSettings, routes_url: str, http: httpx.AsyncClient) -> None:
        self._settings = settings
        self._status_url = f"{routes_url}/status"
        client = Client(
            settings.account_sid,
            settings.auth_token.get_secret_value(),
            http_client=_HttpxClient(http),
            environment={"TWILIO_EDGE": ""},  # or the process's own would redirect the requests
        )
        if settings.api_url:
            client.api.base_url = settings.api_url
        self._messages = client.messages

    def read_texts(self, webhook: Webhook) -> list[CallerText]:
        form = self._verified(webhook)
        text = storable(form.get("Body", ""))
        notice = _KEYWORD_NOTICES.get(text.strip().upper())
        return [
            CallerText(
                carrier_id=required(form.get("MessageSid"), "MessageSid"),
                caller=phone_number(form.get("From"), "From"),
                line=phone_number(form.get("To") or self._settings.number, "To"),
                text=text,
                attachments=_attachments(form),
                notices=(notice,) if notice else (),
            )
        ]

    def read_statuses(self, webhook: Webhook) -> list[Status]:
        form = self._verified(webhook)
        # Our own id rides in the URL, since a status can come before the answer that gives Twilio's.
        ours = parse_qs(urlsplit(webhook.url).query).get("message", [None])[0]
        message = required(ours or form.get("MessageSid"), "MessageSid")
        status = _STATUSES.get(required(form.get("MessageStatus"), "MessageStatus"))
        detail = _in_words(form.get("ErrorCode")) if status is Delivery.FAILED else None
        return [Status(message, status, detail)] if status else []

    async def send(self, route: Route, message_id: str, text: str) -> str | None:
        try:
            message = await self._messages.create_async(
                from_=route.line,
                to=route.caller,
                body=text,
                status_callback=f"{self._status_url}?message={message_id}",
                validity_period=_VALID_SECONDS,
            )
        except TwilioException as error:
            raise Undeliverable(_in_words(getattr(error, "code", None))) from None
        except ValueError:
            raise MaybeSent("Twilio's answer could not be read") from None
        return str(message.sid) if message.sid else None

    async def session_ended(self, route: Route, key: str) -> None:
        """Twilio knows nothing of sessions."""

    def _verified(self, webhook: Webhook) -> MultiDict[str]:
        form = MultiDict(parse_qsl(webhook.body.decode(errors="replace"), keep_blank_values=True))
        signature = webhook.headers.get(SIGNATURE_HEADER)
        if not signature:
            raise Forbidden("bad_signature", f"The {SIGNATURE_HEADER} header is missing.")
        scheme = webhook.headers.get(SIGNATURE_SETTINGS_HEADER)
        key = (scheme and self._settings.shared_key) or self._settings.auth_token
        validator = RequestValidator(key.get_secret_value())
        if not validator.validate(storable(webhook.url), form, signature, get_signature_algorithm(scheme)):
            raise Forbidden(
                "bad_signature", "The signature does not match. Check public_url and the auth token."
            )
        return form


def _attachments(form: MultiDict[str]) -> tuple[Attachment, ...]:
    stated = form.get("NumMedia", "")
    listed = sum(key.startswith("MediaUrl") for key in set(form))
    count = max(listed, int(stated) if stated.isdecimal() and len(stated) < 4 else 0)
    return tuple(
        Attachment(
            content_type=storable(form.get(f"MediaContentType{index}", "")) or None,
            url=storable(form.get(f"MediaUrl{index}", "")) or None,
        )
        for index in range(min(count, _MOST_ATTACHMENTS))
    )


def _in_words(code: object) -> str:
    if not code:
        return "Twilio gave no reason"
    code = storable(str(code))[:20]
    return f"{_ERRORS.get(code, 'Twilio refused it')} (error {code})"
