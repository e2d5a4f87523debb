"""Posts incidents to a CAD as signed JSON."""

from contextlib import nullcontext
from pathlib import Path
from typing import Literal, Self

import httpx
from pydantic import StrictInt, StrictStr

from gateway.cad.protocol import CadError
from gateway.errors import Malformed
from gateway.util import https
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
    server_ca: Path | None = None  # trusted for CAD instead of the default authorities

    def beside(self, folder: Path) -> Self:
        """Resolves `server_ca` against `folder`. Raises SetupError if the file is not usable."""
        if self.server_ca is None:
            return self
        https.trust_only(folder / self.server_ca)
        return self.replace(server_ca=folder / self.server_ca)

    def connect(self, http: httpx.AsyncClient) -> "WebhookCad":
        return WebhookCad(self, http)


class WebhookCad:
    reachable = True  # any node can post

    def __init__(self, settings: WebhookCadSettings, http: httpx.AsyncClient) -> None:
        self._url = settings.url
        self._signer = Signer(settings.secret)
        self._http = http
        self._trust = https.trust_only(settings.server_ca) if settings.server_ca else None

    async def deliver(self, kind: str, key: str, incident: IncidentReport) -> str | None:
        """Returns CAD's number for the incident, if the response has one."""
        payload = IncidentNews.model_validate({"type": kind, "incident": incident})
        try:
            response = await self._post(key, payload)
        except httpx.HTTPError as error:
            raise CadError(https.unreachable("CAD", error)) from None
        if not response.is_success:
            raise CadError(f"CAD returned HTTP {response.status_code}")
        try:
            answer = CadAnswer.model_validate(read_json(response.content), extra="ignore")
        except (ValueError, Malformed):
            return None
        return str(answer.number)[:_MAX_NUMBER_LENGTH]

    async def _post(self, key: str, payload: IncidentNews) -> httpx.Response:
        # A separate client, so that CAD's authority is trusted for nothing else.
        client = https.new_client(self._http.timeout, self._trust) if self._trust else nullcontext(self._http)
        async with client as http:
            return await self._signer.post(http, self._url, key, payload)
