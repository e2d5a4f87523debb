"""The send gate: the one function that decides whether a reply or callback may leave right now.

A message can wait in the outbox through an outage, and the caller's situation can change meanwhile. So every
attempt to text or phone a caller asks `decide` first, with the facts as they are at that moment.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import Literal, NamedTuple

from gateway.directive.session import Session
from gateway.profile.model import Timers

# A callback that rang any later could surprise the dispatcher and the caller.
_CALL_EXPIRY = timedelta(seconds=15)

UNANSWERED_NOTICES = ("unanswered", "unanswered_no_call")
SILENCED = "Held so that the caller's phone stays quiet"


class Unread(Enum):
    """Whether the caller has sent a text that the rules have not seen yet."""

    NONE = auto()
    POSSIBLE = auto()  # the carrier has not been asked for missed texts yet, or only part of one has come
    CERTAIN = auto()  # it is in the spool, or is being stored


@dataclass(frozen=True, slots=True)
class Outgoing:
    kind: Literal["reply", "automatic_reply", "call"]
    seq: int  # of the event that queued it
    queued_at: datetime
    withdrawn: bool = False
    wording: str | None = None


@dataclass(frozen=True, slots=True)
class Facts:
    session: Session
    same_number: Sequence[Session]  # the caller's open sessions, on any line
    suspect_near: bool
    unread: Unread
    node_started_at: datetime
    restored_at: datetime | None  # when the database was last restored from a backup
    now: datetime


class Verdict(NamedTuple):
    action: Literal["go", "wait", "hold", "expire"]
    reason: str = ""


def decide(outgoing: Outgoing, facts: Facts, timers: Timers) -> Verdict:
    if reason := _reason_to_hold(outgoing, facts):
        return Verdict("hold", reason)
    expiry = _CALL_EXPIRY if outgoing.kind == "call" else timedelta(seconds=timers.reply_expiry_seconds)
    if facts.now - outgoing.queued_at > expiry:
        return Verdict("expire", "Expired: it waited too long, and was not sent")
    link = facts.session.link
    if outgoing.kind != "call" and link and link.state == "ended" and facts.unread is not Unread.CERTAIN:
        return Verdict("expire", "Not sent: the provider has closed the conversation")
    if facts.unread is Unread.CERTAIN:
        return Verdict("wait", "Waiting until the caller's latest text is stored")
    # A dispatcher who is writing now must not be slowed by a check that usually finds nothing.
    unattended = outgoing.kind == "automatic_reply" or outgoing.queued_at < facts.node_started_at
    if facts.unread is Unread.POSSIBLE and unattended:
        return Verdict("wait", "Waiting for any texts that the gateway missed")
    return Verdict("go")


def _reason_to_hold(outgoing: Outgoing, facts: Facts) -> str | None:
    session = facts.session
    if outgoing.withdrawn:
        return "It was withdrawn before it left"
    if session.silent and outgoing.seq < session.silent_since_seq:
        return SILENCED
    if outgoing.kind == "call" and session.no_call and outgoing.seq < session.no_call_since_seq:
        return "The caller has just asked not to be called"
    if outgoing.kind != "automatic_reply":
        return None
    needless = outgoing.wording in UNANSWERED_NOTICES and facts.suspect_near
    if needless or any(each.silent for each in (session, *facts.same_number)):
        return SILENCED
    # The backup lacks whatever happened after it, so the call may be over or the caller may be hiding.
    if session.recovered or (facts.restored_at and session.opened_at < facts.restored_at):
        return "Held because this call was recovered, and may already be over"
    return None
