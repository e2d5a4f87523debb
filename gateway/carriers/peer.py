"""Another agency's gateway. To it we are a `webhook` carrier, so this is that kind's other side."""

from collections.abc import Mapping
from typing import Annotated

import httpx
from pydantic import AfterValidator

from gateway.carriers import webhook_payloads
from gateway.carriers.location_service import Coordinates
from gateway.carriers.protocol import NotSent, Route
from gateway.carriers.webhook import check_answer
from gateway.directive.inputs import Handoff
from gateway.directive.session import Delivery
from gateway.location.place import CarrierLocation
from gateway.util.model import Model
from gateway.util.signing import Signer, Url, WebhookSecret

_WHO = "The other agency's gateway"
_LONGEST_SUMMARY = 4000


def _routes_of_a_carrier(url: str) -> str:
    url = url.rstrip("/")
    if not url.rpartition("/")[0].endswith("/carriers"):
        raise ValueError("must end in /carriers/NAME, where NAME is what the peer's settings call us")
    return url


class PeerSettings(Model):
    url: Annotated[Url, AfterValidator(_routes_of_a_carrier)]
    secret: WebhookSecret

    @property
    def public_url(self) -> str:
        return self.url.rpartition("/carriers/")[0]


class Peer:
    """Every post can be repeated, since the peer knows each by its id."""

    def __init__(self, settings: PeerSettings, http: httpx.AsyncClient) -> None:
        self._url = settings.url
        self._signer = Signer(settings.secret)
        self._http = http

    def read(
        self, body: bytes, headers: Mapping[str, str]
    ) -> webhook_payloads.MessageSend | webhook_payloads.SessionNews | None:
        return webhook_payloads.read_sent(self._signer, body, headers)

    async def relay(self, route: Route, key: str, handoff: Handoff, phone: CarrierLocation | None) -> None:
        # For a receiver that knows nothing of `transfer`.
        words = "\n".join(each.text for each in handoff.transcript if each.direction == "in")
        located = (
            phone and phone.point and Coordinates(**phone.model_dump(include=set(Coordinates.model_fields)))
        )
        text = webhook_payloads.Text(
            id=key,
            sender=route.caller,
            to=route.line,
            text=words[-_LONGEST_SUMMARY:],
            location=located,
            transfer=handoff,
        )
        await self._post("messages", key, text)

    async def report(self, key: str, message: str, status: Delivery, detail: str | None) -> None:
        if status is Delivery.UNKNOWN:
            # They already count it as sent, which only a failure overrules.
            status, detail = Delivery.FAILED, f"It may or may not have gone: {detail}"
        await self._post("status", key, webhook_payloads.TextStatus(id=message, status=status, detail=detail))

    async def check(self, route: Route, key: str, *, withdrawn: bool) -> None:
        asked = webhook_payloads.TransferCheck(
            id=key, sender=route.caller, to=route.line, withdrawn=withdrawn
        )
        response = await self._post("transfers", key, asked)
        try:
            is_open = webhook_payloads.TransferStanding.model_validate_json(
                response.content, extra="ignore"
            ).open
        except ValueError:
            raise NotSent(f"{_WHO} gave an answer that could not be read") from None
        if not (is_open or withdrawn):
            raise NotSent(f"{_WHO} does not have the session")

    async def _post(self, route: str, key: str, payload: Model) -> httpx.Response:
        try:
            response = await self._signer.post(self._http, f"{self._url}/{route}", key, payload)
        except httpx.HTTPError:
            raise NotSent(f"{_WHO} cannot be reached") from None
        check_answer(response, _WHO)
        return response
