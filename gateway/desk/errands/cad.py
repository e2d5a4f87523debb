"""Incidents to CAD. None is ever given up."""

import asyncio
from dataclasses import dataclass

from gateway.basics.clock import Clock
from gateway.cad.cad import Cad, CadTrouble
from gateway.desk.archive import Archive
from gateway.desk.clerk import Clerk
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.directive.reports import CadReport
from gateway.directive.session import UNNUMBERED
from gateway.store.ledger import Ledger
from gateway.store.outbox import Claim
from gateway.store.parcels import CadParcel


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
