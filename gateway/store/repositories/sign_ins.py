"""Sign-ins and API tokens. Each is known only by the hash of its token."""

from datetime import datetime
from typing import Literal, NamedTuple

from sqlalchemy import Connection, exists, func, select

from gateway.directive.actors import Actor
from gateway.store import tables as t
from gateway.util.model import Model

_U, _S, _P = t.users.c, t.sign_ins.c, t.presence.c

Method = Literal["password", "sso", "api_token"]
_ID_LENGTH = 12
_IS_PERSONAL = _S.method != "api_token"
_ID = func.substr(_S.token_hash, 1, _ID_LENGTH)


class SignIn(NamedTuple):
    user: Actor
    at: datetime
    method: Method
    restricted: bool  # it may only be used to choose a password or set up a second factor
    active_at: datetime
    on_desk: bool
    in_call: bool


class ApiToken(Model):
    id: str
    user: str
    label: str
    created_at: datetime
    used_at: datetime | None


def add(
    connection: Connection,
    name: str,
    token_hash: str,
    now: datetime,
    method: Method,
    *,
    restricted: bool = False,
    label: str | None = None,
) -> None:
    connection.execute(
        t.sign_ins.insert().values(
            token_hash=token_hash,
            login=name.lower(),
            at=now,
            method=method,
            restricted=restricted,
            label=label,
        )
    )


def find(connection: Connection, token_hash: str | None = None) -> dict[str, SignIn]:
    """The sign-in with that token, or all sign-ins if none is given."""
    in_call = exists().where(t.sessions.c.minder == _U.name, t.sessions.c.ended_at.is_(None))
    query = (
        select(t.sign_ins, _U.name, _U.role, _U.agency, _P.gone, _P.seen_at, in_call.label("in_call"))
        .join_from(t.users, t.sign_ins)
        .outerjoin(t.presence, _P.name == _U.name)
        .where(~_U.disabled)
    )
    return {
        row.token_hash: SignIn(
            Actor(name=row.name, role=row.role, agency=row.agency),
            row.at,
            row.method,
            row.restricted,
            # Time on the desk counts as activity, so that a dropped connection locks nobody out.
            active_at=max(filter(None, (row.at, row.active_at, row.seen_at))),
            on_desk=row.gone is False,
            in_call=row.in_call,
        )
        for row in connection.execute(query.where(_S.token_hash == token_hash) if token_hash else query)
    }


def change(connection: Connection, token_hash: str, **changes: object) -> None:
    connection.execute(t.sign_ins.update().where(_S.token_hash == token_hash).values(changes))


def end(connection: Connection, token_hash: str) -> None:
    connection.execute(t.sign_ins.delete().where(_S.token_hash == token_hash))


def end_all(connection: Connection, name: str, *, but: str = "") -> None:
    """Leaves the user's API tokens."""
    connection.execute(
        t.sign_ins.delete().where(_S.login == name.lower(), _IS_PERSONAL, _S.token_hash != but)
    )


def end_restricted(connection: Connection, name: str, *, but: str) -> None:
    connection.execute(
        t.sign_ins.delete().where(_S.login == name.lower(), _S.restricted, _S.token_hash != but)
    )


def forget(connection: Connection, *, before: datetime) -> None:
    on_desk = select(_U.login).join(t.presence, _P.name == _U.name).where(~_P.gone)
    connection.execute(t.sign_ins.delete().where(_S.at < before, _IS_PERSONAL, _S.login.not_in(on_desk)))


def id_of(token_hash: str) -> str:
    return token_hash[:_ID_LENGTH]


def api_tokens(connection: Connection) -> list[ApiToken]:
    query = select(_ID, _U.name, _S.label, _S.at, _S.active_at).join_from(t.users, t.sign_ins)
    rows = connection.execute(query.where(~_IS_PERSONAL).order_by(_S.at))
    return [ApiToken(**dict(zip(ApiToken.model_fields, row, strict=True))) for row in rows]


def revoke(connection: Connection, token_id: str) -> None:
    connection.execute(t.sign_ins.delete().where(_ID.in_([token_id]), ~_IS_PERSONAL))
