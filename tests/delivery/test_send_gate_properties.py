"""Random runs of texts, silence, sends, outages and restarts, checked at the carrier's door."""

import json
import sqlite3
from collections import Counter
from contextlib import AsyncExitStack, closing
from datetime import timedelta
from random import Random

import httpx
import pytest

from tests.support.carriers import TCC
from tests.support.gateway import running_gateway
from tests.support.people import LINE

EXPIRY = timedelta(seconds=90)
CALLERS = [f"+1916555013{n}" for n in range(4)]
LINES = (LINE, "+19165550101")
_HIDE_TABLE = "ALTER TABLE {} RENAME TO {}"


class Run:
    def __init__(self, seed, folder, outside):
        self.random = Random(seed)
        self.folder, self.outside = folder, outside
        self.stack = AsyncExitStack()
        self.gateway = None
        self.carrier_down = self.database_down = False
        self.queued = {}  # each dispatcher's reply, with its caller and when it was queued
        self.forbidden = set()  # replies that were queued before an acknowledged request for silence
        self.silenced_at = {}
        self.seen = Counter()
        self.breaches = []

    async def restart(self):
        now = self.gateway and self.gateway.runtime.clock.now
        await self.end_database_outage()
        await self.stack.aclose()
        timers = {"reply_expiry_seconds": EXPIRY.seconds, "inherit_marks_seconds": 86_400}
        self.gateway = await self.stack.enter_async_context(
            running_gateway(self.folder, self.outside, timers=timers)
        )
        self.gateway.runtime.clock.now = now or self.gateway.runtime.clock.now
        self.gateway.sends[TCC].side_effect = self.carrier

    def carrier(self, request):
        sent = json.loads(request.content)
        if text := sent.get("text"):
            now = self.gateway.runtime.clock.now
            if text in self.forbidden or (text not in self.queued and sent["to"] in self.silenced_at):
                self.breaches.append(f"after a request for silence: {text}")
            if text in self.queued and now - self.queued[text][1] > EXPIRY:
                self.breaches.append(f"after its expiry: {text}")
            self.seen["accepted"] += not self.carrier_down
        return httpx.Response(429 if self.carrier_down else 204)

    async def text(self, words="hello"):
        caller, photos = self.random.choice(CALLERS), int(self.random.random() < 0.3)
        fields = TCC.text(words, sender=caller, line=self.random.choice(LINES), attachments=photos)
        assert (await self.gateway.webhook(TCC, fields)).status == 200
        return caller

    async def silence(self):
        caller = await self.text("im hiding dont text me")
        self.silenced_at[caller] = self.gateway.runtime.clock.now
        self.forbidden |= {text for text, (to, _) in self.queued.items() if to == caller}

    async def send(self):
        if not self.database_down and (sessions := await self.gateway.sessions(open="true")):
            session, text = self.random.choice(sessions), f"Reply {len(self.queued)}"
            await self.gateway.do(session, "accept")
            await self.gateway.do(session, "send", text=text)
            self.queued[text] = session["caller"], self.gateway.runtime.clock.now
            if self.random.random() < 0.2:
                await self.gateway.do(session, "open_incident", type_code="ADV")
                await self.gateway.do(session, "end", seen=session["seq"] + 1, reason="A drill")

    async def change_carrier(self):
        self.carrier_down = self.random.random() < 0.4

    async def start_database_outage(self):
        """Without its sessions table, every write fails at once as it would in an outage."""
        self._rename("sessions", "away", down=True)

    async def end_database_outage(self):
        self._rename("away", "sessions", down=False)

    async def replay(self):
        if not self.database_down:
            await self.gateway.runtime.presence.refresh()
            await self.gateway.runtime.intake.replay()

    async def wait(self):
        if not self.database_down:
            await self.gateway.wait(self.random.choice((1, 1, 6, 6, 61, 100)))

    def _rename(self, old, new, *, down):
        if down != self.database_down:
            with closing(sqlite3.connect(self.folder / "text911.db")) as connection:
                connection.execute(_HIDE_TABLE.format(old, new))
            self.database_down = down


@pytest.mark.parametrize("seed", range(6))
async def test_nothing_leaves_past_its_expiry_or_after_a_request_for_silence(seed, tmp_path, outside):
    run = Run(seed, tmp_path, outside)
    weights = {
        run.text: 4,
        run.send: 8,
        run.wait: 8,
        run.silence: 2,
        run.change_carrier: 4,
        run.start_database_outage: 2,
        run.end_database_outage: 5,
        run.replay: 2,
        run.restart: 0.5,
    }
    await run.restart()
    try:
        for step in run.random.choices(list(weights), list(weights.values()), k=150):
            await step()
    finally:
        await run.stack.aclose()

    assert run.breaches == []
    assert run.seen["accepted"] > 0
    assert run.forbidden
