"""A session with all that judging it takes, from the side of one agency that had a part in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from sqlalchemy import Connection, select

from gateway.directive import events as e
from gateway.directive.session import Session
from gateway.profile.model import Profile
from gateway.store import sessions
from gateway.store import tables as t

E = TypeVar("E")

_profiles: dict[str, Profile] = {}  # a version's profile never changes


@dataclass(frozen=True)
class Case:
    session: Session
    records: Sequence[e.Record]
    profile: Profile  # the one in force when the session opened
    agency: str

    @cached_property
    def ours(self) -> list[e.Record]:
        """What happened while the agency held the session, and what its people did at any time."""
        holder, found = self.session.agencies[0], []
        for record in self.records:
            if isinstance(record.event, e.Taken):
                holder = record.actor.agency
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
        session = self.session
        offered = session.transfer is not None and session.transfer.to == self.agency
        return not session.is_open or not (session.agency == self.agency or offered)

    @cached_property
    def rang(self) -> e.Record:
        """The first text, or the first offer of a transfer."""
        if self.agency == self.session.agencies[0]:
            return self.records[0]
        return next(each for each, event in self.every(e.TransferStarted) if event.to == self.agency)

    def our(self, kind: type[E]) -> list[tuple[e.Record, E]]:
        return [(record, record.event) for record in self.ours if isinstance(record.event, kind)]

    def every(self, kind: type[E]) -> list[tuple[e.Record, E]]:
        return [(record, record.event) for record in self.records if isinstance(record.event, kind)]


def cases(connection: Connection, found: Sequence[Session], agency: str | None = None) -> Iterator[Case]:
    """Each session for that agency, or for each of its own."""
    records = sessions.records(connection, found)
    for session in found:
        opened = records[session.id][0].event
        assert isinstance(opened, e.SessionOpened)
        for each in [agency] if agency else session.agencies:
            yield Case(session, records[session.id], _profile(connection, opened.profile), each)


def _profile(connection: Connection, version: str) -> Profile:
    if version not in _profiles:
        stored = connection.execute(select(t.profiles.c.profile).where(t.profiles.c.version == version))
        _profiles[version] = Profile.model_validate_json(stored.scalar_one())
    return _profiles[version]
