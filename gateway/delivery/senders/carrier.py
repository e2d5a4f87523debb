"""Sends replies to the caller, and session updates to the carrier."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.carriers.protocol import (
    Carrier,
    CarrierError,
    MaybeSent,
    NotSent,
    Route,
    Undeliverable,
)
from gateway.carriers.webhook import WebhookCarrier
from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.actors import CARRIER
from gateway.directive.inputs import DeliveryReport, Withdrawal
from gateway.directive.session import Delivery
from gateway.service.rule_runner import RuleRunner, reply_key
from gateway.store.outbox import Claim
from gateway.store.outbox_items import SessionUpdateItem, TextItem
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock


@dataclass(frozen=True, slots=True)
class CarrierSender:
    carriers: Mapping[str, Carrier]
    rules: RuleRunner
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, TextItem | SessionUpdateItem)
        expiry = timedelta(seconds=self.rules.profile.timers.reply_expiry_seconds)
        carrier_id = None
        try:
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                carrier_id = await self._hand_over(item, interrupted=claim.interrupted)
            status, detail = Delivery.SENT, None
        except (CarrierError, TimeoutError) as error:
            status, detail = _fate(item, error, expired=self.clock() - claim.queued_at > expiry)

        def record(uow: UnitOfWork) -> None:
            if isinstance(item, TextItem):
                report = DeliveryReport(message=item.key, status=status, detail=detail)
                self.rules.apply(uow, item.session, report, CARRIER, self.clock())
            elif item.news.what == "accepted" and status is Delivery.FAILED:
                self.rules.apply(uow, item.session, Withdrawal(), CARRIER, self.clock())
            if carrier_id and not uow.receipt(key := reply_key(item.carrier, carrier_id)):
                uow.add_receipt(key, item.key)

        return SendResult(
            again=status is Delivery.QUEUED,
            failed=status in (Delivery.FAILED, Delivery.UNKNOWN),
            record=record,
        )

    async def _hand_over(self, item: TextItem | SessionUpdateItem, *, interrupted: bool) -> str | None:
        carrier = self.carriers.get(item.carrier)
        if carrier is None:
            raise Undeliverable(f"The carrier {item.carrier} is no longer in the settings")
        route = Route(item.session, item.line, item.caller)
        if isinstance(item, SessionUpdateItem):
            if isinstance(carrier, WebhookCarrier):
                await carrier.tell(route, item.key, item.news)
            return None
        if interrupted and not item.repeatable:
            raise MaybeSent("The gateway stopped while sending this")
        return await carrier.send(route, item.key, item.text)


def _fate(item: TextItem | SessionUpdateItem, error: Exception, *, expired: bool) -> tuple[Delivery, str]:
    cause = str(error) or "The carrier did not answer"
    if isinstance(error, Undeliverable):
        return Delivery.FAILED, cause
    if not (isinstance(error, NotSent) or isinstance(item, SessionUpdateItem) or item.repeatable):
        return Delivery.UNKNOWN, cause
    return (Delivery.FAILED, f"{cause}; given up") if expired else (Delivery.QUEUED, f"{cause}; retrying")
