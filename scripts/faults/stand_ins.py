"""A mock carrier and CAD that can be made to fail. Each records all that it accepts, including duplicates."""

import asyncio
import threading
import time
from typing import NamedTuple

from tests.support.busy_server import BusyStandIn
from tests.support.carriers import verified


class Behavior(NamedTuple):
    accepts: bool
    status: int
    hang_seconds: float = 0


# The gateway times out after eight seconds, so some hangs exceed the timeout and some do not.
FAILURE_MODES = {
    "hangs before accepting a request": (Behavior(False, 503, 10), Behavior(False, 503, 2)),
    "hangs after accepting a request": (Behavior(True, 200, 10), Behavior(True, 200, 2)),
    "fails": (Behavior(True, 502), Behavior(False, 500), Behavior(False, 400), Behavior(False, 503)),
    "returns 429": (Behavior(False, 429),),
}
_HEALTHY = Behavior(True, 200)


class Post(NamedTuple):
    id: str
    path: str
    at: float


class FaultyService(BusyStandIn):
    def __init__(self):
        super().__init__()
        self.failure_mode = None  # an endless iterator of behaviors, or None when healthy
        self.posts = []
        self.faulted_posts = []  # the posts received during a failure mode
        self.stop_hanging = threading.Event()

    def serve(self, path, headers, body):
        payload, behavior = verified(body, headers), _HEALTHY
        self.posts.append(post := Post(headers["webhook-id"], path, time.monotonic()))
        if (failure_mode := self.failure_mode) and self.can_fail(payload):
            behavior = next(failure_mode)
            self.faulted_posts.append(post)
        answer = self.accept(payload) if behavior.accepts else {}
        self.stop_hanging.wait(behavior.hang_seconds)
        return behavior.status, answer

    def can_fail(self, payload):
        return True


class Carrier(FaultyService):
    def __init__(self):
        super().__init__()
        self.unreported = asyncio.Queue()  # the ids of the replies whose statuses are yet to be sent
        self.attempts = []  # the words of every reply, accepted or not, and when it was signed
        self._loop = asyncio.get_running_loop()

    def serve(self, path, headers, body):
        # The gateway signs a reply as it leaves the send gate. Its arrival can be late on a busy machine.
        age = time.time() - int(headers["webhook-timestamp"])
        self.attempts.append((verified(body, headers).get("text"), time.monotonic() - age))
        return super().serve(path, headers, body)

    def can_fail(self, payload):
        return payload["type"] == "message.send"

    def accept(self, payload):
        if self.can_fail(payload):
            self.received.append(payload)
            self._loop.call_soon_threadsafe(self.unreported.put_nowait, payload["id"])
        return {}


class Cad(FaultyService):
    def accept(self, payload):
        incident = payload["incident"]["id"]
        if payload["type"] == "incident.opened":
            self.received.append(incident)
        return {"number": f"CAD-{incident}"}
