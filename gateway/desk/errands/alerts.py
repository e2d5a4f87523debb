"""Alarms to the alert webhook."""

import asyncio
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import httpx

from gateway.basics.clock import Clock
from gateway.basics.model import Model
from gateway.basics.webhooks import Signer
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.directive.session import Alarm
from gateway.settings import AlertSettings
from gateway.store.outbox import Claim
from gateway.store.parcels import AlertParcel
from gateway.views.activity import ALARMS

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
class ToAlerts:
    settings: AlertSettings | None
    http: httpx.AsyncClient
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, AlertParcel)
        if self.settings is None:
            return Outcome()
        text = f"text911: {ALARMS[parcel.alarm]}."
        payload = Alert(
            alarm=parcel.alarm, text=text, session=parcel.session, agency=parcel.agency, at=claim.queued_at
        )
        try:
            async with asyncio.timeout(TRY_SECONDS):
                response = await Signer(self.settings.secret).post(
                    self.http, self.settings.url, parcel.key, payload
                )
            response.raise_for_status()
        except (httpx.HTTPError, TimeoutError):
            return Outcome(failed=True, again=self.clock() - claim.queued_at < _ALERT_EXPIRY)
        return Outcome()
