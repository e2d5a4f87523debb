"""Sends incidents to CAD. A failed delivery is retried forever."""

import asyncio
from dataclasses import dataclass

from gateway.cad.protocol import Cad, CadError
from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.inputs import CadReport
from gateway.directive.session import UNNUMBERED
from gateway.service.queries import Queries
from gateway.service.rule_runner import RuleRunner
from gateway.store.outbox import Claim
from gateway.store.outbox_items import CadItem
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock


@dataclass(frozen=True, slots=True)
class CadSender:
    cad: Cad | None
    queries: Queries
    rules: RuleRunner
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, CadItem)
        # Read now, not when it was queued: a CAD that comes back gets the corrected address at once.
        incident = await self.queries.incident(item.incident)
        if self.cad is None:
            # Queued for a CAD that has since left the settings, so the built-in log takes it.
            return SendResult() if incident.number else SendResult(record=lambda uow: self._number(uow, item))
        try:
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                number = await self.cad.deliver(item.type, item.key, incident)
            report = CadReport(incident=item.incident, number=number or UNNUMBERED)
        except (CadError, TimeoutError) as error:
            report = CadReport(incident=item.incident, trouble=str(error) or "CAD did not answer")
        return SendResult(
            again=report.trouble is not None,
            record=lambda uow: self.rules.apply_cad_report(uow, item.session, report, self.clock()),
        )

    def _number(self, uow: UnitOfWork, item: CadItem) -> None:
        self.rules.assign_builtin_number(uow, item.session, item.incident, self.clock())
