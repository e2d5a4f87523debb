"""Texts to the caller, and news of the session to its carrier."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.basics.clock import Clock
from gateway.carriers.carrier import (
    Carrier,
    CarrierTrouble,
    MaybeSent,
    NotSent,
    Route,
    Undeliverable,
)
from gateway.carriers.webhook import WebhookCarrier
from gateway.desk.clerk import Clerk, reply_key
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.directive.actors import CARRIER
from gateway.directive.reports import DeliveryReport, Withdrawal
from gateway.directive.session import Delivery
from gateway.store.ledger import Ledger
from gateway.store.outbox import Claim
from gateway.store.parcels import NewsParcel, TextParcel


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

        return Outcome(
            again=status is Delivery.QUEUED,
            failed=status in (Delivery.FAILED, Delivery.UNKNOWN),
            record=record,
        )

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
