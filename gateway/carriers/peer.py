"""The client for another agency's gateway, which sees this gateway as a `webhook` carrier."""

from collections.abc import Mapping
from typing import Annotated

import httpx
from pydantic import AfterValidator

from gateway.carriers import webhook_payloads
from gateway.carriers.location_service import Coordinates
from gateway.carriers.protocol import NotSent, Route
from gateway.carriers.webhook import raise_for_send_status
from gateway.directive.inputs import Handoff
from gateway.directive.session import Delivery
from gateway.location.place import CarrierLocation
from gateway.util.https import unreachable
from gateway.util.model import Model
from gateway.util.signing import Signer, Url, WebhookSecret

_PEER_LABEL = "The other agency's gateway"
_MAX_SUMMARY_LENGTH = 4000


def _check_carrier_url(url: str) -> str:
    url = url.rstrip("/")
    if not url.rpartition("/")[0].endswith("/carriers"):
        raise ValueError("must end in /carriers/NAME, where NAME is what the peer's settings call us")
    return url


class PeerSettings(Model):
    url: Annotated[Url, AfterValidator(_check_carrier_url)]
    secret: WebhookSecret

    @property
    def public_url(self) -> str:
        return self.url.rpartition("/carriers/")[0]


class Peer:
    """Every request is safe to retry, because the peer drops duplicates by id."""

    def __init__(self, settings: PeerSettings, http: httpx.AsyncClient) -> None:
        self._url = settings.url
        self._signer = Signer(settings.secret)
        self._http = http

    def read(
        self, body: bytes, headers: Mapping[str, str]
    ) -> webhook_payloads.MessageSend | webhook_payloads.SessionNews | None:
        return webhook_payloads.read_outbound(self._signer, body, headers)

    async def relay(self, route: Route, key: str, handoff: Handoff, phone: CarrierLocation | None) -> None:
        # The caller's texts also go in `text`, for a receiver that ignores the `transfer` field.
        summary = "\n".join(each.text for each in handoff.transcript if each.direction == "in")
        located = (
            phone and phone.point and Coordinates(**phone.model_dump(include=set(Coordinates.model_fields)))
        )
        text = webhook_payloads.Text(
            id=key,
            sender=route.caller,
            to=route.line,
            text=summary[-_MAX_SUMMARY_LENGTH:],
            location=located,
            transfer=handoff,
        )
        await self._post("messages", key, text)

    async def report(self, key: str, message: str, status: Delivery, detail: str | None) -> None:
        if status is Delivery.UNKNOWN:
            # The peer already shows the message as sent, and only a failure status overrides that.
            status, detail = Delivery.FAILED, f"It may or may not have been sent: {detail}"
        await self._post("status", key, webhook_payloads.TextStatus(id=message, status=status, detail=detail))

    async def check(self, route: Route, key: str, *, withdrawn: bool) -> None:
        payload = webhook_payloads.TransferCheck(
            id=key, sender=route.caller, to=route.line, withdrawn=withdrawn
        )
        response = await self._post("transfers", key, payload)
        try:
            is_open = webhook_payloads.TransferStanding.model_validate_json(
                response.content, extra="ignore"
            ).open
        except ValueError:
            raise NotSent(f"{_PEER_LABEL} sent a response that could not be read") from None
        if not (is_open or withdrawn):
            raise NotSent(f"{_PEER_LABEL} does not have the session")

    async def _post(self, route: str, key: str, payload: Model) -> httpx.Response:
        try:
            response = await self._signer.post(self._http, f"{self._url}/{route}", key, payload)
        except httpx.HTTPError as error:
            raise NotSent(unreachable(_PEER_LABEL, error)) from None
        raise_for_send_status(response, _PEER_LABEL)
        return response
