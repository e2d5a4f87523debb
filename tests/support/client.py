"""Carriers and dispatchers as a gateway under load meets them: many at once, and trying again on any node."""

import asyncio
import json
import random
import time
import uuid

import aiohttp

from tests.support.carriers import TCC, signed
from tests.support.people import PASSWORD

_TRY_SECONDS = 15  # as long as Twilio waits
_PAUSE_SECONDS = 0.2
_READ_AT_ONCE = 8


class Refused(Exception):
    """An answer that another try would not change."""

    def __init__(self, status, answer):
        super().__init__(f"{status} {answer.decode()}")
        self.answer = answer


class Client:
    def __init__(self, urls, patience=60):
        self.tokens = {}
        self.retries = 0
        self.http = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0),
            timeout=aiohttp.ClientTimeout(total=_TRY_SECONDS),
            cookie_jar=aiohttp.DummyCookieJar(),
        )
        self._urls = urls
        self._patience = patience

    async def __aenter__(self):
        return self

    async def __aexit__(self, *_):
        await self.http.close()

    async def webhook(self, path, fields):
        await self._request("POST", path, lambda: signed(fields))

    async def text(self, text):
        fields = TCC.text(text.words, sender=text.caller)
        await self.webhook("/carriers/tcc/messages", fields)

    async def headers(self, by):
        if by not in self.tokens:
            credentials = json.dumps({"username": by.name, "password": PASSWORD})
            headers = {"Content-Type": "application/json"}
            signed_in = await self._request("POST", "/api/v1/login", lambda: (credentials, headers))
            self.tokens[by] = signed_in["token"]
        return {"Authorization": f"Bearer {self.tokens[by]}", "Content-Type": "application/json"}

    async def api(self, by, path, body=None, **query):
        content = body and json.dumps(body), await self.headers(by)
        return await self._request("POST" if body else "GET", f"/api/v1{path}", lambda: content, query)

    async def do(self, by, session, kind, **fields):
        """Every try has the same id, so the command must take effect only once."""
        command = {"id": uuid.uuid4().hex, "type": kind, **fields}
        return await self.api(by, f"/sessions/{session['id']}/commands", command)

    async def answer(self, by, caller):
        """An acknowledged text may still be on its way to the database, so this waits for it to ring."""
        async with asyncio.timeout(self._patience):
            while True:
                if ringing := (await self.api(by, "/sessions", caller=caller, open="true"))["sessions"]:
                    return await self.do(by, ringing[0], "accept")
                await asyncio.sleep(_PAUSE_SECONDS)

    async def hang_up(self, by, session):
        session = await self.do(by, session, "close", reason="A drill")
        while True:
            try:
                return await self.do(by, session, "end", seen=session["seq"], reason="A drill")
            except Refused as refusal:
                if b"unread_text" not in refusal.answer:
                    raise
            session = await self.api(by, f"/sessions/{session['id']}")

    async def sessions(self, by, known=()):
        """Every session, whole. One in `known` is read again only if it has changed."""
        known, listed, cursor = {each["id"]: each for each in known}, [], {}
        while cursor is not None:
            page = await self.api(by, "/sessions", limit=500, **cursor)
            listed += page["sessions"]
            cursor = page["next"] and {"cursor": page["next"]}
        room = asyncio.Semaphore(_READ_AT_ONCE)

        async def whole(summary):
            if (session := known.get(summary["id"])) and session["seq"] == summary["seq"]:
                return session
            async with room:
                return await self.api(by, f"/sessions/{summary['id']}")

        return await asyncio.gather(*map(whole, listed))

    async def _request(self, method, path, content, query=None):
        """`content` gives the body and headers afresh for each try, since a signature goes stale."""
        deadline = time.monotonic() + self._patience
        while time.monotonic() < deadline:
            (body, headers), url = content(), random.choice(self._urls) + path
            try:
                async with self.http.request(method, url, data=body, headers=headers, params=query) as reply:
                    answer = await reply.read()
            except (aiohttp.ClientError, TimeoutError):
                pass
            else:
                if reply.ok:
                    return answer and json.loads(answer)
                if reply.status < 500 and reply.status != 429:
                    raise Refused(reply.status, answer)
            self.retries += 1
            await asyncio.sleep(_PAUSE_SECONDS)
        raise TimeoutError(f"{path} had no answer in {self._patience} s")
