"""Asks a carrier to place a click-to-call callback."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.carriers.protocol import (
    CarrierError,
    MaybeSent,
    Route,
    SupportsCalls,
)
from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.actors import CARRIER
from gateway.directive.inputs import CallReport
from gateway.service.rule_runner import RuleRunner
from gateway.store.outbox import Claim
from gateway.store.outbox_items import CallItem
from gateway.util.clock import Clock

_CALL_EXPIRY = timedelta(seconds=15)


@dataclass(frozen=True, slots=True)
class CallSender:
    """One try: a call that rang late, or twice, could give a hiding caller away."""

    carriers: Mapping[str, SupportsCalls]
    rules: RuleRunner
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, CallItem)
        try:
            if claim.interrupted or self.clock() - claim.queued_at > _CALL_EXPIRY or not self.carriers:
                raise MaybeSent("The gateway stopped before the call was placed")
            carrier = self.carriers.get(item.carrier) or next(iter(self.carriers.values()))
            # From the number that the caller texted, if it can make calls, so that they know who it is.
            route = Route(
                item.session,
                item.line if item.carrier in self.carriers else carrier.lines[0],
                item.caller,
            )
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                await carrier.place_call(route, item.phone)
            report = CallReport()
        except (CarrierError, TimeoutError) as error:
            report = CallReport(trouble=str(error) or "The carrier did not answer")
        return SendResult(
            failed=bool(report.trouble),
            record=lambda uow: self.rules.apply(uow, item.session, report, CARRIER, self.clock()),
        )
