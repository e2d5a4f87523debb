"""One try at each kind of parcel, and what its result means."""

import asyncio
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

import httpx

from gateway.basics.clock import Clock
from gateway.basics.webhooks import Signer
from gateway.cad.webhook import CadTrouble, WebhookCad
from gateway.carriers.carrier import Carrier, MaybeSent, NotSent, Route, Undeliverable
from gateway.carriers.locations import LocationServiceSettings, LookupFailed
from gateway.desk.archive import Archive
from gateway.desk.clerk import Clerk, reply_key
from gateway.desk.courier import Outcome
from gateway.directive.actors import CARRIER
from gateway.directive.reports import CadReport, DeliveryReport, LookupReport
from gateway.directive.session import Delivery
from gateway.settings import AlertSettings
from gateway.store.ledger import Ledger
from gateway.store.outbox import AlertParcel, CadParcel, Claim, EndedParcel, LookupParcel, TextParcel
from gateway.views.activity import ALARMS

log = logging.getLogger(__name__)

TRY_SECONDS = 8
_ALERT_EXPIRY = timedelta(hours=1)
_LOOKUP_TRIES = 3


@dataclass(frozen=True, slots=True)
class ToCarrier:
    carriers: Mapping[str, Carrier]
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, TextParcel | EndedParcel)
        expiry = timedelta(seconds=self.clerk.profile.timers.reply_expiry_seconds)
        carrier_id = None
        try:
            async with asyncio.timeout(TRY_SECONDS):
                carrier_id = await self._hand_over(parcel, interrupted=claim.interrupted)
            status, detail = Delivery.SENT, None
        except NotSent as error:
            expired = self.clock() - claim.queued_at > expiry
            status, detail = (
                (Delivery.FAILED, f"{error}; given up")
                if expired
                else (Delivery.QUEUED, f"{error}; retrying")
            )
        except (MaybeSent, TimeoutError) as error:
            status, detail = Delivery.UNKNOWN, str(error) or "The carrier did not answer"
        except Undeliverable as error:
            status, detail = Delivery.FAILED, str(error)

        def record(ledger: Ledger) -> None:
            if isinstance(parcel, TextParcel):
                report = DeliveryReport(message=parcel.key, status=status, detail=detail)
                self.clerk.run(ledger, parcel.session, report, CARRIER, self.clock())
            if carrier_id and not ledger.receipt(key := reply_key(parcel.carrier, carrier_id)):
                ledger.add_receipt(key, parcel.key)

        return Outcome(again=status is Delivery.QUEUED, record=record)

    async def _hand_over(self, parcel: TextParcel | EndedParcel, *, interrupted: bool) -> str | None:
        carrier = self.carriers.get(parcel.carrier)
        if carrier is None:
            raise Undeliverable(f"The carrier {parcel.carrier} is no longer in the settings")
        route = Route(parcel.session, parcel.line, parcel.caller)
        if isinstance(parcel, EndedParcel):
            await carrier.session_ended(route, parcel.key)
            return None
        if interrupted:
            raise MaybeSent("The gateway stopped while sending this")
        return await carrier.send(route, parcel.key, parcel.text)


@dataclass(frozen=True, slots=True)
class ToCad:
    cad: WebhookCad | None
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
            report = CadReport(incident=parcel.incident, number=incident.number or number or "unnumbered")
        except (CadTrouble, TimeoutError) as error:
            report = CadReport(incident=parcel.incident, trouble=str(error) or "CAD did not answer")
        return Outcome(
            again=report.trouble is not None,
            record=lambda ledger: self.clerk.note_cad(ledger, parcel.session, report, self.clock()),
        )

    def _number(self, ledger: Ledger, parcel: CadParcel) -> None:
        self.clerk.number_it_ourselves(ledger, parcel.session, parcel.incident, self.clock())


@dataclass(frozen=True, slots=True)
class ToAlerts:
    """An alert goes to pagers and chat rooms, so it holds neither the caller's number nor their words."""

    settings: AlertSettings | None
    http: httpx.AsyncClient
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, AlertParcel)
        if self.settings is None:
            return Outcome()
        payload = {
            "type": "alarm.raised",
            "alarm": parcel.alarm,
            "text": f"text911: {ALARMS[parcel.alarm]}.",
            "session": parcel.session,
            "agency": parcel.agency,
            "at": claim.queued_at.isoformat().replace("+00:00", "Z"),
        }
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
