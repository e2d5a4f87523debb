"""Look-ups of a number in the location service."""

import asyncio
from dataclasses import dataclass

import httpx

from gateway.basics.clock import Clock
from gateway.carriers.carrier import (
    Route,
)
from gateway.carriers.locations import LocationServiceSettings, LookupFailed
from gateway.desk.clerk import Clerk
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.directive.actors import CARRIER
from gateway.directive.reports import LookupReport
from gateway.store.outbox import Claim
from gateway.store.parcels import LookupParcel

_LOOKUP_TRIES = 3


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
        failed = False
        try:
            if self.service is None:
                raise LookupFailed("The location service is no longer in the settings")
            async with asyncio.timeout(TRY_SECONDS):
                report = await self.service.look_up(self.http, parcel.key, parcel.carrier, route)
        except (LookupFailed, TimeoutError) as error:
            if claim.attempts + 1 < _LOOKUP_TRIES:
                return Outcome(again=True)
            failed, report = True, LookupReport(trouble=str(error) or "The location service did not answer")
        return Outcome(
            failed=failed,
            record=lambda ledger: self.clerk.run(ledger, parcel.session, report, CARRIER, self.clock()),
        )
