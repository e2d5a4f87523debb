"""Builds the search index: a summary of each session, so that search and reports never read events.

The `dockets` table has one row per session and agency, and `docket_words` has each session's words.
"""

import logging
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pydantic_core import to_json
from sqlalchemy import Connection, bindparam, select, true

from gateway.audit import reviews
from gateway.audit.agency_record import AgencyRecord, agency_records
from gateway.audit.compliance.card import card
from gateway.audit.compliance.findings import VERDICTS, Finding
from gateway.directive import events as e
from gateway.directive.session import Session
from gateway.errors import Damaged
from gateway.store import tables as t
from gateway.util import phones
from gateway.util.word_frequency import fold

Outcome = Literal["open", "call_for_service", "linked", "advised", "transferred", "relayed", "not_taken"]

log = logging.getLogger(__name__)

_S = t.sessions.c
_OPTIONAL_MARKS = re.compile(r"[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]")
_MAX_OPENING_CHARS = 160


@dataclass(frozen=True, slots=True)
class IndexEntry:
    seq: int
    rows: list[dict[str, Any]]
    words: list[dict[str, str]]


def prepare(connection: Connection, limit: int) -> dict[str, IndexEntry]:
    """Builds entries for the newest sessions whose index rows are out of date."""
    query = select(_S.id, _S.seq, _S.snapshot).where(_S.unfiled == true()).order_by(_S.id.desc()).limit(limit)
    entries: dict[str, IndexEntry] = {}
    for row in connection.execute(query).all():
        try:
            session = Session.model_validate_json(row.snapshot)
            parts = agency_records(connection, session, session.agencies)
            rows = [
                index_row(each) | _own_words(each, whole=each.session.seq == session.seq) for each in parts
            ]
            entries[row.id] = IndexEntry(row.seq, rows, [_words(parts[0])])
        except (ValueError, LookupError, Damaged):
            # One damaged session must not keep the others from being indexed.
            log.error("Session %s could not be indexed; run text911 audit verify", row.id)
            entries[row.id] = IndexEntry(row.seq, [], [])
    return entries


def store(connection: Connection, entries: dict[str, IndexEntry]) -> None:
    """Stores the entries. A session that changed meanwhile stays out of date; a purged one is skipped."""
    stored = connection.execute(
        select(_S.id, _S.seq).where(_S.id.in_(entries)).order_by(_S.id).with_for_update()
    )
    seqs = {row.id: row.seq for row in stored}
    if not seqs:
        return
    for table, rows in (
        (t.search_index, [row for each in seqs for row in entries[each].rows]),
        (t.search_text, [row for each in seqs for row in entries[each].words]),
    ):
        if rows:
            connection.execute(
                table.delete().where(table.c.session_id.in_({row["session_id"] for row in rows}))
            )
            connection.execute(table.insert(), rows)
    marks = [{"session": each, "stale": entries[each].seq != seq} for each, seq in seqs.items()]
    connection.execute(
        t.sessions.update().where(_S.id == bindparam("session")).values(unfiled=bindparam("stale")), marks
    )


def index_row(audited: AgencyRecord) -> dict[str, Any]:
    session, findings = audited.session, card(audited)
    local = session.opened_at.astimezone(audited.profile.zone)
    taken = [record for record, _ in audited.own_events(e.Taken)]
    confirmed = [record for record, event in audited.own_events(e.LocationSet) if event.location.confirmed]
    entered = [
        record
        for record in audited.records
        if isinstance(record.event, e.CadAnswered | e.IncidentLinked | e.EnteredByHand)
        and record.event.incident.number
        and record.event.incident.agency == audited.agency
    ]
    incidents = session.incidents_of(audited.agency)
    tags = (
        *(tag("dispatcher", record.actor.name) for record in taken),
        *(tag("code", each.type_code) for each in incidents),
        *(tag("incident", each.number) for each in session.incidents if each.number),
    )
    return {
        "session_id": session.id,
        "agency": audited.agency,
        "opened_at": session.opened_at,
        "day": local.date().isoformat(),
        "hour": local.hour,
        "caller": session.caller,
        "dispatcher": audited.dispatcher_at(),
        "language": session.language,
        "outcome": _outcome(audited),
        "passed_to": audited.transferred_out.actor.agency if audited.transferred_out else audited.relayed_to,
        "nonresponse": any(event.wording == "nonresponse" for _, event in audited.own_events(e.ReplyQueued)),
        "answer_seconds": _seconds_to(audited, taken),
        "location_seconds": _seconds_to(audited, confirmed),
        "cad_seconds": _seconds_to(audited, entered),
        **_review_columns(audited, findings),
        "held": audited.agency in session.holds,
        "tags": "".join(dict.fromkeys(tags)),
        "verdicts": "".join(f"|{rule}={verdict}|" for rule, verdict in _worst(findings).items()),
        "credits": "".join(f"|{each.dispatcher}={each.verdict}|" for each in findings if each.dispatcher),
    }


def _review_columns(audited: AgencyRecord, findings: Sequence[Finding]) -> dict[str, Any]:
    signed = reviews.sign_off(audited, findings)
    lapses = [
        each.model_dump(include={"key", "rule", "title", "verdict", "detail"}) | {"ruled": bool(each.ruling)}
        for each in findings
        if each.is_lapse
    ]
    return {
        "missed": sum(each.verdict == "missed" for each in findings),
        "departed": sum(each.verdict == "departed" for each in findings),
        "concerns": sum(each.verdict == "concern" for each in findings),
        "lapses": to_json(lapses).decode(),
        "sampled": reviews.is_sampled(audited),
        "high_acuity": reviews.is_high_acuity(audited),
        "signed_off": bool(signed and not signed.reopened),
        "own_sign_off": bool(signed and signed.own_call),
        "reopened": bool(signed and signed.reopened),
        "feedback": "".join(tag("to", each.to) for each in reviews.feedback(audited)) or None,
    }


def tag(kind: str, value: str) -> str:
    return f"|{kind}={value.strip().lower()}|"


def untag(tags: str) -> Iterator[tuple[str, str]]:
    return ((name, value) for name, _, value in (each.rpartition("=") for each in tags.split("|") if each))


def words_of(text: str) -> list[str]:
    """Splits text into words, removing case, accents and the optional vowel marks of Arabic."""
    bare = unicodedata.normalize("NFC", _OPTIONAL_MARKS.sub("", unicodedata.normalize("NFKD", text)))
    letters = fold(bare.casefold()).replace("'", "")
    return "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in letters).split()


def _phone_numbers(text: str) -> Iterator[str]:
    """The digits of each phone number, so that 916-555-0199 is found however it was typed."""
    return (phones.digits(number) for number in re.findall(r"\d{3}[ ).-]{1,2}\d{3}[ .-]\d{4}", fold(text)))


def _words(audited: AgencyRecord) -> dict[str, str]:
    texts = [event.received.text for _, event in audited.all_events(e.TextReceived)]
    said = " ".join(text for record in audited.records for text in _searchable(record.event))
    return {
        "session_id": audited.session.id,
        "opening": " · ".join(texts[:5])[:_MAX_OPENING_CHARS],
        "words": f" {' '.join(dict.fromkeys([*words_of(said), *_phone_numbers(said)]))} ",
    }


def _own_words(audited: AgencyRecord, *, whole: bool) -> dict[str, str | None]:
    words = {} if whole else _words(audited)
    return {"own_opening": words.get("opening"), "own_words": words.get("words")}


def _searchable(event: e.Event) -> Iterator[str]:
    match event:
        case e.TextReceived():
            yield event.received.text
        case e.ReplyQueued() | e.AnswerRecorded() | e.Noted():
            yield event.text
        case e.ReplyRelayed():
            yield event.reply.text
        case e.Translated(translation=translation) if translation:
            yield translation.english
        case e.CallRecorded():
            yield event.notes
        case e.HandoverOffered():
            yield event.briefing
        case e.Departed():
            yield event.reason
        case e.StepRecorded():
            yield from event.fields.values()
        case e.LocationSet():
            yield event.location.text
        case e.IncidentOpened() | e.IncidentChanged():
            yield from event.incident.notes


def _outcome(audited: AgencyRecord) -> Outcome:
    session = audited.session
    if not audited.is_over:
        return "open"
    if not audited.own_events(e.Taken):
        return "not_taken"
    if audited.transferred_out or audited.own_events(e.HandedBack):
        return "transferred"
    if audited.relayed_to:
        return "relayed"
    sent = [
        each
        for each in session.incidents_of(audited.agency)
        if each.type_code != audited.profile.incidents.advised
    ]
    return "advised" if not sent else "linked" if all(each.linked for each in sent) else "call_for_service"


def _seconds_to(audited: AgencyRecord, records: Sequence[e.Record]) -> int | None:
    """Rounded up, so that 15.1 seconds does not count as within 15."""
    return math.ceil((records[0].at - audited.first_alert.at).total_seconds()) if records else None


def _worst(findings: Sequence[Finding]) -> dict[str, str]:
    return {
        each.rule: each.verdict
        for each in sorted(findings, key=lambda each: (each.rule, VERDICTS.index(each.verdict)))
    }
