"""Tells sessions that their deadlines have passed. The deadlines are stored, so a restart loses none."""

from gateway.basics.clock import Clock
from gateway.basics.together import all_of
from gateway.desk.clerk import Clerk
from gateway.directive.actors import GATEWAY
from gateway.directive.reports import TimePassed
from gateway.store import sessions
from gateway.store.database import Database
from gateway.store.ledger import Wants

_SESSIONS_A_ROUND = 200


async def run_timers(database: Database, clerk: Clerk, clock: Clock) -> bool:
    """A job for each session, so that one which fails holds up no other's timer. Says if more are due."""

    async def pass_time(session_id: str) -> None:
        await database.write(
            lambda ledger: clerk.run(ledger, session_id, TimePassed(), GATEWAY, clock()),
            Wants(sessions=[session_id]),
        )

    due = await database.read(sessions.past_deadline, clock(), _SESSIONS_A_ROUND)
    await all_of(map(pass_time, due))
    return len(due) == _SESSIONS_A_ROUND
