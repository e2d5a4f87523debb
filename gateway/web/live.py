"""The live feed: a snapshot, then each session's changes in order.

The server keeps track of what each socket has been told. Where a change does not follow on from that,
it sends the session whole, so a client never has a gap to mend.
"""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated

from aiohttp import WSCloseCode, web
from pydantic_core import to_json

from gateway.basics.errors import Unauthenticated
from gateway.desk.centre import Centre
from gateway.directive.actors import Actor
from gateway.store import sessions
from gateway.store.database import DatabaseDown
from gateway.store.ledger import Commit
from gateway.views.session import SessionView, update
from gateway.web.context import USER
from gateway.web.endpoint import Gives
from gateway.web.floor import desk_view
from gateway.web.signin import token_of

log = logging.getLogger(__name__)

# A panel that misses two of these says that it is cut off.
_HEARTBEAT_SECONDS = 2
_PING_SECONDS = 10
# A socket this far behind is closed; its fresh snapshot is quicker than the backlog.
_LONGEST_BACKLOG = 5000
SIGNED_OUT = 4401


@dataclass(frozen=True, slots=True)
class _Update:
    session_id: str
    from_seq: int
    seq: int
    on_screen: bool
    frame: str


class _Panel:
    def __init__(self, centre: Centre, user: Actor, token: str, socket: web.WebSocketResponse) -> None:
        self.user = user
        self.socket = socket
        self.backlog: asyncio.Queue[_Update | str] = asyncio.Queue()
        self._centre = centre
        self._token = token
        self._told: dict[str, int] = {}  # the seq of each session on its screen

    async def feed(self) -> None:
        code: int = WSCloseCode.TRY_AGAIN_LATER
        try:
            await self._keep_current()
        except Unauthenticated:
            code = SIGNED_OUT
        except (ConnectionError, DatabaseDown):
            pass
        except Exception:
            log.exception("A live feed failed")
        await self.socket.close(code=code)

    async def _keep_current(self) -> None:
        views = await self._centre.archive.on_screen(self.user)
        self._told = {view.id: view.seq for view in views}
        desk = desk_view(self._centre.roster, self.user.agency)
        await self._send(type="snapshot", sessions=views, desk=desk, now=self._centre.clock())
        loop = asyncio.get_running_loop()
        next_heartbeat = loop.time() + _HEARTBEAT_SECONDS
        while self.backlog.qsize() < _LONGEST_BACKLOG:
            if loop.time() >= next_heartbeat:
                await self._heartbeat()
                next_heartbeat = loop.time() + _HEARTBEAT_SECONDS
            try:
                async with asyncio.timeout_at(next_heartbeat):
                    item = await self.backlog.get()
            except TimeoutError:
                continue
            await (self.socket.send_str(item) if isinstance(item, str) else self._pass_on(item))

    async def _pass_on(self, change: _Update) -> None:
        told = self._told.get(change.session_id, 0)
        if change.seq <= told:
            return
        if change.from_seq == told or not (told or change.on_screen):
            await self.socket.send_str(change.frame)
            self._note(change.session_id, change.seq, on_screen=change.on_screen)
        else:
            await self._send_whole(change.session_id)

    async def _heartbeat(self) -> None:
        """Also checks the screen against the database, so that an unpublished commit still rings."""
        await self._centre.accounts.user_of(self._token)
        stored: Mapping[str, int] = await self._centre.database.read(
            sessions.seqs_on_screen, self.user.agency
        )
        if self.backlog.empty():
            for session_id in stored.keys() | self._told.keys():
                if stored.get(session_id) != self._told.get(session_id):
                    await self._send_whole(session_id)
        await self._send(type="heartbeat", now=self._centre.clock())

    async def _send_whole(self, session_id: str) -> None:
        archive = self._centre.archive
        view: SessionView = await archive.view(self.user, await archive.session(self.user, session_id))
        await self._send(type="session", session=view)
        self._note(view.id, view.seq, on_screen=view.on_screen)

    def _note(self, session_id: str, seq: int, *, on_screen: bool) -> None:
        if on_screen:
            self._told[session_id] = seq
        else:
            self._told.pop(session_id, None)

    async def _send(self, **frame: object) -> None:
        await self.socket.send_str(to_json(frame).decode())


class Feed:
    def __init__(self, centre: Centre) -> None:
        self._centre = centre
        self._panels: set[_Panel] = set()
        centre.database.listeners.append(self._publish)
        centre.roster.listeners.append(self._publish_desk)

    async def connect(self, request: web.Request) -> Annotated[web.WebSocketResponse, Gives(status=101)]:
        """The WebSocket feed."""
        socket = web.WebSocketResponse(heartbeat=_PING_SECONDS, compress=False, max_msg_size=1024)
        await socket.prepare(request)
        panel = _Panel(self._centre, request[USER], token_of(request), socket)
        # Listening starts before the snapshot is read, so nothing can fall between the two.
        self._panels.add(panel)
        feeding = asyncio.create_task(panel.feed())
        try:
            with self._centre.roster.connected(panel.user):
                async for _ in socket:
                    pass
        finally:
            self._panels.discard(panel)
            feeding.cancel()
            with suppress(asyncio.CancelledError):
                await feeding
        return socket

    async def close(self, app: web.Application) -> None:
        await asyncio.gather(*(panel.socket.close(code=WSCloseCode.GOING_AWAY) for panel in self._panels))

    def _publish(self, commit: Commit) -> None:
        watching = {panel.user.agency for panel in self._panels}
        for decision in commit.decisions.values():
            session = decision.session
            for agency in watching.intersection(session.agencies):
                change = update(session, decision.records, self._centre.profile, agency)
                frame = change.model_dump_json()
                self._tell(
                    agency, _Update(session.id, change.from_seq, session.seq, change.session.on_screen, frame)
                )

    def _publish_desk(self) -> None:
        for agency in {panel.user.agency for panel in self._panels}:
            self._tell(
                agency, to_json({"type": "desk", "desk": desk_view(self._centre.roster, agency)}).decode()
            )

    def _tell(self, agency: str, item: _Update | str) -> None:
        for panel in self._panels:
            if panel.user.agency == agency:
                panel.backlog.put_nowait(item)
