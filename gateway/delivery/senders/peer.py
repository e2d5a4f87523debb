"""Relays a transferred session to a peer gateway, and takes it back if the peer stays unreachable."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.carriers.peer import Peer
from gateway.carriers.protocol import CarrierError, Route, Undeliverable
from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.actors import GATEWAY
from gateway.directive.inputs import PeerContact
from gateway.service.queries import Queries
from gateway.service.rule_runner import RuleRunner
from gateway.store import outbox
from gateway.store.outbox import Claim
from gateway.store.outbox_items import (
    PeerItem,
    PeerPollItem,
    PeerRelayItem,
    PeerStatusItem,
    PeerWithdrawalItem,
)
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock
from gateway.views.handoff import handoff

_POLL_INTERVAL = timedelta(seconds=5)
_FOLLOW_UP_EXPIRY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class PeerSender:
    peers: Mapping[str, Peer]
    own_url: str
    queries: Queries
    rules: RuleRunner
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, PeerItem)
        trouble, for_good = None, False
        try:
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                await self._tell(item)
        except (CarrierError, TimeoutError) as error:
            trouble = str(error) or "The other agency's gateway did not answer"
            for_good = isinstance(error, Undeliverable)
        waited = self.clock() - claim.queued_at
        if isinstance(item, PeerWithdrawalItem | PeerStatusItem):
            return SendResult(
                failed=bool(trouble), again=bool(trouble) and not for_good and waited < _FOLLOW_UP_EXPIRY
            )
        patience = timedelta(seconds=self.rules.profile.timers.transfer_seconds)
        contact = PeerContact(trouble=trouble, given_up=for_good or (bool(trouble) and waited > patience))
        return SendResult(
            again=bool(trouble) and not contact.given_up,
            failed=contact.given_up,
            record=lambda uow: self._note(uow, item, contact),
        )

    async def _tell(self, item: PeerItem) -> None:
        peer = self.peers.get(item.agency)
        if peer is None:
            raise Undeliverable("The other agency's gateway is no longer in the settings")
        if isinstance(item, PeerStatusItem):
            await peer.report(item.key, item.message, item.status, item.detail)
            return
        session = await self.queries.snapshot(item.session)
        route = Route(session.id, item.line, session.caller)
        if isinstance(item, PeerWithdrawalItem):
            await peer.check(route, item.key, withdrawn=True)
        elif session.peer_line != item.line:
            return  # the session was taken back, so it must not ring at the peer
        elif isinstance(item, PeerPollItem):
            await peer.check(route, item.key, withdrawn=False)
        else:
            records, seqs = await self.queries.records(session), range(item.first, item.last + 1)
            told = handoff(session, records, seqs, self.rules.profile, self.own_url)
            await peer.relay(route, item.key, told, session.phone_location)

    def _note(self, uow: UnitOfWork, item: PeerRelayItem | PeerPollItem, contact: PeerContact) -> None:
        session, now = uow.session(item.session), self.clock()
        if session is None or session.peer_line != item.line:
            return
        self.rules.apply(uow, session.id, contact, GATEWAY, now)
        if isinstance(item, PeerPollItem) and not contact.trouble:
            outbox.add(uow, item, now, wait=_POLL_INTERVAL)
