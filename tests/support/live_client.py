"""A client of the live feed, keeping sessions as the docs say to."""

import asyncio
from contextlib import asynccontextmanager

from tests.support.people import DAY

_TIMEOUT_SECONDS = 30


class Screen:
    def __init__(self, socket):
        self.socket = socket
        self.sessions = {}
        self.frames = []
        self.outage = self.queue = None

    async def until(self, done):
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            while not done():
                self._apply(await self.socket.receive_json())

    async def shows(self, session):
        await self.until(lambda: self.sessions.get(session["id"], {}).get("seq", 0) >= session["seq"])
        return self.sessions[session["id"]]

    def _apply(self, frame):
        self.frames.append(frame["type"])
        if frame["type"] == "snapshot":
            self.sessions = {session["id"]: session for session in frame["sessions"]}
        elif frame["type"] == "outage":
            self.outage = frame
        elif frame["type"] == "queue":
            self.queue = frame
        elif frame["type"] == "session":
            self.sessions[frame["session"]["id"]] = frame["session"]
        elif frame["type"] == "update":
            old = self.sessions.get(
                frame["session"]["id"], {"seq": 0, "messages": [], "activity": [], "omitted": 0}
            )
            assert frame["from_seq"] == old["seq"]
            messages = {message["id"]: message for message in old["messages"]}
            for change in frame["messages"]:
                messages[change["id"]] = messages.get(change["id"], {}) | change
            self.sessions[frame["session"]["id"]] = frame["session"] | {
                "messages": sorted(messages.values(), key=lambda message: message["position"]),
                "omitted": old["omitted"],
                "activity": old["activity"] + frame["activity"],
            }


@asynccontextmanager
async def watching(gateway, user=DAY, query=""):
    async with gateway.client.ws_connect(
        f"/api/v1/live{query}", headers=await gateway.headers(user)
    ) as socket:
        screen = Screen(socket)
        await screen.until(lambda: screen.frames)
        yield screen
