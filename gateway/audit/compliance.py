"""The compliance card: each clause that applied to a session, judged from its events alone."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, NamedTuple

from gateway.audit.case import Case
from gateway.basics.model import Model
from gateway.basics.text import in_words
from gateway.directive import events as e
from gateway.directive.session import Alarm
from gateway.directive.states import State

# From best to worst. `due` is what will be `missed` if the session ends as it stands.
Verdict = Literal["met", "due", "departed", "missed"]
VERDICTS: tuple[Verdict, ...] = ("met", "due", "departed", "missed")


class Finding(Model):
    rule: str
    title: str
    verdict: Verdict
    detail: str
    dispatcher: str | None  # who answers for it
    evidence: tuple[int, ...]  # the events' seqs


class _Judgement(NamedTuple):
    verdict: Verdict
    evidence: Iterable[tuple[e.Record, Any]]
    detail: str = ""
    by_then_holder: bool = False  # a lapse is otherwise the last holder's, who could have mended it


def card(case: Case) -> list[Finding]:
    departures = list(_departures(case))
    clauses = [
        _finding(case, case.profile.cite(name), title, judgement)
        for name, (title, judge) in CLAUSES.items()
        if (judgement := judge(case))
    ]
    return sorted([*clauses, *_steps(case), *departures], key=lambda finding: finding.rule)


def _finding(case: Case, rule: str, title: str, judgement: _Judgement) -> Finding:
    verdict = "missed" if judgement.verdict == "due" and case.is_over else judgement.verdict
    evidence = tuple(record.seq for record, _ in judgement.evidence)
    then = evidence and (judgement.by_then_holder or judgement.verdict in ("met", "departed"))
    dispatcher = case.holder(evidence[-1]) if then else case.holder()
    return Finding(
        rule=rule,
        title=title,
        verdict=verdict,
        detail=judgement.detail,
        dispatcher=dispatcher,
        evidence=evidence,
    )


def _log_on(case: Case) -> _Judgement | None:
    if alarms := _alarms(case, Alarm.NOBODY_ON):
        return _Judgement("missed", alarms[:1], "The text waited with nobody logged on.", by_then_holder=True)
    answered = [each for each in case.our(e.Taken) if each[1].how == "answered"]
    return _Judgement("met", answered) if answered else None


def _relief(case: Case) -> _Judgement | None:
    if alarms := _alarms(case, Alarm.DISPATCHER_GONE):
        return _Judgement(
            "missed", alarms, "Its dispatcher left the desk, and no relief had it.", by_then_holder=True
        )
    return None


def _briefing(case: Case) -> _Judgement | None:
    offers = case.our(e.HandoverOffered)
    if not offers:
        return None
    taken = [each for each in case.our(e.Taken) if each[0].seq > offers[-1][0].seq]
    return (
        _Judgement("met", offers + taken) if taken else _Judgement("due", offers, "It was not acknowledged.")
    )


def _answer(case: Case) -> _Judgement | None:
    taken, target = case.our(e.Taken)[:1], case.profile.timers.answer_target_seconds
    if not taken:
        # A transfer that was declined or taken back in good time is no fault.
        returned = [each.at for each, _ in case.every(e.TransferReturned) if each.seq > case.rang.seq]
        returned += [each.at for each, _ in case.every(e.HandedBack) + case.every(e.ReferralWithdrawn)]
        excused = (
            returned
            and (min(returned) - case.rang.at).total_seconds() <= case.profile.timers.transfer_seconds
        )
        return None if excused else _Judgement("due", [(case.rang, None)], "Not answered.")
    seconds = (taken[0][0].at - case.rang.at).total_seconds()
    return _Judgement(
        "met" if seconds <= target else "missed",
        taken,
        f"In {seconds:.0f} s; the target is {target:.0f}.",
        by_then_holder=True,
    )


def _verify_location(case: Case) -> _Judgement | None:
    if not case.our(e.Taken) or case.our(e.HandedBack):
        return None
    last = case.passed_on.seq if case.passed_on else case.session.seq
    if confirmed := [
        each for each in case.every(e.LocationSet) if each[1].location.confirmed and each[0].seq <= last
    ]:
        return _Judgement("met", confirmed)
    # Nobody can verify a location with a caller who never answers.
    return None if _gave_up(case) else _Judgement("due", case.our(e.Taken), "It was never confirmed.")


def _five_ws(case: Case) -> _Judgement | None:
    session, profile = case.session, case.profile
    opened = [each for each in session.incidents_of(case.agency) if not each.linked]
    sends_help = any(each.type_code != profile.incidents.advised for each in opened)
    if not sends_help or _gave_up(case) or case.passed_on:
        return None
    # The verified location says where, and the type code says what.
    known = {*session.answers, "what", *(["where"] if session.verified else [])}
    unasked = [name for name in profile.checklist if name not in known and f"ask_{name}" not in session.said]
    asked = _sent(case, *(f"ask_{name}" for name in profile.checklist)) + case.our(e.AnswerRecorded)
    if not unasked:
        return _Judgement("met", asked)
    labels = ", ".join(profile.questions[name].label for name in unasked)
    return _Judgement("due", asked or case.our(e.IncidentOpened), f"Neither asked nor recorded: {labels}.")


def _document(case: Case) -> _Judgement | None:
    entered = case.our(e.IncidentOpened) + case.our(e.IncidentLinked)
    return _Judgement("met", entered) if entered else None


def _transfer(case: Case) -> _Judgement | None:
    session, started = case.session, case.our(e.TransferStarted)
    if case.passed_on or case.relayed_to:
        return _Judgement("met", started)
    area = session.verified_area
    if not (area and session.agency == case.agency and case.profile.agency_named(case.agency).jurisdictions):
        return None
    if case.profile.agency_for(area) in session.offered_to:
        return None  # it is ours, or theirs has had the offer
    return _Judgement("due", case.our(e.LocationSet)[-1:], f"It is in {area}, and was not transferred there.")


def _nonresponse(case: Case) -> _Judgement | None:
    if sent := _sent(case, "nonresponse"):
        return _Judgement("met", sent)
    quiet = [each for each in case.our(e.CallerFellQuiet) if each[0].seq > case.session.last_text_seq]
    if not quiet or case.session.silent or case.passed_on:
        return None
    return _Judgement("due", quiet, "The caller stopped answering, and the message was not sent.")


def _language(case: Case) -> _Judgement | None:
    if not case.session.foreign_language or not (chosen := case.our(e.LanguageSet)):
        return None
    return _Judgement("met", chosen, case.profile.language_named(case.session.foreign_language).name)


def _slang(case: Case) -> _Judgement | None:
    typed = [each for each in case.our(e.ReplyQueued) if not (each[1].wording or each[1].automatic)]
    return _Judgement("met", typed) if typed and not _departed(case, "slang") else None


def _plain_language(case: Case) -> _Judgement | None:
    texts = [
        each
        for each in case.our(e.TextReceived)
        if each[0].state is not State.CLOSING and any(short.is_slang for short in each[1].abbreviations)
    ]
    # One more buzz is not worth it for a caller who is hiding.
    if not texts or case.session.silent:
        return None
    if sent := [each for each in case.every(e.ReplyQueued) if each[1].wording == "plain_language"]:
        return _Judgement("met", sent)
    return _Judgement("due", texts, "The caller abbreviated, and was not asked for plain language.")


def _media(case: Case) -> _Judgement | None:
    refusals = _sent(case, "media_refused")
    if not refusals:
        return None
    held = {event.message for _, event in case.every(e.ReplyHeld)}
    if any(not event.held and event.message not in held for _, event in refusals):
        return _Judgement("met", refusals)
    return _Judgement("departed", refusals, "Held back, since the session was silent.")


def _delivery(case: Case) -> _Judgement | None:
    alarms = _alarms(case, Alarm.NOT_DELIVERED)
    if alarms and Alarm.NOT_DELIVERED in case.session.alarms:
        return _Judgement("due", alarms, "An undelivered message was neither sent again nor dismissed.")
    return _Judgement("met", alarms) if alarms else None


def _close(case: Case) -> _Judgement | None:
    closed = case.our(e.SessionEnded) and not (_departed(case, "not_closed") or case.our(e.HandedBack))
    return _Judgement("met", _sent(case, "closing")[-1:]) if closed else None


def _end(case: Case) -> _Judgement | None:
    return _Judgement("met", case.our(e.SessionEnded)) if case.our(e.SessionEnded) else None


# By the profile's name for each rule. A judge answers None where its clause did not apply.
CLAUSES: dict[str, tuple[str, Callable[[Case], _Judgement | None]]] = {
    "log_on": ("Someone was logged on", _log_on),
    "relief": ("The session was never left unattended", _relief),
    "briefing": ("The relief was briefed", _briefing),
    "answer": ("Answered in time", _answer),
    "verify_location": ("The location was verified", _verify_location),
    "five_ws": ("The five Ws were asked", _five_ws),
    "document": ("Entered in CAD", _document),
    "how_received": ("How received is X", _document),
    "transfer": ("Passed to the right agency", _transfer),
    "nonresponse": ("The nonresponse message was sent", _nonresponse),
    "language": ("The caller's language was selected", _language),
    "slang": ("The dispatcher wrote plainly", _slang),
    "plain_language": ("Plain language was asked for", _plain_language),
    "media": ("Media was refused", _media),
    "delivery": ("Undelivered messages were dealt with", _delivery),
    "close": ("The closing message was sent", _close),
    "end": ("A dispatcher ended it", _end),
}


def _steps(case: Case) -> Iterator[Finding]:
    recorded = {event.step: (record, event) for record, event in case.every(e.StepRecorded)}
    fell_due = {event.step for _, event in case.every(e.StepFellDue)}
    for added, event in case.every(e.StepAdded):
        step = event.step
        if step.agency != case.agency:
            continue
        title = in_words(step.name)
        if step.id in recorded:
            done = recorded[step.id][1]
            verdict: Verdict = "departed" if "why" in done.fields else "met"
            yield _finding(case, step.rule, title, _Judgement(verdict, [recorded[step.id]], done.summary))
            continue
        overtaken = (step.lapses == "on_caller_text" and case.session.last_text_seq > added.seq) or (
            step.origin == "transfer_returned"
            and any(each.seq > added.seq for each, _ in case.every(e.TransferStarted))
        )
        if not overtaken and (step.not_before is None or step.id in fell_due):
            yield _finding(case, step.rule, title, _Judgement("due", [(added, None)], "It was not recorded."))


def _departures(case: Case) -> Iterator[Finding]:
    for record, event in case.our(e.Departed):
        title = in_words(event.code)
        yield _finding(case, event.rule, title, _Judgement("departed", [(record, None)], event.reason))


def _alarms(case: Case, alarm: Alarm) -> list[tuple[e.Record, e.AlarmRaised]]:
    return [each for each in case.our(e.AlarmRaised) if each[1].alarm is alarm]


def _sent(case: Case, *wordings: str) -> list[tuple[e.Record, e.ReplyQueued]]:
    return [each for each in case.our(e.ReplyQueued) if each[1].wording in wordings]


def _departed(case: Case, code: str) -> bool:
    return any(event.code == code for _, event in case.our(e.Departed))


def _gave_up(case: Case) -> bool:
    """The caller has stopped answering, and has had the nonresponse message or must not be sent it."""
    told = [record for record, _ in _sent(case, "nonresponse")]
    spared = [record for record, _ in case.our(e.CallerFellQuiet) if case.session.silent]
    return any(record.seq > case.session.last_text_seq for record in told + spared)
