"""Every profile that has been in force."""

from sqlalchemy import Connection, select

from gateway.profile.model import Profile
from gateway.store import tables as t

_P = t.profiles.c
_by_version: dict[str, Profile] = {}  # a version never changes


def with_version(connection: Connection, version: str) -> Profile:
    if version not in _by_version:
        stored = connection.execute(select(_P.profile).where(_P.version == version))
        _by_version[version] = Profile.model_validate_json(stored.scalar_one())
    return _by_version[version]


def latest(connection: Connection) -> Profile:
    newest = select(_P.version).order_by(_P.first_used_at.desc()).limit(1)
    return with_version(connection, connection.execute(newest).scalar_one())
