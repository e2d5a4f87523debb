"""Sends alarms to the alert webhook."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import httpx

from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.session import Alarm
from gateway.settings import AlertSettings
from gateway.store.outbox import Claim
from gateway.store.outbox_items import AlertItem
from gateway.util.clock import Clock
from gateway.util.https import unreachable
from gateway.util.model import Model
from gateway.util.signing import Signer
from gateway.views.activity import ALARMS

log = logging.getLogger(__name__)

_ALERT_EXPIRY = timedelta(hours=1)


class Alert(Model):
    """An alarm. It goes to pagers and chat rooms, so it holds neither the caller's number nor their words."""

    type: Literal["alarm.raised"] = "alarm.raised"
    alarm: Alarm
    text: str
    session: str
    agency: str
    at: datetime


@dataclass(frozen=True, slots=True)
class AlertSender:
    settings: AlertSettings | None
    http: httpx.AsyncClient
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, AlertItem)
        if self.settings is None:
            return SendResult()
        text = f"text911: {ALARMS[item.alarm]}."
        payload = Alert(
            alarm=item.alarm, text=text, session=item.session, agency=item.agency, at=claim.queued_at
        )
        try:
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                response = await Signer(self.settings.secret).post(
                    self.http, self.settings.url, item.key, payload
                )
            response.raise_for_status()
        except (httpx.HTTPError, TimeoutError) as error:
            if isinstance(error, httpx.ConnectError) and not claim.attempts:
                log.warning("%s", unreachable("The alert webhook", error))  # no panel shows this failure
            return SendResult(failed=True, again=self.clock() - claim.queued_at < _ALERT_EXPIRY)
        return SendResult()
