"""Passes a test text's delivery status from the server to the `check` command that waits for it."""

from collections.abc import Collection

from sqlalchemy import Connection, select

from gateway.directive.session import Delivery
from gateway.store import tables as t

_S = t.self_tests.c


def expect(connection: Connection, key: str) -> None:
    connection.execute(t.self_tests.insert(), {"key": key, "status": Delivery.QUEUED})


def note(connection: Connection, key: str, status: Delivery, detail: str | None) -> None:
    """Does nothing unless the key is expected."""
    weaker = [each for each in Delivery if each.precedence < status.precedence]
    connection.execute(
        t.self_tests.update().where(_S.key == key, _S.status.in_(weaker)).values(status=status, detail=detail)
    )


def heard(connection: Connection, keys: Collection[str]) -> tuple[Delivery, str | None]:
    rows = connection.execute(select(_S.status, _S.detail).where(_S.key.in_(keys)))
    return max(((Delivery(row.status), row.detail) for row in rows), key=lambda each: each[0].precedence)


def forget(connection: Connection, keys: Collection[str]) -> None:
    connection.execute(t.self_tests.delete().where(_S.key.in_(keys)))
