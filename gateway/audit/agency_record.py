"""A session with all that judging it takes, from the side of one agency that had a part in it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from sqlalchemy import Connection, select
from sqlalchemy.exc import NoResultFound

from gateway.directive import events as e
from gateway.directive.session import Session
from gateway.errors import Damaged
from gateway.profile.model import Profile
from gateway.store import tables as t
from gateway.store.repositories import sessions

E = TypeVar("E")

_profiles: dict[str, Profile] = {}  # a version's profile never changes


@dataclass(frozen=True)
class AgencyRecord:
    session: Session
    records: Sequence[e.Record]
    profile: Profile  # the one in force when the session opened
    agency: str

    @cached_property
    def ours(self) -> list[e.Record]:
        """What happened while the agency held the session, and what its people did at any time."""
        holder = desk = self.session.agencies[0]
        found = []
        for record in self.records:
            if isinstance(record.event, e.Taken):
                holder = desk = record.actor.agency
            elif isinstance(record.event, e.PeerAccepted):
                holder = record.actor.agency
            elif isinstance(record.event, e.TransferReturned):
                holder = desk
            if (record.actor.agency or holder) == self.agency:
                found.append(record)
        return found

    @cached_property
    def visible(self) -> list[e.Record]:
        """All but another agency's reviews and holds."""
        private = e.Reviewed | e.HoldSet
        return [
            each
            for each in self.records
            if not isinstance(each.event, private) or each.actor.agency == self.agency
        ]

    @property
    def is_over(self) -> bool:
        return not self.session.is_open_for(self.agency)

    @cached_property
    def rang(self) -> e.Record:
        """The first text, or the offer of a transfer that was taken, or else the last."""
        if self.agency == self.session.agencies[0]:
            return self.records[0]
        taken = min((record.seq for record, _ in self.our(e.Taken)), default=math.inf)
        return [
            each
            for each, event in self.every(e.TransferStarted)
            if event.to == self.agency and each.seq < taken
        ][-1]

    @cached_property
    def passed_on(self) -> e.Record | None:
        """Another agency's taking it from this one, for the last time."""
        had = (each.seq for each in self.ours if isinstance(each.event, e.Taken | e.TransferReturned))
        held = max(had, default=math.inf) if self.our(e.Taken) else math.inf
        taken = (each for each in self.records if isinstance(each.event, e.Taken | e.PeerAccepted))
        return next((each for each in taken if each.seq > held), None)

    @property
    def relayed_to(self) -> str | None:
        """Whom this agency last relayed it to by voice."""
        started = reversed(self.our(e.TransferStarted))
        return next((event.to for _, event in started if event.route == "voice"), None)

    def holder(self, seq: float = math.inf) -> str | None:
        """The agency's dispatcher at that event, or its last."""
        return next(
            (record.actor.name for record, _ in reversed(self.our(e.Taken)) if record.seq <= seq), None
        )

    def our(self, kind: type[E]) -> list[tuple[e.Record, E]]:
        return [(record, record.event) for record in self.ours if isinstance(record.event, kind)]

    def every(self, kind: type[E]) -> list[tuple[e.Record, E]]:
        return [(record, record.event) for record in self.records if isinstance(record.event, kind)]


def agency_records(connection: Connection, session: Session, agencies: Iterable[str]) -> list[AgencyRecord]:
    try:
        records = sessions.records(connection, [session])[session.id]
        opened = records[0].event
        if not isinstance(opened, e.SessionOpened):
            raise LookupError("its first event is missing")
        profile = _profile(connection, opened.profile)
    except (ValueError, LookupError, NoResultFound):
        raise Damaged("damaged", "This session's record is damaged. Run text911 audit verify.") from None
    return [AgencyRecord(session, records, profile, agency) for agency in agencies]


def _profile(connection: Connection, version: str) -> Profile:
    if version not in _profiles:
        stored = connection.execute(select(t.profiles.c.profile).where(t.profiles.c.version == version))
        _profiles[version] = Profile.model_validate_json(stored.scalar_one())
    return _profiles[version]
