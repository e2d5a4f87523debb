"""Reads and analyzes a batch of sessions. The worker process and the gateway's own threads share this."""

import gc
import logging
from collections.abc import Sequence

from sqlalchemy import Connection

from gateway.analysis.texts import analyze, empty_analysis
from gateway.directive.events import Record
from gateway.directive.inputs import Analysis
from gateway.directive.session import Session
from gateway.location.map_index import MapIndex
from gateway.profile.model import Profile
from gateway.reading.linear_model import shipped_model
from gateway.reading.reader import reader_for
from gateway.store.repositories import profiles, sessions
from gateway.workers.maps import current_map

log = logging.getLogger(__name__)

Batch = list[tuple[Session, list[Record]]]


def read_batch(connection: Connection, ids: Sequence[str], most_events: int) -> Batch:
    found = [each for each in sessions.by_ids(connection, ids).values() if each.needs_analysis]
    spans = {each.id: range(each.studied_seq, each.studied_seq + most_events + 1) for each in found}
    records = sessions.records_within(connection, spans)
    return [(each, records[each.id]) for each in found]


def analyze_batch(batch: Batch, profile: Profile, map_index: MapIndex) -> dict[str, Analysis]:
    analyses = {}
    for session, records in batch:
        try:
            analyses[session.id] = analyze(session, records, profile, map_index)
        except Exception:
            log.exception("The texts of session %s could not be analyzed", session.id)
            analyses[session.id] = empty_analysis(session, records)
    return analyses


def warm_up(connection: Connection, *, profile_version: str) -> None:
    _ = reader_for(profiles.with_version(connection, profile_version)).language
    shipped_model("natures")
    current_map(connection)
    gc.freeze()


def read_and_analyze(
    connection: Connection, ids: Sequence[str], most_events: int, profile_version: str
) -> dict[str, Analysis]:
    profile = profiles.with_version(connection, profile_version)
    return analyze_batch(read_batch(connection, ids, most_events), profile, current_map(connection))
