"""SIP transactions: matches responses to requests, absorbs repeats, and retransmits (RFC 3261, section 17).

The caller passes in the time, and a `Flow` that takes the bytes to send.
"""

from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Protocol

from gateway.sip.headers import Headers
from gateway.sip.messages import Request, Response

T1_SECONDS = 0.5  # the first wait before a retransmission. Each later wait is twice the last
LIFETIME_SECONDS = 64 * T1_SECONDS
_T2_SECONDS = 4  # the longest wait, except between repeats of an INVITE
_MAX_REMEMBERED = 20_000

_Key = tuple[str | int | None, ...]


class Flow(Protocol):
    @property
    def transport(self) -> str: ...

    def write(self, data: bytes) -> None: ...


class State(Enum):
    TRYING = auto()  # the gateway has a request and has not answered it
    AWAITING_ACK = auto()
    CALLING = auto()  # the gateway has sent a request and has heard nothing
    PROCEEDING = auto()
    COMPLETED = auto()  # remembered only so that a repeat gets the same answer


class Event(Enum):
    ANSWERED = auto()
    ANSWERED_INVITE = auto()
    GOT_ACK = auto()
    GOT_PROVISIONAL = auto()
    GOT_FINAL = auto()


# An event that a state does not list is a repeat, and changes nothing.
TRANSITIONS: Mapping[State, Mapping[Event, State]] = {
    State.TRYING: {Event.ANSWERED: State.COMPLETED, Event.ANSWERED_INVITE: State.AWAITING_ACK},
    State.AWAITING_ACK: {Event.GOT_ACK: State.COMPLETED},
    State.CALLING: {Event.GOT_PROVISIONAL: State.PROCEEDING, Event.GOT_FINAL: State.COMPLETED},
    State.PROCEEDING: {Event.GOT_FINAL: State.COMPLETED},
    State.COMPLETED: {},
}


@dataclass(slots=True)
class _Transaction:
    state: State
    flow: Flow
    branch: str
    expires_at: float
    last_sent: bytes = b""  # a server's response, or a client's request and then its ACK
    repeat_at: float = 0
    wait: float = T1_SECONDS
    longest_wait: float = _T2_SECONDS

    def follow(self, event: Event) -> bool:
        before, self.state = self.state, TRANSITIONS[self.state].get(event, self.state)
        return self.state is not before

    def send(self, data: bytes, now: float) -> None:
        self.last_sent, self.repeat_at = data, now + self.wait
        self.flow.write(data)


class Transactions:
    def __init__(self) -> None:
        # Oldest first. A plain dict gets slower at finding its first key as keys are deleted.
        self._all: OrderedDict[_Key, _Transaction] = OrderedDict()
        self._repeating: dict[_Key, _Transaction] = {}

    def receive_request(self, request: Request, flow: Flow, now: float) -> bool:
        """Returns whether the request is new. If so, and unless it is an ACK, it needs a `respond`."""
        key, branch = _server_key(request), request.via.branch
        known = self._all.get(key)
        if request.method == "ACK":
            return known is not None and known.follow(Event.GOT_ACK)
        # The same INVITE on a new branch is a proxy's retry. It is answered afresh, with its own Via.
        if known and known.branch == branch:
            known.flow = flow
            if known.last_sent:
                flow.write(known.last_sent)
            return False
        self._remember(key, _Transaction(State.TRYING, flow, branch, now + LIFETIME_SECONDS))
        return True

    def respond(self, request: Request, response: Response, now: float) -> None:
        key, is_invite = _server_key(request), request.method == "INVITE"
        if (each := self._all.get(key)) and each.follow(
            Event.ANSWERED_INVITE if is_invite else Event.ANSWERED
        ):
            each.send(bytes(response), now)
            # A 2xx is repeated even over TCP, because a later hop may be UDP.
            if is_invite and (response.is_success or each.flow.transport == "UDP"):
                self._repeating[key] = each

    def has_invite_for(self, cancel: Request) -> bool:
        return _server_key(replace(cancel, method="INVITE")) in self._all

    def awaits_ack(self, call_id: str, their_tag: str, cseq: int | None) -> bool:
        each = self._all.get((call_id, their_tag, cseq))
        return each is not None and each.state is State.AWAITING_ACK

    def send_request(self, request: Request, flow: Flow, now: float) -> None:
        key = request.via.branch, request.method
        each = _Transaction(State.CALLING, flow, request.via.branch, now + LIFETIME_SECONDS)
        if request.method == "INVITE":
            each.longest_wait = LIFETIME_SECONDS
        self._remember(key, each)
        each.send(bytes(request), now)
        if flow.transport == "UDP":
            self._repeating[key] = each

    def receive_response(self, response: Response) -> bool:
        """Returns whether this is the first final response to a request that the gateway sent."""
        method = response.cseq[1]
        key = response.via.branch, method
        each = self._all.get(key)
        if each is None:
            return False
        if method == "INVITE":
            self._repeating.pop(key, None)  # only an INVITE stops being repeated at a provisional response
        if each.follow(Event.GOT_FINAL if response.is_final else Event.GOT_PROVISIONAL):
            each.last_sent = b"" if response.is_final else each.last_sent
            return response.is_final
        if response.is_final and each.last_sent:
            each.flow.write(each.last_sent)  # the ACK was lost
        return False

    def acknowledge(self, invite: Request, ack: Request, now: float) -> None:
        if each := self._all.get(key := (invite.via.branch, "INVITE")):
            each.expires_at = now + LIFETIME_SECONDS  # the response may be repeated for this long
            self._remember(key, each)
            each.send(bytes(ack), now)

    def tick(self, now: float) -> None:
        """Call this several times a second."""
        while self._all and next(iter(self._all.values())).expires_at <= now:
            self._forget_oldest()
        for key, each in list(self._repeating.items()):
            if each.state is State.COMPLETED:
                del self._repeating[key]
            elif each.repeat_at <= now:
                is_slowed = each.state is State.PROCEEDING
                each.wait = _T2_SECONDS if is_slowed else min(2 * each.wait, each.longest_wait)
                each.send(each.last_sent, now)

    def _remember(self, key: _Key, transaction: _Transaction) -> None:
        self._all.pop(key, None)
        self._repeating.pop(key, None)
        self._all[key] = transaction
        if len(self._all) > _MAX_REMEMBERED:
            self._forget_oldest()

    def _forget_oldest(self) -> None:
        key, _ = self._all.popitem(last=False)
        self._repeating.pop(key, None)


def ack_for_failure(invite: Request, response: Response) -> Request:
    """It goes only one hop, as part of the INVITE's transaction. The ACK for a 2xx is the dialog's job."""
    same = (each for each in invite.headers if each[0] in ("Via", "Max-Forwards", "Route", "From", "Call-ID"))
    fields = [*same, ("To", response.headers.get("to")), ("CSeq", f"{invite.cseq[0]} ACK")]
    return Request(method="ACK", uri=invite.uri, headers=Headers(fields))


def _server_key(request: Request) -> _Key:
    """An INVITE's key has no branch, so that the ACK for a 2xx, which has a branch of its own, finds it."""
    shared = request.call_id, request.tag("from"), request.cseq[0]
    return shared if request.method in ("INVITE", "ACK") else (*shared, request.method, request.via.branch)
