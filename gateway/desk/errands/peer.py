"""The errand that goes to a peer gateway. One that stays out of reach loses the session."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.basics.clock import Clock
from gateway.carriers.carrier import CarrierTrouble, Route, Undeliverable
from gateway.carriers.peer import Peer
from gateway.desk.archive import Archive
from gateway.desk.clerk import Clerk
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.directive.actors import GATEWAY
from gateway.directive.reports import PeerContact
from gateway.store import outbox
from gateway.store.ledger import Ledger
from gateway.store.outbox import Claim
from gateway.store.parcels import PeerParcel, RelayParcel, StatusParcel, WatchParcel, WithdrawalParcel
from gateway.views.handoff import handoff

_WATCH_EVERY = timedelta(seconds=5)
_AFTERMATH_EXPIRY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class ToPeer:
    peers: Mapping[str, Peer]
    own_url: str
    archive: Archive
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, PeerParcel)
        trouble, for_good = None, False
        try:
            async with asyncio.timeout(TRY_SECONDS):
                await self._tell(parcel)
        except (CarrierTrouble, TimeoutError) as error:
            trouble = str(error) or "The other agency's gateway did not answer"
            for_good = isinstance(error, Undeliverable)
        waited = self.clock() - claim.queued_at
        if isinstance(parcel, WithdrawalParcel | StatusParcel):
            return Outcome(
                failed=bool(trouble), again=bool(trouble) and not for_good and waited < _AFTERMATH_EXPIRY
            )
        patience = timedelta(seconds=self.clerk.profile.timers.transfer_seconds)
        contact = PeerContact(trouble=trouble, given_up=for_good or (bool(trouble) and waited > patience))
        return Outcome(
            again=bool(trouble) and not contact.given_up,
            failed=contact.given_up,
            record=lambda ledger: self._note(ledger, parcel, contact),
        )

    async def _tell(self, parcel: PeerParcel) -> None:
        peer = self.peers.get(parcel.agency)
        if peer is None:
            raise Undeliverable("The other agency's gateway is no longer in the settings")
        if isinstance(parcel, StatusParcel):
            await peer.report(parcel.key, parcel.message, parcel.status, parcel.detail)
            return
        session = await self.archive.snapshot(parcel.session)
        route = Route(session.id, parcel.line, session.caller)
        if isinstance(parcel, WithdrawalParcel):
            await peer.check(route, parcel.key, withdrawn=True)
        elif session.peer_line != parcel.line:
            return  # it has come back, and must not ring there after all
        elif isinstance(parcel, WatchParcel):
            await peer.check(route, parcel.key, withdrawn=False)
        else:
            records, seqs = await self.archive.records(session), range(parcel.first, parcel.last + 1)
            told = handoff(session, records, seqs, self.clerk.profile, self.own_url)
            await peer.relay(route, parcel.key, told, session.phone_location)

    def _note(self, ledger: Ledger, parcel: RelayParcel | WatchParcel, contact: PeerContact) -> None:
        session, now = ledger.session(parcel.session), self.clock()
        if session is None or session.peer_line != parcel.line:
            return
        self.clerk.run(ledger, session.id, contact, GATEWAY, now)
        if isinstance(parcel, WatchParcel) and not contact.trouble:
            outbox.add(ledger, parcel, now, wait=_WATCH_EVERY)
