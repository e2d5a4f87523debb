"""A carrier and a CAD that can be put in a bad mood. Each keeps all that it takes, repeats included."""

import asyncio
import threading
import time
from typing import NamedTuple

from tests.support.busy_server import BusyStandIn
from tests.support.carriers import verified


class Conduct(NamedTuple):
    takes: bool
    status: int
    hang_seconds: float = 0


# The gateway waits eight seconds for an answer, so some hangs outlast it and some don't.
MOODS = {
    "hangs before taking it": (Conduct(False, 503, 10), Conduct(False, 503, 2)),
    "hangs after taking it": (Conduct(True, 200, 10), Conduct(True, 200, 2)),
    "fails": (Conduct(True, 502), Conduct(False, 500), Conduct(False, 400), Conduct(False, 503)),
    "answers 429": (Conduct(False, 429),),
}
_WELL = Conduct(True, 200)


class Post(NamedTuple):
    id: str
    path: str
    at: float


class Moody(BusyStandIn):
    def __init__(self):
        super().__init__()
        self.mood = None  # an endless iterator of conducts
        self.posts = []
        self.mistreated = []  # the posts that met a mood
        self.healed = threading.Event()

    def serve(self, path, headers, body):
        payload, conduct = verified(body, headers), _WELL
        self.posts.append(post := Post(headers["webhook-id"], path, time.monotonic()))
        if (mood := self.mood) and self.matters(payload):
            conduct = next(mood)
            self.mistreated.append(post)
        answer = self.take(payload) if conduct.takes else {}
        self.healed.wait(conduct.hang_seconds)
        return conduct.status, answer

    def matters(self, payload):
        return True


class Carrier(Moody):
    def __init__(self):
        super().__init__()
        self.unreported = asyncio.Queue()  # the ids of the replies whose statuses are yet to be sent
        self._loop = asyncio.get_running_loop()

    def matters(self, payload):
        return payload["type"] == "message.send"

    def take(self, payload):
        if self.matters(payload):
            self.received.append(payload)
            self._loop.call_soon_threadsafe(self.unreported.put_nowait, payload["id"])
        return {}


class Cad(Moody):
    def take(self, payload):
        incident = payload["incident"]["id"]
        if payload["type"] == "incident.opened":
            self.received.append(incident)
        return {"number": f"CAD-{incident}"}
