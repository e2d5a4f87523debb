"""Spares the writer from parsing a snapshot that it wrote a moment ago."""

from collections import OrderedDict

from gateway.directive.session import Session

_MOST_SESSIONS = 512


class SnapshotCache:
    """An entry counts only if the stored text is the same, so a rollback or another node cannot fool it."""

    def __init__(self) -> None:
        self._entries: OrderedDict[str, tuple[str, Session]] = OrderedDict()

    def dump(self, session: Session) -> str:
        snapshot = session.model_dump_json(exclude_defaults=True)
        self._entries[session.id] = snapshot, session
        self._entries.move_to_end(session.id)
        if len(self._entries) > _MOST_SESSIONS:
            self._entries.popitem(last=False)
        return snapshot

    def load(self, session_id: str, snapshot: str) -> Session:
        known = self._entries.get(session_id)
        return known[1] if known and known[0] == snapshot else Session.model_validate_json(snapshot)
