"""Posts incidents to a CAD as signed JSON."""

from typing import Literal

import httpx
from pydantic import StrictInt, StrictStr

from gateway.cad.protocol import CadError
from gateway.errors import Malformed
from gateway.util.json_body import read_json
from gateway.util.model import Model
from gateway.util.signing import Signer, Url, WebhookSecret
from gateway.views.incident import IncidentReport

_MAX_NUMBER_LENGTH = 100


class IncidentNews(Model):
    """An incident's current state. Respond 2xx with its `number`."""

    type: Literal["incident.opened", "incident.updated"]
    incident: IncidentReport


class CadAnswer(Model):
    number: StrictStr | StrictInt


class WebhookCadSettings(Model):
    kind: Literal["webhook"]
    url: Url
    secret: WebhookSecret

    def connect(self, http: httpx.AsyncClient) -> "WebhookCad":
        return WebhookCad(self, http)


class WebhookCad:
    reachable = True  # any node can post

    def __init__(self, settings: WebhookCadSettings, http: httpx.AsyncClient) -> None:
        self._url = settings.url
        self._signer = Signer(settings.secret)
        self._http = http

    async def deliver(self, kind: str, key: str, incident: IncidentReport) -> str | None:
        """Returns CAD's number for the incident, if the response has one."""
        payload = IncidentNews.model_validate({"type": kind, "incident": incident})
        try:
            response = await self._signer.post(self._http, self._url, key, payload)
        except httpx.HTTPError:
            raise CadError("CAD cannot be reached") from None
        if not response.is_success:
            raise CadError(f"CAD returned HTTP {response.status_code}")
        try:
            answer = CadAnswer.model_validate(read_json(response.content), extra="ignore")
        except (ValueError, Malformed):
            return None
        return str(answer.number)[:_MAX_NUMBER_LENGTH]
