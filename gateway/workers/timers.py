"""Tells sessions that their deadlines have passed. The deadlines are stored, so a restart loses none."""

from gateway.directive.actors import GATEWAY
from gateway.directive.inputs import TimePassed
from gateway.service.rule_runner import RuleRunner
from gateway.store.database import Database
from gateway.store.repositories import sessions
from gateway.store.unit_of_work import Prefetch
from gateway.util.aio import all_of
from gateway.util.clock import Clock

_SESSIONS_PER_RUN = 200


async def run_timers(database: Database, rules: RuleRunner, clock: Clock) -> bool:
    """Runs one job per session, so that a failure delays no other timer. Returns whether more are due."""

    async def pass_time(session_id: str) -> None:
        await database.write(
            lambda uow: rules.apply(uow, session_id, TimePassed(), GATEWAY, clock()),
            Prefetch(sessions=[session_id]),
        )

    due = await database.read(sessions.past_deadline, clock(), _SESSIONS_PER_RUN)
    await all_of(map(pass_time, due))
    return len(due) == _SESSIONS_PER_RUN
