"""Builds the compliance card: every finding about one agency's part in a session."""

from collections.abc import Callable, Iterator

from gateway.audit.agency_record import AgencyRecord
from gateway.audit.compliance import contact_concerns as contact
from gateway.audit.compliance import place_concerns as place
from gateway.audit.compliance import response_concerns as response
from gateway.audit.compliance.clauses import CLAUSES
from gateway.audit.compliance.copying_concerns import miscopied
from gateway.audit.compliance.exchange import Exchange
from gateway.audit.compliance.findings import Finding, Judgment, Ruling, finding
from gateway.audit.compliance.steps import departures, steps
from gateway.directive import events as e

# Each with the profile's name for the rule that it comes under. Rulings store a key, so none may change.
_CONCERNS: dict[str, tuple[str, Callable[[Exchange], Judgment | None]]] = {
    "not_read_back": ("verify_location", place.not_read_back),
    "address_denied": ("verify_location", place.denied),
    "another_place": ("verify_location", place.named_another),
    "callers_own_address": ("verify_location", place.callers_own_address),
    "another_town": ("verify_location", place.another_town),
    "phone_elsewhere": ("verify_location", place.phone_elsewhere),
    "wrong_agency": ("transfer", place.wrong_agency),
    "nobody_sent": ("document", response.nobody_sent),
    "false_promise": ("document", response.false_promise),
    "slow_to_cad": ("document", response.slow_to_cad),
    "escalation_ignored": ("document", response.escalation_ignored),
    "fire_not_told": ("fire", response.fire_not_told),
    "wrong_code": ("type_code", response.wrong_code),
    "weapon_denied": ("five_ws", response.weapon_denied),
    "miscopied": ("five_ws", miscopied),
    "texted_despite_request": ("silent", contact.texted_despite_request),
    "asked_to_call": ("no_call", contact.asked_to_call),
    "mark_cleared": ("silent", contact.mark_cleared),
    "kept_buzzing": ("silent", contact.kept_buzzing),
    "risky_advice": ("silent", contact.risky_advice),
    "unusual_instruction": ("silent", contact.unusual_instruction),
    "ended_in_danger": ("end", contact.ended_in_danger),
    "nonresponse_while_answering": ("nonresponse", contact.nonresponse_while_answering),
    "question_ignored": ("questioning", contact.question_ignored),
    "left_waiting": ("questioning", contact.left_waiting),
    "crisis_unsupported": ("questioning", contact.crisis_unsupported),
    "discourteous": ("questioning", contact.discourteous),
    "promised_a_time": ("questioning", contact.promised_a_time),
    "disclosed": ("questioning", contact.disclosed),
    "doubtful_message": ("questioning", contact.doubtful_message),
    "caller_objected": ("questioning", contact.caller_objected),
    "language_ignored": ("language", contact.language_ignored),
}


def card(audited: AgencyRecord) -> list[Finding]:
    call = Exchange(audited)
    findings = [*_judged(call), *steps(call), *departures(audited)]
    rulings = {event.finding: (record, event) for record, event in audited.own_events(e.Overruled)}
    ruled = (_overruled(each, *rulings[each.key]) if each.key in rulings else each for each in findings)
    return sorted(ruled, key=lambda each: each.rule)


def _judged(call: Exchange) -> Iterator[Finding]:
    audited, doubted = call.audited, set[str]()
    # Until the call is over, the dispatcher may still put any of these right.
    if audited.is_over and audited.own_events(e.Taken) and call.texts:
        for key, (topic, check) in _CONCERNS.items():
            if judgment := check(call):
                doubted.add(topic)
                cited = audited.profile.rules.get(topic) or audited.profile.default_rule
                yield finding(audited, key, cited, judgment)
    for rule, check in CLAUSES.items():
        if rule in audited.profile.audit.off:
            continue
        # "The location was verified" must not stand, in green, beside a concern that it was wrong.
        if (judgment := check(call)) and not (judgment.verdict == "met" and rule in doubted):
            yield finding(audited, rule, audited.profile.cite(rule), judgment)


def _overruled(original: Finding, record: e.Record, event: e.Overruled) -> Finding:
    ruling = Ruling(by=record.actor.name, at=record.at, reason=event.reason, was=original.verdict)
    return original.replace(verdict=event.verdict, ruling=ruling)
