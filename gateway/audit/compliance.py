"""The compliance card: each clause that applied to a session, judged from its events alone."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, NamedTuple

from gateway.audit.agency_record import AgencyRecord
from gateway.directive import events as e
from gateway.directive.session import Alarm
from gateway.directive.states import State
from gateway.util.model import Model
from gateway.util.text import in_words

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


class _Judgment(NamedTuple):
    verdict: Verdict
    evidence: Iterable[tuple[e.Record, Any]]
    detail: str = ""
    by_then_holder: bool = False  # a lapse is otherwise the last holder's, who could have mended it


def card(audited: AgencyRecord) -> list[Finding]:
    departures = list(_departures(audited))
    clauses = [
        _finding(audited, audited.profile.cite(name), title, judgment)
        for name, (title, judge) in CLAUSES.items()
        if (judgment := judge(audited))
    ]
    return sorted([*clauses, *_steps(audited), *departures], key=lambda finding: finding.rule)


def _finding(audited: AgencyRecord, rule: str, title: str, judgment: _Judgment) -> Finding:
    verdict = "missed" if judgment.verdict == "due" and audited.is_over else judgment.verdict
    evidence = tuple(record.seq for record, _ in judgment.evidence)
    then = evidence and (judgment.by_then_holder or judgment.verdict in ("met", "departed"))
    dispatcher = audited.holder(evidence[-1]) if then else audited.holder()
    return Finding(
        rule=rule,
        title=title,
        verdict=verdict,
        detail=judgment.detail,
        dispatcher=dispatcher,
        evidence=evidence,
    )


def _log_on(audited: AgencyRecord) -> _Judgment | None:
    if alarms := _alarms(audited, Alarm.NOBODY_ON):
        return _Judgment("missed", alarms[:1], "The text waited with nobody logged on.", by_then_holder=True)
    answered = [each for each in audited.our(e.Taken) if each[1].how == "answered"]
    return _Judgment("met", answered) if answered else None


def _relief(audited: AgencyRecord) -> _Judgment | None:
    if alarms := _alarms(audited, Alarm.DISPATCHER_GONE):
        return _Judgment(
            "missed", alarms, "Its dispatcher left the desk, and no relief had it.", by_then_holder=True
        )
    return None


def _briefing(audited: AgencyRecord) -> _Judgment | None:
    offers = audited.our(e.HandoverOffered)
    if not offers:
        return None
    taken = [each for each in audited.our(e.Taken) if each[0].seq > offers[-1][0].seq]
    return _Judgment("met", offers + taken) if taken else _Judgment("due", offers, "It was not acknowledged.")


def _answer(audited: AgencyRecord) -> _Judgment | None:
    taken, target = audited.our(e.Taken)[:1], audited.profile.timers.answer_target_seconds
    if not taken:
        # A transfer that was declined or taken back in good time is no fault.
        returned = [each.at for each, _ in audited.every(e.TransferReturned) if each.seq > audited.rang.seq]
        returned += [each.at for each, _ in audited.every(e.HandedBack) + audited.every(e.ReferralWithdrawn)]
        excused = (
            returned
            and (min(returned) - audited.rang.at).total_seconds() <= audited.profile.timers.transfer_seconds
        )
        return None if excused else _Judgment("due", [(audited.rang, None)], "Not answered.")
    seconds = (taken[0][0].at - audited.rang.at).total_seconds()
    return _Judgment(
        "met" if seconds <= target else "missed",
        taken,
        f"In {seconds:.0f} s; the target is {target:.0f}.",
        by_then_holder=True,
    )


def _verify_location(audited: AgencyRecord) -> _Judgment | None:
    if not audited.our(e.Taken) or audited.our(e.HandedBack):
        return None
    last = audited.passed_on.seq if audited.passed_on else audited.session.seq
    if confirmed := [
        each for each in audited.every(e.LocationSet) if each[1].location.confirmed and each[0].seq <= last
    ]:
        return _Judgment("met", confirmed)
    # Nobody can verify a location with a caller who never answers.
    return None if _gave_up(audited) else _Judgment("due", audited.our(e.Taken), "It was never confirmed.")


def _five_ws(audited: AgencyRecord) -> _Judgment | None:
    session, profile = audited.session, audited.profile
    opened = [each for each in session.incidents_of(audited.agency) if not each.linked]
    sends_help = any(each.type_code != profile.incidents.advised for each in opened)
    if not sends_help or _gave_up(audited) or audited.passed_on:
        return None
    # The verified location says where, and the type code says what.
    known = {*session.answers, "what", *(["where"] if session.verified else [])}
    unasked = [name for name in profile.checklist if name not in known and f"ask_{name}" not in session.said]
    asked = _sent(audited, *(f"ask_{name}" for name in profile.checklist)) + audited.our(e.AnswerRecorded)
    if not unasked:
        return _Judgment("met", asked)
    labels = ", ".join(profile.questions[name].label for name in unasked)
    return _Judgment("due", asked or audited.our(e.IncidentOpened), f"Neither asked nor recorded: {labels}.")


def _document(audited: AgencyRecord) -> _Judgment | None:
    entered = audited.our(e.IncidentOpened) + audited.our(e.IncidentLinked)
    return _Judgment("met", entered) if entered else None


def _transfer(audited: AgencyRecord) -> _Judgment | None:
    session, started = audited.session, audited.our(e.TransferStarted)
    if audited.passed_on or audited.relayed_to:
        return _Judgment("met", started)
    area = session.verified_area
    if not (
        area
        and session.agency == audited.agency
        and audited.profile.agency_named(audited.agency).jurisdictions
    ):
        return None
    if audited.profile.agency_for(area) in session.offered_to:
        return None  # it is ours, or theirs has had the offer
    return _Judgment(
        "due", audited.our(e.LocationSet)[-1:], f"It is in {area}, and was not transferred there."
    )


def _nonresponse(audited: AgencyRecord) -> _Judgment | None:
    if sent := _sent(audited, "nonresponse"):
        return _Judgment("met", sent)
    quiet = [each for each in audited.our(e.CallerFellQuiet) if each[0].seq > audited.session.last_text_seq]
    if not quiet or audited.session.silent or audited.passed_on:
        return None
    return _Judgment("due", quiet, "The caller stopped answering, and the message was not sent.")


def _language(audited: AgencyRecord) -> _Judgment | None:
    if not audited.session.foreign_language or not (chosen := audited.our(e.LanguageSet)):
        return None
    return _Judgment("met", chosen, audited.profile.language_named(audited.session.foreign_language).name)


def _slang(audited: AgencyRecord) -> _Judgment | None:
    typed = [each for each in audited.our(e.ReplyQueued) if not (each[1].wording or each[1].automatic)]
    return _Judgment("met", typed) if typed and not _departed(audited, "slang") else None


def _plain_language(audited: AgencyRecord) -> _Judgment | None:
    texts = [
        each
        for each in audited.our(e.TextReceived)
        if each[0].state is not State.CLOSING and any(short.is_slang for short in each[1].abbreviations)
    ]
    # One more buzz is not worth it for a caller who is hiding.
    if not texts or audited.session.silent:
        return None
    if sent := [each for each in audited.every(e.ReplyQueued) if each[1].wording == "plain_language"]:
        return _Judgment("met", sent)
    return _Judgment("due", texts, "The caller abbreviated, and was not asked for plain language.")


def _media(audited: AgencyRecord) -> _Judgment | None:
    refusals = _sent(audited, "media_refused")
    if not refusals:
        return None
    held = {event.message for _, event in audited.every(e.ReplyHeld)}
    if any(not event.held and event.message not in held for _, event in refusals):
        return _Judgment("met", refusals)
    return _Judgment("departed", refusals, "Held back, since the session was silent.")


def _delivery(audited: AgencyRecord) -> _Judgment | None:
    alarms = _alarms(audited, Alarm.NOT_DELIVERED)
    if alarms and Alarm.NOT_DELIVERED in audited.session.alarms:
        return _Judgment("due", alarms, "An undelivered message was neither sent again nor dismissed.")
    return _Judgment("met", alarms) if alarms else None


def _close(audited: AgencyRecord) -> _Judgment | None:
    closed = audited.our(e.SessionEnded) and not (
        _departed(audited, "not_closed") or audited.our(e.HandedBack)
    )
    return _Judgment("met", _sent(audited, "closing")[-1:]) if closed else None


def _end(audited: AgencyRecord) -> _Judgment | None:
    return _Judgment("met", audited.our(e.SessionEnded)) if audited.our(e.SessionEnded) else None


# By the profile's name for each rule. A judge answers None where its clause did not apply.
CLAUSES: dict[str, tuple[str, Callable[[AgencyRecord], _Judgment | None]]] = {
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


def _steps(audited: AgencyRecord) -> Iterator[Finding]:
    recorded = {event.step: (record, event) for record, event in audited.every(e.StepRecorded)}
    fell_due = {event.step for _, event in audited.every(e.StepFellDue)}
    for added, event in audited.every(e.StepAdded):
        step = event.step
        if step.agency != audited.agency:
            continue
        title = in_words(step.name)
        if step.id in recorded:
            done = recorded[step.id][1]
            verdict: Verdict = "departed" if "why" in done.fields else "met"
            yield _finding(audited, step.rule, title, _Judgment(verdict, [recorded[step.id]], done.summary))
            continue
        overtaken = (step.lapses == "on_caller_text" and audited.session.last_text_seq > added.seq) or (
            step.origin == "transfer_returned"
            and any(each.seq > added.seq for each, _ in audited.every(e.TransferStarted))
        )
        if not overtaken and (step.not_before is None or step.id in fell_due):
            yield _finding(
                audited, step.rule, title, _Judgment("due", [(added, None)], "It was not recorded.")
            )


def _departures(audited: AgencyRecord) -> Iterator[Finding]:
    for record, event in audited.our(e.Departed):
        title = in_words(event.code)
        yield _finding(audited, event.rule, title, _Judgment("departed", [(record, None)], event.reason))


def _alarms(audited: AgencyRecord, alarm: Alarm) -> list[tuple[e.Record, e.AlarmRaised]]:
    return [each for each in audited.our(e.AlarmRaised) if each[1].alarm is alarm]


def _sent(audited: AgencyRecord, *wordings: str) -> list[tuple[e.Record, e.ReplyQueued]]:
    return [each for each in audited.our(e.ReplyQueued) if each[1].wording in wordings]


def _departed(audited: AgencyRecord, code: str) -> bool:
    return any(event.code == code for _, event in audited.our(e.Departed))


def _gave_up(audited: AgencyRecord) -> bool:
    """The caller has stopped answering, and has had the nonresponse message or must not be sent it."""
    told = [record for record, _ in _sent(audited, "nonresponse")]
    spared = [record for record, _ in audited.our(e.CallerFellQuiet) if audited.session.silent]
    return any(record.seq > audited.session.last_text_seq for record in told + spared)
