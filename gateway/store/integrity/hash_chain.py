"""The hash chain over a session's events, under a key that the database never holds."""

import hmac


class HashChain:
    def __init__(self, secret_key: str) -> None:
        key = hmac.digest(secret_key.encode(), b"text911 event chain", "sha256")
        self._keyed = hmac.new(key, digestmod="sha256")

    def link(self, session_id: str, previous: str, record: str) -> str:
        """An event's digest. `previous` is that of the event before, or empty for the first."""
        return self._sign("event", session_id, previous, record)

    def seal(self, session_id: str, last: str, snapshot: str) -> str:
        """Signs the last event and the snapshot, so that removing the final events is detected."""
        return self._sign("seal", session_id, last, snapshot)

    def register_link(self, previous: str, entry: str) -> str:
        return self._sign("register", previous, entry)

    def register_seal(self, head: str) -> str:
        return self._sign("register head", head)

    def _sign(self, *parts: str) -> str:
        # `hmac.digest` releases the GIL on every call, and the writer would have to wait to get it back.
        signer = self._keyed.copy()
        signer.update("\n".join(parts).encode())
        return signer.hexdigest()
