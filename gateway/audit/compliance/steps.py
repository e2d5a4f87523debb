"""Findings about a profile's steps, and about departures from soft rules."""

from collections.abc import Iterator

from gateway.audit.agency_record import AgencyRecord
from gateway.audit.compliance.exchange import Exchange
from gateway.audit.compliance.findings import Finding, Judgment, finding
from gateway.directive import events as e
from gateway.directive.session import FROM_WORDS
from gateway.directive.templates import for_staff
from gateway.profile.audit_policy import AuditedRule
from gateway.util.text import in_words

_DEPARTURES = {
    "not_closed": "The session ended without the closing message",
    "slang": "The dispatcher used abbreviations",
    "callback": "A caller was phoned despite a mark",
    "silent": "The nonresponse message went to a silent caller",
    "priority_changed": "The priority differed from the type code's",
    "restricted_code": "A restricted type code was used",
}
# The rule that each departure breaks. Those that concern the caller's safety cannot be switched off.
_BROKEN_RULES: dict[str, AuditedRule] = {
    "not_closed": "close",
    "slang": "slang",
    "priority_changed": "priority",
    "restricted_code": "restricted_code",
}


def steps(call: Exchange) -> Iterator[Finding]:
    audited = call.audited
    recorded = {event.step: (record, event) for record, event in audited.all_events(e.StepRecorded)}
    fell_due = {event.step for _, event in audited.all_events(e.StepFellDue)}
    for added, event in audited.all_events(e.StepAdded):
        step = event.step
        if step.agency != audited.agency or (
            step.origin == "nonresponse" and "nonresponse" in audited.profile.audit.off
        ):
            continue
        key, name = f"step-{added.seq}", in_words(step.name)
        if step.id in recorded:
            done = recorded[step.id][1]
            judgment = Judgment("met", f"{name}: recorded", [recorded[step.id]], done.summary)
            if "why" in done.fields and not (step.origin == "withdrawal" and call.ended_harmlessly):
                judgment = judgment._replace(verdict="departed", title=f"{name}: skipped")
            yield finding(audited, key, step.rule, judgment)
            continue
        superseded = (step.lapses == "on_caller_text" and audited.session.last_text_seq > added.seq) or (
            step.origin == "transfer_returned"
            and any(each.seq > added.seq for each, _ in audited.all_events(e.TransferStarted))
        )
        # The software may have misread the words, so a concern judges what came of them instead.
        is_from_words = step.origin in (FROM_WORDS, "withdrawal")
        if not (superseded or is_from_words) and (step.not_before is None or step.id in fell_due):
            due = for_staff(step.text, audited.session, audited.profile, step.other_agency)
            yield finding(
                audited, key, step.rule, Judgment("due", f"{name}: not recorded", [(added, None)], due)
            )


def departures(audited: AgencyRecord) -> Iterator[Finding]:
    for record, event in audited.own_events(e.Departed):
        if _BROKEN_RULES.get(event.code) in audited.profile.audit.off:
            continue
        title = _DEPARTURES.get(event.code, in_words(event.code))
        judgment = Judgment("departed", title, [(record, None)], event.reason)
        if event.code == "not_closed" and audited.session.no_text:
            judgment = judgment._replace(verdict="met", title="No closing was sent, as the caller asked")
        yield finding(audited, f"departure-{record.seq}", event.rule, judgment)
