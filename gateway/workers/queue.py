"""The queue as the worker process reads it."""

from collections import defaultdict
from datetime import datetime

from sqlalchemy import Connection

from gateway.service.queue_reader import ReportCache
from gateway.store.repositories import profiles

_caches: defaultdict[str, ReportCache] = defaultdict(ReportCache)


def queue_json(connection: Connection, agency: str, profile_version: str, now: datetime) -> str:
    profile = profiles.with_version(connection, profile_version)
    return _caches[agency].read_queue(connection, agency, profile, now).model_dump_json()
