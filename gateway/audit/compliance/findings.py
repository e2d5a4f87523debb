"""One line of the compliance card."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, NamedTuple

from gateway.audit.agency_record import AgencyRecord
from gateway.directive import events as e
from gateway.util.model import Model

# From best to worst. `due` becomes `missed` if the session ends with no further action.
Verdict = Literal["met", "due", "concern", "departed", "missed"]
VERDICTS: tuple[Verdict, ...] = ("met", "due", "concern", "departed", "missed")


class Ruling(Model):
    by: str
    at: datetime
    reason: str
    was: Verdict  # the software's


class Finding(Model):
    key: str  # unique on its card
    rule: str
    title: str  # what happened
    verdict: Verdict  # the supervisor's, if there is a ruling
    detail: str
    dispatcher: str | None  # the dispatcher responsible
    evidence: tuple[int, ...]  # the events' seqs
    ruling: Ruling | None = None

    @property
    def is_lapse(self) -> bool:
        return self.verdict in ("concern", "departed", "missed")


class Judgment(NamedTuple):
    verdict: Verdict
    title: str
    evidence: Iterable[tuple[e.Record, Any]]
    detail: str = ""
    blame_at_event: bool = False  # blame whoever had the session then, not its last dispatcher


def concern(title: str, detail: str, *evidence: e.Record, blame_at_event: bool = False) -> Judgment:
    in_order = sorted({record.seq: record for record in evidence}.items())
    return Judgment("concern", title, [(record, None) for _, record in in_order], detail, blame_at_event)


def finding(audited: AgencyRecord, key: str, rule: str, judgment: Judgment) -> Finding:
    evidence = tuple(record.seq for record, _ in judgment.evidence)
    then = evidence and (judgment.blame_at_event or judgment.verdict in ("met", "departed"))
    return Finding(
        key=key,
        rule=rule,
        title=judgment.title,
        verdict="missed" if judgment.verdict == "due" and audited.is_over else judgment.verdict,
        detail=judgment.detail,
        dispatcher=audited.dispatcher_at(evidence[-1]) if then else audited.dispatcher_at(),
        evidence=evidence,
    )
