"""All of this node's sockets, and the work that keeps them current."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial
from typing import Annotated

from aiohttp import WSCloseCode, web
from pydantic_core import to_json

from gateway.desk.centre import Centre
from gateway.directive.decide import Decision
from gateway.store import sessions
from gateway.store.database import DatabaseDown
from gateway.store.ledger import Commit
from gateway.views.session import update
from gateway.web.context import log_access
from gateway.web.endpoint import Gives
from gateway.web.floor import desk_view
from gateway.web.live.changes import Changes
from gateway.web.live.frames import DeskChange, Frame
from gateway.web.live.outage import outage_of
from gateway.web.live.screen import HEARTBEAT_SECONDS, Screen, Update
from gateway.web.signin import token_of

log = logging.getLogger(__name__)

_PING_SECONDS = 10
_FIRST_GATHER_SECONDS = 0.01
_LONGEST_GATHER_SECONDS = 0.5
_OUTAGE_SECONDS = 0.25


class Feed:
    def __init__(self, centre: Centre) -> None:
        self._centre = centre
        self._screens: dict[Screen, str] = {}  # and the token of each
        self._changes = Changes(centre.archive)
        centre.database.listeners.append(self._take)
        centre.roster.listeners.append(self._publish_desk)

    async def connect(
        self, request: web.Request
    ) -> Annotated[web.WebSocketResponse, Gives(Frame, status=101)]:
        """The WebSocket feed. Each frame is one of these."""
        token = token_of(request)
        user, expires_at = await self._centre.sign_ins.user_of(token)
        socket = web.WebSocketResponse(heartbeat=_PING_SECONDS, compress=False, max_msg_size=1024)
        await socket.prepare(request)
        screen = Screen(self._centre, socket, user, expires_at)
        # Listening starts before the snapshot is read, so nothing can fall between the two.
        self._screens[screen] = token
        feeding = asyncio.create_task(screen.feed(partial(log_access, request, "live feed", None, "")))
        try:
            with self._centre.roster.connected(user):
                async for _ in socket:
                    pass
        finally:
            del self._screens[screen]
            feeding.cancel()
            with suppress(asyncio.CancelledError):
                await feeding
        return socket

    async def at_work(self, app: web.Application) -> AsyncIterator[None]:
        work = (
            self._publish,
            self._changes.keep_fetching,
            self._check,
            self._watch_for_outages,
        )
        tasks = [asyncio.create_task(each()) for each in work]
        if news := self._centre.database.news:
            news.listeners += [self._hear, self._centre.traffic.hear]
            tasks.append(asyncio.create_task(news.keep_listening()))
        yield
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def close(self, app: web.Application) -> None:
        await asyncio.gather(*(screen.close(WSCloseCode.GOING_AWAY) for screen in self._screens))

    def _by_agency(self) -> dict[str, list[Screen]]:
        found: dict[str, list[Screen]] = {}
        for screen in self._screens:
            found.setdefault(screen.user.agency, []).append(screen)
        return found

    def _take(self, commit: Commit) -> None:
        for decision in commit.decisions.values() if self._screens else ():
            self._changes.take(decision)

    def _hear(self, seqs: dict[str, int]) -> None:
        if self._screens:
            self._changes.hear(seqs)

    async def _publish(self) -> None:
        gather = 0.0
        while True:
            decisions = await self._changes.hand_out()
            watching = self._by_agency()
            for decision in decisions:
                for agency in watching.keys() & decision.session.agencies:
                    self._tell(watching[agency], decision, agency)
            # In a rush one frame tells of several texts, and of more the longer that it lasts.
            gather = (
                min(2 * gather or _FIRST_GATHER_SECONDS, _LONGEST_GATHER_SECONDS)
                if self._centre.traffic.rush
                else 0
            )
            if gather:
                await asyncio.sleep(gather)

    def _tell(self, screens: list[Screen], decision: Decision, agency: str) -> None:
        try:
            change = update(decision.session, decision.records, self._centre.profile, agency)
        except Exception:
            log.exception("Session %s could not be published", decision.session.id)
            return
        item = Update(change.from_seq, change.session, to_json(change))
        for screen in screens:
            screen.tell(item)

    def _publish_desk(self) -> None:
        for screen in self._screens:
            screen.tell(DeskChange(desk=desk_view(self._centre.roster, screen.user.agency)))

    async def _check(self) -> None:
        """Each sign-in and each screen, against the database."""
        while True:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            tokens, on_any_screen = dict(self._screens), set[str]()
            try:
                await self._centre.sign_ins.take_stock()
                for screen, token in tokens.items():
                    standing = self._centre.sign_ins.standing(token)
                    screen.expires_at = standing[1] if standing else None
                for agency, screens in self._by_agency().items():
                    stored = await self._centre.database.read(sessions.seqs_on_screen, agency)
                    on_any_screen |= stored.keys()
                    for screen in screens:
                        screen.check(stored)
                self._changes.keep_only(on_any_screen)
            except DatabaseDown:
                pass
            except Exception:
                log.exception("The panels could not be checked")

    async def _watch_for_outages(self) -> None:
        """A new text is for the gateway's own agency. Another sees only the callers on its screen."""
        centre = self._centre
        while True:
            for agency, screens in self._by_agency().items():
                theirs = (
                    None
                    if agency == centre.profile.agency
                    else set[str]().union(*(each.callers for each in screens))
                )
                outage = outage_of(centre.spool, database_down=centre.database.is_down, only=theirs)
                for screen in screens:
                    screen.show_outage(outage)
            await asyncio.sleep(_OUTAGE_SECONDS)
