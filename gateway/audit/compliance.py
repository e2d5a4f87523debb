"""Builds the compliance card: a verdict on each clause that applied to a session, from its events alone."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, NamedTuple

from gateway.audit.agency_record import AgencyRecord
from gateway.directive import events as e
from gateway.directive.session import Alarm
from gateway.directive.states import State
from gateway.util.model import Model
from gateway.util.text import in_words

# From best to worst. `due` becomes `missed` if the session ends with no further action.
Verdict = Literal["met", "due", "departed", "missed"]
VERDICTS: tuple[Verdict, ...] = ("met", "due", "departed", "missed")


class Finding(Model):
    rule: str
    title: str
    verdict: Verdict
    detail: str
    dispatcher: str | None  # the dispatcher responsible
    evidence: tuple[int, ...]  # the events' seqs


class _Judgment(NamedTuple):
    verdict: Verdict
    evidence: Iterable[tuple[e.Record, Any]]
    detail: str = ""
    blame_at_event: bool = False  # blame whoever had the session then, not its last dispatcher


def card(audited: AgencyRecord) -> list[Finding]:
    departures = list(_departures(audited))
    clauses = [
        _finding(audited, audited.profile.cite(name), title, judgment)
        for name, (title, check) in CLAUSES.items()
        if (judgment := check(audited))
    ]
    return sorted([*clauses, *_steps(audited), *departures], key=lambda finding: finding.rule)


def _finding(audited: AgencyRecord, rule: str, title: str, judgment: _Judgment) -> Finding:
    verdict = "missed" if judgment.verdict == "due" and audited.is_over else judgment.verdict
    evidence = tuple(record.seq for record, _ in judgment.evidence)
    then = evidence and (judgment.blame_at_event or judgment.verdict in ("met", "departed"))
    dispatcher = audited.dispatcher_at(evidence[-1]) if then else audited.dispatcher_at()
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
        return _Judgment("missed", alarms[:1], "The text waited with nobody logged on.", blame_at_event=True)
    answered = [each for each in audited.own_events(e.Taken) if each[1].how == "answered"]
    return _Judgment("met", answered) if answered else None


def _relief(audited: AgencyRecord) -> _Judgment | None:
    if alarms := _alarms(audited, Alarm.DISPATCHER_GONE):
        return _Judgment(
            "missed",
            alarms,
            "The dispatcher left the desk, and no relief took the session.",
            blame_at_event=True,
        )
    return None


def _briefing(audited: AgencyRecord) -> _Judgment | None:
    offers = audited.own_events(e.HandoverOffered)
    if not offers:
        return None
    taken = [each for each in audited.own_events(e.Taken) if each[0].seq > offers[-1][0].seq]
    return (
        _Judgment("met", offers + taken)
        if taken
        else _Judgment("due", offers, "The briefing was not acknowledged.")
    )


def _answer(audited: AgencyRecord) -> _Judgment | None:
    taken, target = audited.own_events(e.Taken)[:1], audited.profile.timers.answer_target_seconds
    if not taken:
        # A transfer that was declined or taken back before its timeout does not count as unanswered.
        returned = [
            each.at
            for each, _ in audited.all_events(e.TransferReturned)
            if each.seq > audited.first_alert.seq
        ]
        returned += [
            each.at for each, _ in audited.all_events(e.HandedBack) + audited.all_events(e.ReferralWithdrawn)
        ]
        excused = (
            returned
            and (min(returned) - audited.first_alert.at).total_seconds()
            <= audited.profile.timers.transfer_seconds
        )
        return None if excused else _Judgment("due", [(audited.first_alert, None)], "Not answered.")
    seconds = (taken[0][0].at - audited.first_alert.at).total_seconds()
    return _Judgment(
        "met" if seconds <= target else "missed",
        taken,
        f"In {seconds:.0f} s; the target is {target:.0f} s.",
        blame_at_event=True,
    )


def _verify_location(audited: AgencyRecord) -> _Judgment | None:
    if not audited.own_events(e.Taken) or audited.own_events(e.HandedBack):
        return None
    last = audited.transferred_out.seq if audited.transferred_out else audited.session.seq
    if confirmed := [
        each
        for each in audited.all_events(e.LocationSet)
        if each[1].location.confirmed and each[0].seq <= last
    ]:
        return _Judgment("met", confirmed)
    # Nobody can verify a location with a caller who never answers.
    return (
        None
        if _caller_unreachable(audited)
        else _Judgment("due", audited.own_events(e.Taken), "The location was never confirmed.")
    )


def _five_ws(audited: AgencyRecord) -> _Judgment | None:
    session, profile = audited.session, audited.profile
    opened = [each for each in session.incidents_of(audited.agency) if not each.linked]
    sends_help = any(each.type_code != profile.incidents.advised for each in opened)
    if not sends_help or _caller_unreachable(audited) or audited.transferred_out:
        return None
    # A verified location answers "where", and the type code answers "what".
    known = {*session.answers, "what", *(["where"] if session.verified else [])}
    unasked = [name for name in profile.checklist if name not in known and f"ask_{name}" not in session.said]
    asked = _sent(audited, *(f"ask_{name}" for name in profile.checklist)) + audited.own_events(
        e.AnswerRecorded
    )
    if not unasked:
        return _Judgment("met", asked)
    labels = ", ".join(profile.questions[name].label for name in unasked)
    return _Judgment(
        "due", asked or audited.own_events(e.IncidentOpened), f"Neither asked nor recorded: {labels}."
    )


def _document(audited: AgencyRecord) -> _Judgment | None:
    entered = audited.own_events(e.IncidentOpened) + audited.own_events(e.IncidentLinked)
    return _Judgment("met", entered) if entered else None


def _transfer(audited: AgencyRecord) -> _Judgment | None:
    session, started = audited.session, audited.own_events(e.TransferStarted)
    if audited.transferred_out or audited.relayed_to:
        return _Judgment("met", started)
    area = session.location.jurisdiction if session.location and session.verified else None
    if not (
        area
        and session.agency == audited.agency
        and audited.profile.agency_named(audited.agency).jurisdictions
    ):
        return None
    if audited.profile.agency_for(area) in session.offered_to:
        return None  # the area is this agency's, or the agency that serves it was offered the session
    return _Judgment(
        "due",
        audited.own_events(e.LocationSet)[-1:],
        f"The location is in {area}, and the session was not transferred there.",
    )


def _nonresponse(audited: AgencyRecord) -> _Judgment | None:
    if sent := _sent(audited, "nonresponse"):
        return _Judgment("met", sent)
    quiet = [
        each for each in audited.own_events(e.CallerFellQuiet) if each[0].seq > audited.session.last_text_seq
    ]
    if not quiet or audited.session.silent or audited.transferred_out:
        return None
    return _Judgment("due", quiet, "The caller stopped answering, and the message was not sent.")


def _language(audited: AgencyRecord) -> _Judgment | None:
    if not audited.session.foreign_language or not (chosen := audited.own_events(e.LanguageSet)):
        return None
    return _Judgment("met", chosen, audited.profile.language_named(audited.session.foreign_language).name)


def _slang(audited: AgencyRecord) -> _Judgment | None:
    typed = [each for each in audited.own_events(e.ReplyQueued) if not (each[1].wording or each[1].automatic)]
    return _Judgment("met", typed) if typed and not _departed(audited, "slang") else None


def _plain_language(audited: AgencyRecord) -> _Judgment | None:
    texts = [
        each
        for each in audited.own_events(e.TextReceived)
        if each[0].state is not State.CLOSING and any(short.is_slang for short in each[1].abbreviations)
    ]
    # The request is not worth making a hiding caller's phone buzz again.
    if not texts or audited.session.silent:
        return None
    if sent := [each for each in audited.all_events(e.ReplyQueued) if each[1].wording == "plain_language"]:
        return _Judgment("met", sent)
    return _Judgment("due", texts, "The caller used abbreviations and was not asked for plain language.")


def _media(audited: AgencyRecord) -> _Judgment | None:
    refusals = _sent(audited, "media_refused", "media_refused_no_call")
    if not refusals:
        return None
    held = {event.message for _, event in audited.all_events(e.ReplyHeld)}
    if any(not event.held and event.message not in held for _, event in refusals):
        return _Judgment("met", refusals)
    return _Judgment("departed", refusals, "The message was held because the session was silent.")


def _delivery(audited: AgencyRecord) -> _Judgment | None:
    alarms = _alarms(audited, Alarm.NOT_DELIVERED)
    if alarms and Alarm.NOT_DELIVERED in audited.session.alarms:
        return _Judgment("due", alarms, "An undelivered message was neither resent nor dismissed.")
    return _Judgment("met", alarms) if alarms else None


def _close(audited: AgencyRecord) -> _Judgment | None:
    closed = audited.own_events(e.SessionEnded) and not (
        _departed(audited, "not_closed") or audited.own_events(e.HandedBack)
    )
    return _Judgment("met", _sent(audited, "closing")[-1:]) if closed else None


def _end(audited: AgencyRecord) -> _Judgment | None:
    return (
        _Judgment("met", audited.own_events(e.SessionEnded)) if audited.own_events(e.SessionEnded) else None
    )


# Keyed by the profile's name for each rule. A check returns None if its clause did not apply.
CLAUSES: dict[str, tuple[str, Callable[[AgencyRecord], _Judgment | None]]] = {
    "log_on": ("Someone was logged on", _log_on),
    "relief": ("The session was never left unattended", _relief),
    "briefing": ("The relief was briefed", _briefing),
    "answer": ("Answered in time", _answer),
    "verify_location": ("The location was verified", _verify_location),
    "five_ws": ("The five Ws were asked", _five_ws),
    "document": ("Entered in CAD", _document),
    "how_received": ("How received is X", _document),
    "transfer": ("Transferred to the right agency", _transfer),
    "nonresponse": ("The nonresponse message was sent", _nonresponse),
    "language": ("The caller's language was selected", _language),
    "slang": ("The dispatcher used plain language", _slang),
    "plain_language": ("The caller was asked to use plain language", _plain_language),
    "media": ("Media was refused", _media),
    "delivery": ("Undelivered messages were handled", _delivery),
    "close": ("The closing message was sent", _close),
    "end": ("A dispatcher ended the session", _end),
}


def _steps(audited: AgencyRecord) -> Iterator[Finding]:
    recorded = {event.step: (record, event) for record, event in audited.all_events(e.StepRecorded)}
    fell_due = {event.step for _, event in audited.all_events(e.StepFellDue)}
    for added, event in audited.all_events(e.StepAdded):
        step = event.step
        if step.agency != audited.agency:
            continue
        title = in_words(step.name)
        if step.id in recorded:
            done = recorded[step.id][1]
            verdict: Verdict = "departed" if "why" in done.fields else "met"
            yield _finding(audited, step.rule, title, _Judgment(verdict, [recorded[step.id]], done.summary))
            continue
        superseded = (step.lapses == "on_caller_text" and audited.session.last_text_seq > added.seq) or (
            step.origin == "transfer_returned"
            and any(each.seq > added.seq for each, _ in audited.all_events(e.TransferStarted))
        )
        if not superseded and (step.not_before is None or step.id in fell_due):
            yield _finding(
                audited, step.rule, title, _Judgment("due", [(added, None)], "The step was not recorded.")
            )


def _departures(audited: AgencyRecord) -> Iterator[Finding]:
    for record, event in audited.own_events(e.Departed):
        title = in_words(event.code)
        yield _finding(audited, event.rule, title, _Judgment("departed", [(record, None)], event.reason))


def _alarms(audited: AgencyRecord, alarm: Alarm) -> list[tuple[e.Record, e.AlarmRaised]]:
    return [each for each in audited.own_events(e.AlarmRaised) if each[1].alarm is alarm]


def _sent(audited: AgencyRecord, *wordings: str) -> list[tuple[e.Record, e.ReplyQueued]]:
    return [each for each in audited.own_events(e.ReplyQueued) if each[1].wording in wordings]


def _departed(audited: AgencyRecord, code: str) -> bool:
    return any(event.code == code for _, event in audited.own_events(e.Departed))


def _caller_unreachable(audited: AgencyRecord) -> bool:
    """Whether the caller stopped responding, and either got the nonresponse message or is marked silent."""
    told = [record for record, _ in _sent(audited, "nonresponse")]
    spared = [record for record, _ in audited.own_events(e.CallerFellQuiet) if audited.session.silent]
    return any(record.seq > audited.session.last_text_seq for record in told + spared)
