"""One try at each kind of parcel, and what its result means."""

import asyncio
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import httpx

from gateway.basics.clock import Clock
from gateway.basics.model import Model
from gateway.basics.webhooks import Signer
from gateway.cad.webhook import CadTrouble, WebhookCad
from gateway.carriers.carrier import Carrier, CarrierTrouble, MaybeSent, NotSent, PlacesCalls, Route, Undeliverable
from gateway.carriers.locations import LocationServiceSettings, LookupFailed
from gateway.carriers.webhook import WebhookCarrier
from gateway.desk.archive import Archive
from gateway.desk.clerk import Clerk, reply_key
from gateway.desk.courier import Outcome
from gateway.directive.actors import CARRIER
from gateway.directive.reports import CadReport, CallReport, DeliveryReport, LookupReport, Withdrawal
from gateway.directive.session import UNNUMBERED, Alarm, Delivery
from gateway.settings import AlertSettings
from gateway.store.ledger import Ledger
from gateway.store.outbox import AlertParcel, CadParcel, CallParcel, Claim, NewsParcel, LookupParcel, TextParcel
from gateway.views.activity import ALARMS

log = logging.getLogger(__name__)

TRY_SECONDS = 8
_ALERT_EXPIRY = timedelta(hours=1)
_CALL_EXPIRY = timedelta(seconds=15)
_LOOKUP_TRIES = 3


@dataclass(frozen=True, slots=True)
class ToCarrier:
    carriers: Mapping[str, Carrier]
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, TextParcel | NewsParcel)
        expiry = timedelta(seconds=self.clerk.profile.timers.reply_expiry_seconds)
        carrier_id = None
        try:
            async with asyncio.timeout(TRY_SECONDS):
                carrier_id = await self._hand_over(parcel, interrupted=claim.interrupted)
            status, detail = Delivery.SENT, None
        except (CarrierTrouble, TimeoutError) as error:
            status, detail = _fate(parcel, error, expired=self.clock() - claim.queued_at > expiry)

        def record(ledger: Ledger) -> None:
            if isinstance(parcel, TextParcel):
                report = DeliveryReport(message=parcel.key, status=status, detail=detail)
                self.clerk.run(ledger, parcel.session, report, CARRIER, self.clock())
            elif parcel.news.what == "accepted" and status is Delivery.FAILED:
                self.clerk.run(ledger, parcel.session, Withdrawal(), CARRIER, self.clock())
            if carrier_id and not ledger.receipt(key := reply_key(parcel.carrier, carrier_id)):
                ledger.add_receipt(key, parcel.key)

        return Outcome(again=status is Delivery.QUEUED, record=record)

    async def _hand_over(self, parcel: TextParcel | NewsParcel, *, interrupted: bool) -> str | None:
        carrier = self.carriers.get(parcel.carrier)
        if carrier is None:
            raise Undeliverable(f"The carrier {parcel.carrier} is no longer in the settings")
        route = Route(parcel.session, parcel.line, parcel.caller)
        if isinstance(parcel, NewsParcel):
            if isinstance(carrier, WebhookCarrier):
                await carrier.tell(route, parcel.key, parcel.news)
            return None
        if interrupted and not parcel.repeatable:
            raise MaybeSent("The gateway stopped while sending this")
        return await carrier.send(route, parcel.key, parcel.text)


def _fate(parcel: TextParcel | NewsParcel, error: Exception, *, expired: bool) -> tuple[Delivery, str]:
    cause = str(error) or "The carrier did not answer"
    if isinstance(error, Undeliverable):
        return Delivery.FAILED, cause
    if not (isinstance(error, NotSent) or isinstance(parcel, NewsParcel) or parcel.repeatable):
        return Delivery.UNKNOWN, cause
    return (Delivery.FAILED, f"{cause}; given up") if expired else (Delivery.QUEUED, f"{cause}; retrying")


@dataclass(frozen=True, slots=True)
class ToTelephone:
    """One try: a call that rang late, or twice, could give a hiding caller away."""

    lines: Mapping[str, tuple[PlacesCalls, str]]  # the carriers that place calls, each with its number
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, CallParcel)
        try:
            if claim.interrupted or self.clock() - claim.queued_at > _CALL_EXPIRY or not self.lines:
                raise MaybeSent("The gateway stopped before the call was placed")
            carrier, line = self.lines.get(parcel.carrier) or next(iter(self.lines.values()))
            # From the number that the caller texted, if it can make calls, so that they know who it is.
            route = Route(parcel.session, parcel.line if parcel.carrier in self.lines else line, parcel.caller)
            async with asyncio.timeout(TRY_SECONDS):
                await carrier.place_call(route, parcel.phone)
            report = CallReport()
        except (CarrierTrouble, TimeoutError) as error:
            report = CallReport(trouble=str(error) or "The carrier did not answer")
        return Outcome(record=lambda ledger: self.clerk.run(ledger, parcel.session, report, CARRIER, self.clock()))


@dataclass(frozen=True, slots=True)
class ToCad:
    cad: Cad | None
    archive: Archive
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, CadParcel)
        # Read now, not when it was queued: a CAD that comes back gets the corrected address at once.
        incident = await self.archive.incident(parcel.incident)
        if self.cad is None:
            # Queued for a CAD that has since left the settings, so the built-in log takes it.
            return (
                Outcome() if incident.number else Outcome(record=lambda ledger: self._number(ledger, parcel))
            )
        try:
            async with asyncio.timeout(TRY_SECONDS):
                number = await self.cad.deliver(parcel.type, parcel.key, incident)
            report = CadReport(incident=parcel.incident, number=number or UNNUMBERED)
        except (CadTrouble, TimeoutError) as error:
            report = CadReport(incident=parcel.incident, trouble=str(error) or "CAD did not answer")
        return Outcome(
            again=report.trouble is not None,
            record=lambda ledger: self.clerk.note_cad(ledger, parcel.session, report, self.clock()),
        )

    def _number(self, ledger: Ledger, parcel: CadParcel) -> None:
        self.clerk.number_it_ourselves(ledger, parcel.session, parcel.incident, self.clock())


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
        payload = Alert(alarm=parcel.alarm, text=text, session=parcel.session, agency=parcel.agency, at=claim.queued_at)
        try:
            async with asyncio.timeout(TRY_SECONDS):
                response = await Signer(self.settings.secret).post(
                    self.http, self.settings.url, parcel.key, payload
                )
            response.raise_for_status()
        except (httpx.HTTPError, TimeoutError) as error:
            if claim.attempts == 0:
                log.warning("The alert webhook failed (%s) and is being retried", type(error).__name__)
            return Outcome(again=self.clock() - claim.queued_at < _ALERT_EXPIRY)
        return Outcome()


@dataclass(frozen=True, slots=True)
class ToLocationService:
    service: LocationServiceSettings | None
    http: httpx.AsyncClient
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, LookupParcel)
        route = Route(parcel.session, parcel.line, parcel.caller)
        try:
            if self.service is None:
                raise LookupFailed("The location service is no longer in the settings")
            async with asyncio.timeout(TRY_SECONDS):
                report = await self.service.look_up(self.http, parcel.key, parcel.carrier, route)
        except (LookupFailed, TimeoutError) as error:
            if claim.attempts + 1 < _LOOKUP_TRIES:
                return Outcome(again=True)
            report = LookupReport(trouble=str(error) or "The location service did not answer")
        return Outcome(
            record=lambda ledger: self.clerk.run(ledger, parcel.session, report, CARRIER, self.clock())
        )
