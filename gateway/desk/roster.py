"""The people on the desk: logging on and off, Not Ready, and noticing that a browser has gone."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlalchemy import Connection

from gateway.basics.clock import Clock
from gateway.desk.clerk import Clerk
from gateway.directive.actors import GATEWAY, Actor
from gateway.directive.commands import HandOver
from gateway.directive.reports import Staffing
from gateway.directive.shift import ShiftCommand, check_log_off
from gateway.store import posts, sessions
from gateway.store.database import Database
from gateway.store.ledger import Ledger
from gateway.store.posts import Post

_SESSIONS_A_ROUND = 200


class Seat(Post):
    sessions: int
    overloaded: bool


class Roster:
    def __init__(self, database: Database, clerk: Clerk, clock: Clock) -> None:
        self._database = database
        self._clerk = clerk
        self._clock = clock
        self._grace = timedelta(seconds=clerk.profile.timers.grace_seconds)
        self._started_at = clock()
        self._connected: Counter[str] = Counter()
        self._heard: set[str] = set()
        self.seats: list[Seat] = []
        self.listeners: list[Callable[[], None]] = []  # called when `seats` changes

    def heard_from(self, user: Actor) -> None:
        self._heard.add(user.name)

    @contextmanager
    def connected(self, user: Actor) -> Iterator[None]:
        self._connected[user.name] += 1
        try:
            yield
        finally:
            self._connected[user.name] -= 1

    async def command(self, user: Actor, command: ShiftCommand) -> None:
        def job(ledger: Ledger) -> None:
            if command.type == "log_off":
                self._log_off(ledger, user, command)
            else:
                ready = {"ready": True, "not_ready": False}.get(command.type)
                posts.log_on(ledger.sql, user, self._clock(), ready=ready)

        await self._database.write(job)
        await self.call_the_roll()

    async def call_the_roll(self) -> None:
        """Compares who is there with who should be, and raises or clears the sessions' alarms to match."""
        heard, self._heard = self._heard | set(+self._connected), set()

        def job(ledger: Ledger) -> list[Seat]:
            now = self._clock()
            posts.heard_from(ledger.sql, heard, now, unless_since=now - self._grace / 10)
            # After a restart or an outage, browsers get the whole grace period to find their way back.
            if now - self._started_at > self._grace:
                posts.note_who_is_gone(ledger.sql, now, unheard_since=now - self._grace)
            staffing = Staffing(on_desk=posts.on_desk(ledger.sql))
            wrong = sessions.wrongly_attended(ledger.sql, staffing.on_desk, _SESSIONS_A_ROUND)
            ledger.load_sessions(wrong)
            for session_id in wrong:
                self._clerk.run(ledger, session_id, staffing, GATEWAY, now)
            return self._seats(ledger.sql)

        if self._database.is_down:
            self._started_at = self._clock()
        if (seats := await self._database.write(job)) != self.seats:
            self.seats = seats
            for listener in self.listeners:
                listener()

    def _log_off(self, ledger: Ledger, user: Actor, command: ShiftCommand) -> None:
        if user.name not in posts.everyone(ledger.sql):
            return
        now = self._clock()
        colleagues = posts.colleagues(ledger.sql, user)
        held = [ledger.session(session_id) for session_id in sessions.held_by(ledger.sql, user.name)]
        # A session that already has its own briefing keeps it.
        unbriefed = [session.id for session in held if session and session.minder not in colleagues]
        departed_from = check_log_off(command, colleagues, len(unbriefed), self._clerk.profile)
        if command.relief and command.briefing:
            hand_over = HandOver(id="log_off", to=command.relief, briefing=command.briefing)
            for session_id in unbriefed:
                self._clerk.run(ledger, session_id, hand_over, user, now)
        posts.log_off(
            ledger.sql, user, now, relief=command.relief, departed_from=departed_from, reason=command.reason
        )

    def _seats(self, connection: Connection) -> list[Seat]:
        counts = Counter(sessions.count_by_dispatcher(connection))
        most = self._clerk.profile.session_warning
        return [
            Seat(**dict(post), sessions=counts[name], overloaded=counts[name] > most)
            for name, post in posts.everyone(connection).items()
        ]
