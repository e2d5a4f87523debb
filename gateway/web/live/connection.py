"""One socket, and what it has been told."""

import asyncio
import logging
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from aiohttp import WSCloseCode, WSMsgType, web

from gateway.directive.actors import Actor
from gateway.runtime import Runtime
from gateway.store.database import DatabaseDown
from gateway.util.aio import wait_for
from gateway.views.session import SessionSummary
from gateway.web.desk import desk_view
from gateway.web.live import frames

T = TypeVar("T")
log = logging.getLogger(__name__)

# A panel that misses two of these says that it is cut off.
HEARTBEAT_SECONDS = 2
# A socket this far behind is closed; its fresh snapshot is quicker than the backlog.
_LONGEST_BACKLOG = 10_000
_RETRY_SECONDS = 0.5
_SIGNED_OUT = 4401


@dataclass(frozen=True, slots=True)
class Update:
    from_seq: int
    session: SessionSummary
    frame: bytes


class PanelConnection:
    def __init__(
        self, runtime: Runtime, socket: web.WebSocketResponse, user: Actor, expires_at: datetime
    ) -> None:
        self.user = user
        self.expires_at: datetime | None = expires_at  # None once signed out
        self._runtime = runtime
        self._socket = socket
        self._backlog: deque[Update | frames.DeskChange | str] = deque()  # a str is a session to send whole
        self._stirred = asyncio.Event()
        self._told: dict[str, int] = {}  # the seq of each session on its screen
        self._callers: dict[str, str] = {}
        self._lagging: set[tuple[str, int | None]] = set()
        self._outage = self._outage_told = frames.Outage()
        self._beat_due = asyncio.Event()

    @property
    def callers(self) -> set[str]:
        return set(self._callers.values())

    def tell(self, item: Update | frames.DeskChange | str) -> None:
        self._backlog.append(item)
        self._stirred.set()

    def show_outage(self, outage: frames.Outage) -> None:
        if outage != self._outage:
            self._outage = outage
            self._beat_due.set()

    def check(self, stored: Mapping[str, int]) -> None:
        """Mends what has stood still and wrong since the last check, so that a missed commit still rings."""
        lagging = {(each, self._told.get(each)) for each, _ in stored.items() ^ self._told.items()}
        for session_id, _ in () if self._backlog else lagging & self._lagging:
            self.tell(session_id)
        self._lagging = lagging

    async def feed(self, log_access: Callable[[], Awaitable[None]]) -> None:
        """Two tasks, since word of an outage must not wait behind a read that hangs."""
        tasks = [asyncio.create_task(self._keep_current(log_access)), asyncio.create_task(self._beat())]
        try:
            await next(asyncio.as_completed(tasks))
        except ConnectionError:
            pass
        except Exception:
            log.exception("A live feed failed")
        finally:
            for task in tasks:
                task.cancel()
        await self.close(WSCloseCode.TRY_AGAIN_LATER if self.expires_at else _SIGNED_OUT)

    async def close(self, code: int) -> None:
        await self._socket.close(code=code)

    async def _keep_current(self, log_access: Callable[[], Awaitable[None]]) -> None:
        await _retry_while_down(log_access)
        views = await _retry_while_down(lambda: self._runtime.queries.on_screen(self.user.agency))
        desk = desk_view(self._runtime.presence, self.user.agency)
        await self._send(frames.Snapshot(sessions=views, desk=desk, now=self._runtime.clock()))
        for view in views:
            self._note(view)
        while await self._stirred.wait():
            self._stirred.clear()
            while self._backlog:
                match item := self._backlog.popleft():
                    case Update():
                        await self._pass_on(item)
                    case str():
                        await self._send_whole(item)
                    case _:
                        await self._send(item)

    async def _beat(self) -> None:
        while len(self._backlog) < _LONGEST_BACKLOG:
            await wait_for(self._beat_due, HEARTBEAT_SECONDS)
            self._beat_due.clear()
            if self.expires_at is None:
                return
            if self._outage != self._outage_told:
                self._outage_told = self._outage
                await self._send(self._outage)
            await self._send(frames.Heartbeat(now=self._runtime.clock(), expires_at=self.expires_at))

    async def _pass_on(self, change: Update) -> None:
        session = change.session
        told = self._told.get(session.id, 0)
        if session.seq <= told:
            return
        if change.from_seq == told or not (told or session.on_screen):
            await self._socket.send_frame(change.frame, WSMsgType.TEXT)
            self._note(session)
        else:
            await self._send_whole(session.id)

    async def _send_whole(self, session_id: str) -> None:
        views = await _retry_while_down(
            lambda: self._runtime.queries.on_screen(self.user.agency, [session_id])
        )
        self._forget(session_id)
        for view in views:
            await self._send(frames.WholeSession(session=view))
            self._note(view)

    def _note(self, session: SessionSummary) -> None:
        if session.on_screen:
            self._told[session.id], self._callers[session.id] = session.seq, session.caller
        else:
            self._forget(session.id)

    def _forget(self, session_id: str) -> None:
        self._told.pop(session_id, None)
        self._callers.pop(session_id, None)

    async def _send(self, frame: frames.Frame) -> None:
        await self._socket.send_str(frame.model_dump_json())


async def _retry_while_down(use_database: Callable[[], Awaitable[T]]) -> T:
    while True:
        try:
            return await use_database()
        except DatabaseDown:
            await asyncio.sleep(_RETRY_SECONDS)
