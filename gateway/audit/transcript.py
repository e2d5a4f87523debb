"""Builds a session's transcript, and exports it as CSV or printable HTML."""

import csv
import io
from collections.abc import Iterable, Sequence
from html import escape

from sqlalchemy import Connection

from gateway.audit.agency_record import AgencyRecord
from gateway.audit.compliance import Finding, card
from gateway.audit.integrity import examine
from gateway.audit.redaction import MASK, redact
from gateway.audit.timeline import Entry, local_time, timeline
from gateway.directive.session import Session
from gateway.store.integrity.hash_chain import HashChain
from gateway.util import phones
from gateway.util.model import Model

PAGE_STYLE = (
    "body{font:14px system-ui,sans-serif;margin:2em}table{border-collapse:collapse;width:100%}"
    "td,th{border-bottom:1px solid #bbb;padding:.3em .6em;text-align:start;vertical-align:top}"
    "td{white-space:pre-wrap;unicode-bidi:plaintext;overflow-wrap:anywhere}td:nth-child(-n+4){white-space:nowrap}"
    "tr{break-inside:avoid}.in,.out{font-weight:600}.in{background:#eee}"
)
BOM = "\ufeff"  # without it, Excel misreads every script but Latin
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Verification(Model):
    seq: int
    digest: str  # the hash of the event at `seq`, which depends on every earlier event
    problem: str | None


class Transcript(Model):
    id: str
    caller: str
    opened: str
    redacted: bool
    verification: Verification
    timeline: list[Entry]
    compliance: list[Finding]


def transcript(
    connection: Connection, chain: HashChain, audited: AgencyRecord, masks: Sequence[str] | None
) -> Transcript:
    """The transcript is redacted unless `masks` is None. An empty list still redacts."""
    session, entries = audited.session, timeline(audited)
    problem, digests = examine(connection, chain, session.id)
    shown = entries if masks is None else redact(entries, audited, masks)
    return Transcript(
        id=session.id,
        caller=session.caller if masks is None else MASK,
        opened=local_time(session.opened_at, audited),
        redacted=masks is not None,
        verification=Verification(seq=session.seq, digest=digests.get(session.seq, ""), problem=problem),
        timeline=[_warning(problem), *shown] if problem else shown,
        compliance=card(audited) if masks is None else [],
    )


def unreadable(session: Session, problem: str) -> Transcript:
    """A placeholder for a damaged session, so that a bulk export neither stops nor silently omits it."""
    return Transcript(
        id=session.id,
        caller=session.caller,
        opened=session.opened_at.isoformat(" ", "seconds"),
        redacted=False,
        verification=Verification(seq=0, digest="", problem=problem),
        timeline=[_warning(problem)],
        compliance=[],
    )


def _warning(problem: str) -> Entry:
    return Entry(seq=0, time="", by="gateway", kind="not_verified", text=f"NOT VERIFIED: {problem}")


def csv_rows(rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    csv.writer(out).writerows([_escape_formula(cell) for cell in row] for row in rows)
    return out.getvalue()


def as_csv(whole: Transcript) -> str:
    return BOM + csv_rows([Entry.model_fields, *(dict(entry).values() for entry in whole.timeline)])


def as_html(whole: Transcript) -> str:
    title = escape(
        f"{'Redacted t' if whole.redacted else 'T'}ext session {whole.id} with {phones.spoken(whole.caller)}"
    )
    proof = whole.verification
    status = f"NOT VERIFIED: {proof.problem}" if proof.problem else "Verified when exported"
    head = "".join(f"<th>{name.capitalize()}</th>" for name in Entry.model_fields)
    rows = "".join(
        f'<tr class="{entry.kind}">' + "".join(f"<td>{escape(str(cell))}</td>" for _, cell in entry) + "</tr>"
        for entry in whole.timeline
    )
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f"<title>{title}</title><style>{PAGE_STYLE}</style><main><h1>{title}</h1>"
        f"<p>{escape(status)}. Digest of events 1 to {proof.seq}: <code>{escape(proof.digest)}</code></p>"
        f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></main></html>"
    )


def _escape_formula(cell: object) -> object:
    """Escapes text that looks like a formula, which a spreadsheet would otherwise run."""
    is_formula = isinstance(cell, str) and any(
        each.startswith(_FORMULA_STARTS) for each in (cell, cell.lstrip())
    )
    return f"'{cell}" if is_formula else cell
