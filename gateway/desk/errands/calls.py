"""Callbacks that a carrier places."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.basics.clock import Clock
from gateway.carriers.carrier import (
    CarrierTrouble,
    MaybeSent,
    PlacesCalls,
    Route,
)
from gateway.desk.clerk import Clerk
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.directive.actors import CARRIER
from gateway.directive.reports import CallReport
from gateway.store.outbox import Claim
from gateway.store.parcels import CallParcel

_CALL_EXPIRY = timedelta(seconds=15)


@dataclass(frozen=True, slots=True)
class ToTelephone:
    """One try: a call that rang late, or twice, could give a hiding caller away."""

    carriers: Mapping[str, PlacesCalls]
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, CallParcel)
        try:
            if claim.interrupted or self.clock() - claim.queued_at > _CALL_EXPIRY or not self.carriers:
                raise MaybeSent("The gateway stopped before the call was placed")
            carrier = self.carriers.get(parcel.carrier) or next(iter(self.carriers.values()))
            # From the number that the caller texted, if it can make calls, so that they know who it is.
            route = Route(
                parcel.session,
                parcel.line if parcel.carrier in self.carriers else carrier.lines[0],
                parcel.caller,
            )
            async with asyncio.timeout(TRY_SECONDS):
                await carrier.place_call(route, parcel.phone)
            report = CallReport()
        except (CarrierTrouble, TimeoutError) as error:
            report = CallReport(trouble=str(error) or "The carrier did not answer")
        return Outcome(
            failed=bool(report.trouble),
            record=lambda ledger: self.clerk.run(ledger, parcel.session, report, CARRIER, self.clock()),
        )
