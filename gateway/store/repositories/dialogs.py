"""SIP dialogs, and the leases by which nodes own them."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, exists, select

from gateway.directive.link import CallData
from gateway.store import tables as t
from gateway.store.engine import upsert

_D, _L = t.dialogs.c, t.node_leases.c


class Held(NamedTuple):
    dialog: str
    owner: str


class Orphan(NamedTuple):
    carrier: str
    state: str


def save(
    connection: Connection, carrier: str, caller: str, call: CallData, *, owner: str, state: str
) -> None:
    """A caller's newest dialog is the one that is kept."""
    changes = {"dialog": call.dialog, "started_at": call.started_at, "owner": owner, "state": state}
    statement = upsert(connection, t.dialogs).values(carrier=carrier, caller=caller, **changes)
    is_current = (_D.started_at < call.started_at) | ((_D.dialog == call.dialog) & (_D.owner == owner))
    connection.execute(
        statement.on_conflict_do_update(index_elements=["carrier", "caller"], set_=changes, where=is_current)
    )


def remove(connection: Connection, carrier: str, caller: str, dialog: str) -> None:
    connection.execute(
        t.dialogs.delete().where(_D.carrier == carrier, _D.caller == caller, _D.dialog == dialog)
    )


def held_for(connection: Connection, carrier: str, caller: str) -> Held | None:
    query = select(_D.dialog, _D.owner).where(_D.carrier == carrier, _D.caller == caller)
    row = connection.execute(query).first()
    return Held(*row) if row else None


def sessions_with_none(connection: Connection, carriers: Collection[str]) -> set[str]:
    """The open sessions on these carriers whose caller has no dialog."""
    sessions = t.sessions.c
    has_one = exists().where(_D.carrier == sessions.carrier, _D.caller == sessions.caller)
    query = select(sessions.id).where(sessions.ended_at.is_(None), sessions.carrier.in_(carriers), ~has_one)
    return set(connection.scalars(query))


def owned_by_others(connection: Connection, node: str) -> set[str]:
    return set(connection.scalars(select(_D.dialog).where(_D.owner != node)))


def renew_lease(connection: Connection, node: str, until: datetime, links: str) -> bool:
    """Returns false if the node had no lease, because it is new or another node took it for dead."""
    if connection.execute(
        t.node_leases.update().where(_L.node == node).values(until=until, links=links)
    ).rowcount:
        return True
    connection.execute(t.node_leases.insert().values(node=node, until=until, links=links))
    return False


def end_lease(connection: Connection, node: str) -> None:
    connection.execute(t.node_leases.delete().where(_L.node == node))


def end_other_leases(connection: Connection, node: str, expired_by: datetime | None) -> None:
    """With no `expired_by`, it ends them all."""
    others = t.node_leases.delete().where(_L.node != node)
    connection.execute(others.where(_L.until < expired_by) if expired_by else others)


def adopt_orphans(connection: Connection, node: str, carriers: Collection[str], limit: int) -> list[Orphan]:
    """Takes over dialogs whose owner has no lease."""
    query = select(_D.carrier, _D.caller, _D.state).where(
        _D.carrier.in_(carriers), _D.owner.not_in(select(_L.node))
    )
    rows = connection.execute(query.limit(limit).with_for_update(skip_locked=True)).all()
    for row in rows:
        connection.execute(
            t.dialogs.update().where(_D.carrier == row.carrier, _D.caller == row.caller).values(owner=node)
        )
    return [Orphan(row.carrier, row.state) for row in rows]


def link_health(connection: Connection, now: datetime) -> list[str]:
    """What each running node last said of its links."""
    return list(connection.scalars(select(_L.links).where(_L.until >= now)))
