"""The hash chain over a session's events, under a key that the database never holds.

New records are signed with the current key. A record is valid if the current key or a previous one signed it.
"""

import hmac
from collections.abc import Iterable


class HashChain:
    def __init__(self, secret_key: str, previous_keys: Iterable[str] = ()) -> None:
        self._keys = secret_key, tuple(previous_keys)
        key = hmac.digest(secret_key.encode(), b"text911 event chain", "sha256")
        self._keyed = hmac.new(key, digestmod="sha256")
        self.under_each_key: tuple[HashChain, ...] = (self, *map(HashChain, self._keys[1]))

    def __reduce__(self) -> tuple[object, ...]:
        """For the worker process. An HMAC cannot be pickled."""
        return HashChain, self._keys

    @property
    def fingerprint(self) -> str:
        """Identifies the current key without revealing it."""
        return self._sign("fingerprint")

    def link(self, session_id: str, previous: str, record: str) -> str:
        """An event's digest. `previous` is that of the event before, or empty for the first."""
        return self._sign("event", session_id, previous, record)

    def is_link(self, digest: str, session_id: str, previous: str, record: str) -> bool:
        return any(digest == each.link(session_id, previous, record) for each in self.under_each_key)

    def seal(self, session_id: str, last: str, snapshot: str) -> str:
        """Signs the last event and the snapshot, so that removing the final events is detected."""
        return self._sign("seal", session_id, last, snapshot)

    def is_seal(self, seal: str, session_id: str, last: str, snapshot: str) -> bool:
        return any(seal == each.seal(session_id, last, snapshot) for each in self.under_each_key)

    def register_link(self, previous: str, entry: str) -> str:
        return self._sign("register", previous, entry)

    def is_register_link(self, digest: str, previous: str, entry: str) -> bool:
        return any(digest == each.register_link(previous, entry) for each in self.under_each_key)

    def register_seal(self, head: str) -> str:
        return self._sign("register head", head)

    def is_register_seal(self, seal: str, head: str) -> bool:
        return any(seal == each.register_seal(head) for each in self.under_each_key)

    def access_link(self, previous: str, entry: str) -> str:
        return self._sign("access", previous, entry)

    def is_access_link(self, digest: str, previous: str, entry: str) -> bool:
        return any(digest == each.access_link(previous, entry) for each in self.under_each_key)

    def _sign(self, *parts: str) -> str:
        # `hmac.digest` releases the GIL on every call, and the writer would have to wait to get it back.
        signer = self._keyed.copy()
        signer.update("\n".join(parts).encode())
        return signer.hexdigest()
