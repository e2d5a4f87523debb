"""Ends or transfers a call on its SIP link. Both wait in the session's lane, behind its last reply."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from gateway.carriers.listening import Listens
from gateway.carriers.protocol import CarrierError, NotSent, Route, Undeliverable
from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.actors import CARRIER
from gateway.directive.inputs import LinkTransferReport
from gateway.service.rule_runner import RuleRunner
from gateway.store.database import Database
from gateway.store.outbox import Claim
from gateway.store.outbox_items import LinkTransferItem, SessionUpdateItem, TextItem
from gateway.store.repositories import dialogs
from gateway.store.unit_of_work import Prefetch, UnitOfWork
from gateway.util.clock import Clock

_BYE_PATIENCE = timedelta(minutes=30)  # by then, a provider has usually ended the dialog itself
_TRANSFER_PATIENCE = timedelta(seconds=10)
_NO_ANSWER = "The provider did not answer. Phone the other agency to ask whether they have the call"


@dataclass(frozen=True, slots=True)
class LinkSender:
    node: str
    carriers: Mapping[str, Listens]
    has_unread_text: Callable[[str], bool]
    database: Database
    rules: RuleRunner
    clock: Clock

    async def ended_at(self, item: TextItem | SessionUpdateItem) -> datetime | None:
        if item.carrier not in self.carriers:
            return None
        session = await self.database.write(
            lambda uow: uow.session(item.session), Prefetch(sessions=[item.session])
        )
        return session.ended_at if session else None

    async def hang_up(self, claim: Claim, item: SessionUpdateItem) -> SendResult:
        def job(uow: UnitOfWork) -> tuple[bool, bool]:
            held = dialogs.held_for(uow.sql, item.carrier, item.caller)
            is_back = uow.open_session(item.caller, item.carrier, item.line) is not None
            return is_back, held is not None and held.owner != self.node

        route = Route(item.session, item.line, item.caller, ended_at=await self.ended_at(item))
        caller_is_back, awaits_adoption = await self.database.write(job, Prefetch(callers=[item.caller]))
        if caller_is_back:
            return SendResult()  # their new session needs the dialog, and its own end will close it
        is_late = self.clock() - claim.queued_at > _BYE_PATIENCE
        if awaits_adoption or self.has_unread_text(item.caller):
            return SendResult(again=not is_late, attempted=False)
        try:
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                await self.carriers[item.carrier].hang_up(route)
        except (CarrierError, TimeoutError):
            return SendResult(again=not is_late, failed=True)
        return SendResult()

    async def transfer(self, claim: Claim, item: LinkTransferItem) -> SendResult:
        session = await self.database.write(lambda uow: uow.session(item.session))
        offer = session and session.transfer
        if not (offer and offer.by_link and offer.to == item.agency and offer.offered_at <= claim.queued_at):
            return SendResult(attempted=False)  # it was canceled while it waited
        if claim.interrupted:
            return self._failure(item, _NO_ANSWER, uncertain=True)
        try:
            if item.carrier not in self.carriers:
                raise Undeliverable(f"The carrier {item.carrier} is no longer in the settings")
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                await self.carriers[item.carrier].transfer(
                    Route(item.session, item.line, item.caller), item.agency
                )
        except (NotSent, Undeliverable) as error:
            if isinstance(error, NotSent) and self.clock() - claim.queued_at < _TRANSFER_PATIENCE:
                return SendResult(again=True)
            return self._failure(item, str(error), uncertain=False)
        except (CarrierError, TimeoutError):
            return self._failure(item, _NO_ANSWER, uncertain=True)
        return SendResult()

    def _failure(self, item: LinkTransferItem, trouble: str, *, uncertain: bool) -> SendResult:
        report = LinkTransferReport(agency=item.agency, trouble=trouble, uncertain=uncertain)
        return SendResult(
            failed=True, record=lambda uow: self.rules.apply(uow, item.session, report, CARRIER, self.clock())
        )
