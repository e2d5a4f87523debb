"""Looks up a caller's number in the location service."""

import asyncio
from dataclasses import dataclass

import httpx

from gateway.carriers.location_service import LocationServiceSettings, LookupFailed
from gateway.carriers.protocol import (
    Route,
)
from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.actors import CARRIER
from gateway.directive.inputs import LookupReport
from gateway.service.rule_runner import RuleRunner
from gateway.store.outbox import Claim
from gateway.store.outbox_items import LocationLookupItem
from gateway.util.clock import Clock

_LOOKUP_TRIES = 3


@dataclass(frozen=True, slots=True)
class LocationLookupSender:
    service: LocationServiceSettings | None
    http: httpx.AsyncClient
    rules: RuleRunner
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, LocationLookupItem)
        route = Route(item.session, item.line, item.caller)
        failed = False
        try:
            if self.service is None:
                raise LookupFailed("The location service is no longer in the settings")
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                report = await self.service.look_up(self.http, item.key, item.carrier, route)
        except (LookupFailed, TimeoutError) as error:
            if claim.attempts + 1 < _LOOKUP_TRIES:
                return SendResult(again=True)
            failed, report = True, LookupReport(trouble=str(error) or "The location service did not answer")
        return SendResult(
            failed=failed,
            record=lambda uow: self.rules.apply(uow, item.session, report, CARRIER, self.clock()),
        )
