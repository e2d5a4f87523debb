"""Which part of a session an agency may read."""

from collections.abc import Sequence

from gateway.directive import events as e
from gateway.directive.evolve import replay
from gateway.directive.session import Session


def as_seen_by(session: Session, records: Sequence[e.Record], agency: str) -> Session:
    """An agency that was offered the session but never took it keeps only what it had already seen.

    It also learns whether the session has ended, and keeps its own reviews and legal holds.
    """
    last_seq = replay(records).access_ended.get(agency)
    if last_seq is None:
        return session
    return replay(records[:last_seq]).replace(
        state=session.state, ended_at=session.ended_at, signed_off=session.signed_off, holds=session.holds
    )
