"""Finds sessions and accounts whose desk or carrier has been removed from the configuration."""

from collections import Counter
from collections.abc import Collection, Iterator

from sqlalchemy import Connection

from gateway.directive.actors import GATEWAY
from gateway.directive.inputs import DesksChanged
from gateway.profile.model import Profile
from gateway.service.rule_runner import RuleRunner
from gateway.store.database import Database
from gateway.store.repositories import sessions, users
from gateway.store.unit_of_work import UnitOfWork
from gateway.util.clock import Clock


def warnings(connection: Connection, profile: Profile, carriers: Collection[str]) -> Iterator[str]:
    desks = Counter(agency for _, agency in sessions.open_at_other_desks(connection, profile.desks))
    for agency, count in sorted(desks.items()):
        yield (
            f"the profile has no desk for {agency}, which has open sessions ({count}); "
            f"serve returns them to the queue of {profile.agency}"
        )
    for agency, count in users.count_at_other_agencies(connection, profile.desks).items():
        names = ", ".join(each.name for each in users.of_agencies(connection, [agency]) if not each.disabled)
        yield (
            f"the profile has no desk for {agency}, so its accounts ({count}) cannot sign in: {names}; "
            f"move each with text911 user set NAME --agency {profile.agency}"
        )
    for carrier, count in sessions.count_open_by_carrier(connection).items():
        if carrier not in carriers:
            yield (
                f"the settings have no carrier {carrier}, so the callers in its open sessions ({count}) "
                "can neither text nor be texted"
            )


async def requeue_sessions(database: Database, rules: RuleRunner, clock: Clock) -> None:
    """Runs repeatedly, because a node that still has the old profile can transfer to a removed desk."""
    found = {each for each, _ in await database.read(sessions.open_at_other_desks, rules.profile.desks)}

    def job(uow: UnitOfWork) -> None:
        uow.load_sessions(found)
        for session_id in found:
            rules.apply(uow, session_id, DesksChanged(), GATEWAY, clock())

    if found:
        await database.write(job)
