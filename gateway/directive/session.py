"""What the rules remember of a session.

It holds no transcript, which is the event log's job, so the 500th text costs what the 5th did.
"""

from datetime import datetime
from enum import StrEnum, auto
from typing import Final, Literal

from pydantic import Field

from gateway.directive.states import State
from gateway.location.place import CarrierLocation, Located, Place
from gateway.util.model import Model

HOW_RECEIVED: Final = "X"
UNNUMBERED: Final = "unnumbered"  # CAD has the incident, and has not said under what number

PartKind = Literal["m", "i", "s", "t"]  # a message, incident, step or transfer
Progress = Literal["dispatched", "on_scene", "closed"]


class Delivery(StrEnum):
    """In order of authority: carriers report out of order, and an earlier status never replaces a later."""

    QUEUED = auto()
    UNKNOWN = auto()
    SENT = auto()
    FAILED = auto()
    DELIVERED = auto()

    @property
    def authority(self) -> int:
        return list(Delivery).index(self)


class Alarm(StrEnum):
    NOBODY_ON = auto()
    UNANSWERED = auto()
    DISPATCHER_GONE = auto()
    TRANSFER_UNANSWERED = auto()
    TRANSFER_DECLINED = auto()
    PEER_LOST = auto()
    NOT_DELIVERED = auto()


class Location(Located):
    text: str
    confirmed: bool
    jurisdiction: str | None = None
    near: str | None = None  # another jurisdiction that is close by


class Lookup(Model):
    """The location service's latest answer. A failed rebid keeps the location from before."""

    pending: bool = False
    location: CarrierLocation | None = None
    at: datetime | None = None  # when that location came
    trouble: str | None = None


class Translation(Model):
    """A message is in another language, and this is its English."""

    language: str
    english: str
    by: Literal["model", "agency", "machine"]  # a shipped preset, a reviewed one, or the translator


class PeerMessage(Model):
    """Whose message a reply really is, and their id for it."""

    agency: str
    id: str


class Reply(Model):
    """One of our messages to the caller."""

    id: str
    text: str
    wording: str | None
    automatic: bool
    translation: Translation | None = None
    status: Delivery = Delivery.QUEUED
    detail: str | None = None
    held: bool = False
    dealt_with: bool = False  # sent again, dismissed, or a peer's to deal with
    peer: PeerMessage | None = None

    @property
    def waiting_to_leave(self) -> bool:
        return self.status is Delivery.QUEUED and not self.held

    @property
    def undelivered(self) -> bool:
        return self.status in (Delivery.FAILED, Delivery.UNKNOWN) and not self.dealt_with

    @property
    def needs_attention(self) -> bool:
        return self.undelivered or (self.held and not self.dealt_with)


class SplitText(Model):
    """A long text of which some parts have yet to come."""

    ref: str
    first_seq: int
    count: int
    missing: tuple[int, ...]


class Incident(Model):
    id: str
    agency: str
    type_code: str
    definition: str
    priority: int | None
    how_received: Literal["X"] = HOW_RECEIVED
    opened_at: datetime
    opened_by: str
    notes: tuple[str, ...] = ()
    number: str | None = None  # until CAD gives one, the incident is queued
    trouble: str | None = None  # why CAD does not have the latest
    linked: bool = False  # another session opened it
    cancelled: bool = False
    progress: Progress | None = None  # as CAD last told us
    by_hand: bool = False  # a dispatcher typed it into CAD, so it is not sent

    @property
    def awaits_cad(self) -> bool:
        return self.number is None or self.trouble is not None


class Step(Model):
    """A profile's procedure, now due in this session."""

    id: str
    name: str
    origin: str  # the trigger or playbook that set it going
    text: str
    rule: str
    agency: str  # who must record it
    other_agency: str | None
    lapses: Literal["never", "at_end", "on_caller_text"]
    not_before: datetime | None = None


class Transfer(Model):
    to: str
    offered_at: datetime
    line: str | None = None  # to a peer: the line that they see the caller on, new for each offer
    taken_by: str | None = None  # the peer's dispatcher
    trouble: str | None = None  # with reaching the peer


class Referral(Model):
    """The session is another gateway's transfer to this one."""

    agency: str  # their name for themselves
    via: tuple[str, ...]  # every gateway that it has been through
    seq: int  # of their session, as far as they have relayed it
    withdrawn: bool = False
    handed_back: bool = False


class Handover(Model):
    to: str
    briefing: str
    offered_at: datetime
    overdue: bool = False


class Session(Model):
    id: str
    seq: int = 0
    state: State = State.WAITING
    caller: str
    carrier: str
    line: str  # the number that was texted
    previous_session: str | None
    opened_at: datetime
    answered_at: datetime | None = None
    ended_at: datetime | None = None

    agency: str
    agencies: tuple[str, ...]  # every agency that it was ever offered to
    peers: tuple[str, ...] = ()  # the same, for those with gateways of their own
    dispatcher: str | None = None
    transfer: Transfer | None = None
    given_back: bool = False  # and the caller has not heard from us since
    referral: Referral | None = None
    relayed_to: str | None = None  # the agency of a transfer by voice
    handover: Handover | None = None
    alarms: tuple[Alarm, ...] = ()
    acknowledged: tuple[Alarm, ...] = ()  # by a supervisor

    language: str | None = None
    language_chosen: bool = False  # by a dispatcher, so it stays
    language_evidence: dict[str, float] = Field(default_factory=dict)
    cues: tuple[str, ...] = ()
    abbreviates: bool = False
    silent: bool = False
    no_call: bool = False
    location: Location | None = None
    carrier_location: CarrierLocation | None = None
    lookup: Lookup = Lookup()
    places: tuple[Place, ...] = ()  # that the caller's texts name, the best first
    new_place: bool = False  # the best has changed since a dispatcher last set the location

    last_text_seq: int = 0
    studied_seq: int = 0
    read_seq: int = 0
    closed_seq: int = 0
    split_texts: tuple[SplitText, ...] = ()
    replies: tuple[Reply, ...] = ()  # the latest, and older ones that are not settled
    said: tuple[str, ...] = ()  # the wordings that dispatchers have sent
    greeted: bool = False
    awaiting_caller_since: datetime | None = None
    caller_quiet: bool = False
    call_trouble: str | None = None  # why the last callback was not placed
    media_refused_at: datetime | None = None

    incidents: tuple[Incident, ...] = ()
    playbooks: tuple[str, ...] = ()
    answers: dict[str, str] = Field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    findings: tuple[str, ...] = ()  # what recorded steps have to tell CAD

    signed_off: dict[str, str] = Field(default_factory=dict)  # each agency's supervisor
    holds: tuple[str, ...] = ()  # the agencies that have a legal hold on it

    @property
    def is_open(self) -> bool:
        return self.state is not State.ENDED

    @property
    def verified(self) -> bool:
        return self.location is not None and self.location.confirmed

    @property
    def verified_area(self) -> str | None:
        return self.location.jurisdiction if self.location and self.verified else None

    @property
    def foreign_language(self) -> str | None:
        return None if self.language == "en" else self.language

    @property
    def phone_location(self) -> CarrierLocation | None:
        return self.lookup.location or self.carrier_location

    @property
    def unstudied(self) -> bool:
        return self.is_open and self.studied_seq < self.last_text_seq

    @property
    def minder(self) -> str | None:
        """Who must be on the desk for the session to be attended."""
        if self.state is State.TRANSFERRED:
            return None
        return self.handover.to if self.handover and not self.handover.overdue else self.dispatcher

    @property
    def offered_to(self) -> tuple[str, ...]:
        return self.agencies + self.peers

    @property
    def peer_line(self) -> str | None:
        return self.transfer.line if self.transfer else None

    @property
    def unattended(self) -> bool:
        return Alarm.NOBODY_ON in self.alarms or Alarm.DISPATCHER_GONE in self.alarms

    @property
    def closed(self) -> bool:
        """The caller was told of the end, with the address as it now stands."""
        return self.state is State.CLOSING and "closing" in self.said

    @property
    def texted_after_closing(self) -> bool:
        return self.state is State.CLOSING and self.last_text_seq > max(self.closed_seq, self.read_seq)

    def reply(self, message_id: str) -> Reply | None:
        return next((reply for reply in self.replies if reply.id == message_id), None)

    def incident(self, incident_id: str) -> Incident | None:
        return next((incident for incident in self.incidents if incident.id == incident_id), None)

    def incidents_of(self, agency: str) -> list[Incident]:
        return [incident for incident in self.incidents if incident.agency == agency]

    def due_steps(self, agency: str) -> list[Step]:
        return [step for step in self.steps if step.agency == agency and step.not_before is None]

    def rests_with(self, agency: str) -> bool:
        """Whether the agency holds it, or has it on offer."""
        return self.is_open and agency in (self.agency, self.transfer and self.transfer.to)

    def is_on_screen(self, agency: str) -> bool:
        """Whether the agency still has something to do or to watch, which may outlast the session."""
        return (
            self.rests_with(agency)
            or (agency == self.agency and any(reply.undelivered for reply in self.replies))
            or any(incident.awaits_cad for incident in self.incidents_of(agency))
            or bool(self.due_steps(agency))
        )


def part_id(session_id: str, kind: PartKind, seq: int) -> str:
    """Each is named for the event that made it, so that the rules need no randomness."""
    return f"{session_id}{kind}{seq}"


def session_of(part: str, kind: PartKind) -> str:
    return part.rpartition(kind)[0]
