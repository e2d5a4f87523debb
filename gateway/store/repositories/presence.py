"""Who is logged on to the desk, and the log of every change."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import Connection, select

from gateway.directive.actors import Actor
from gateway.store import tables as t
from gateway.store.engine import upsert
from gateway.util.model import Model

_P = t.presence.c


class DeskPresence(Model):
    name: str
    agency: str
    ready: bool
    gone: bool  # logged on, but not heard from within the grace period
    since: datetime


def everyone(connection: Connection) -> dict[str, DeskPresence]:
    query = select(*(_P[name] for name in DeskPresence.model_fields)).order_by(_P.name)
    return {row["name"]: DeskPresence(**row) for row in connection.execute(query).mappings()}


def on_desk(connection: Connection) -> dict[str, str]:
    """Maps each dispatcher who is logged on and connected to their agency."""
    return {name: entry.agency for name, entry in everyone(connection).items() if not entry.gone}


def colleagues(connection: Connection, user: Actor) -> list[str]:
    return [
        name for name, agency in on_desk(connection).items() if agency == user.agency and name != user.name
    ]


def log_on(connection: Connection, user: Actor, now: datetime, *, ready: bool | None = None) -> None:
    """`ready` of None leaves someone who is already on as they were."""
    before = everyone(connection).get(user.name)
    if ready is None:
        ready = before.ready if before else True
    statement = upsert(connection, t.presence).values(
        name=user.name, agency=user.agency, ready=ready, gone=False, since=now, seen_at=now
    )
    changes = {"ready": ready, "gone": False, "seen_at": now}
    connection.execute(statement.on_conflict_do_update(index_elements=["name"], set_=changes))
    if before is None or before.gone:
        _log(connection, user.name, user.agency, "back" if before else "log_on", now)
    if ready != (before.ready if before else True):
        _log(connection, user.name, user.agency, "ready" if ready else "not_ready", now)


def log_off(
    connection: Connection,
    user: Actor,
    now: datetime,
    *,
    relief: str | None,
    departed_from: str | None,
    reason: str | None,
) -> None:
    connection.execute(t.presence.delete().where(_P.name == user.name))
    _log(
        connection,
        user.name,
        user.agency,
        "log_off",
        now,
        relief=relief,
        departed_from=departed_from,
        reason=reason,
    )


def remove(connection: Connection, name: str, now: datetime, reason: str) -> None:
    """Logs someone off without their taking part. The name may be in any letter case."""
    for entry in everyone(connection).values():
        if entry.name.lower() == name.lower():
            connection.execute(t.presence.delete().where(_P.name == entry.name))
            _log(connection, entry.name, entry.agency, "log_off", now, reason=reason)


def heard_from(
    connection: Connection, names: Collection[str], now: datetime, *, unless_since: datetime
) -> None:
    """`unless_since` spares the disk a write for someone who was heard from only just now."""
    stale = _P.name.in_(names) & (_P.seen_at < unless_since)
    connection.execute(t.presence.update().where(stale).values(seen_at=now))


def bring_back_from_future(connection: Connection, now: datetime) -> None:
    connection.execute(t.presence.update().where(_P.seen_at > now).values(seen_at=now))


def update_gone(connection: Connection, now: datetime, *, unheard_since: datetime) -> None:
    is_gone = _P.seen_at < unheard_since
    changed = t.presence.update().where(_P.gone != is_gone).values(gone=is_gone)
    for row in connection.execute(changed.returning(_P.name, _P.agency, _P.gone)).all():
        _log(connection, row.name, row.agency, "gone" if row.gone else "back", now)


def _log(
    connection: Connection, name: str, agency: str, action: str, now: datetime, **more: str | None
) -> None:
    connection.execute(t.desk_log.insert().values(at=now, name=name, agency=agency, action=action, **more))
