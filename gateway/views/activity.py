"""Describes each session event that is not a message as one line of text."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from gateway.directive import events as e
from gateway.directive.rules.transfers import RETURN_PHRASES
from gateway.directive.session import Alarm
from gateway.profile.model import Profile
from gateway.profile.policy import DEFAULT_HOW_RECEIVED
from gateway.util import phones
from gateway.util.model import Model
from gateway.util.text import in_words

ALARMS = {
    Alarm.NOBODY_ON: "Nobody is logged on to the desk",
    Alarm.UNANSWERED: "Nobody has answered",
    Alarm.DISPATCHER_GONE: "The session's dispatcher is no longer on the desk",
    Alarm.TRANSFER_UNANSWERED: "The transfer is unanswered",
    Alarm.TRANSFER_DECLINED: "The transfer was declined",
    Alarm.PEER_LOST: "The other agency did not answer, so the session was returned",
    Alarm.NOT_DELIVERED: "A message may not have reached the caller",
    Alarm.NO_FIRST_REPLY: "The call was answered, but the caller has been sent nothing",
    Alarm.TEXT_UNREAD: "A text from the caller has not been read",
    Alarm.STEP_OVERDUE: "An urgent step has not been recorded",
    Alarm.LINK_LOST: "Replies can't reach the caller",
}
_GPS_FAILURES = {
    "denied": "The GPS link was opened, but the phone refused to share its location",
    "no_fix": "The GPS link was opened, but the phone is not giving a position",
}
_TAKEN = {
    "answered": "Answered",
    "transfer": "Accepted the transfer",
    "relief": "Acknowledged the briefing and took the session",
    "unattended": "Took the unattended session",
    "takeover": "Took over the session",
}


class Activity(Model):
    seq: int
    at: datetime
    by: str
    type: str
    text: str


def activity(records: Iterable[e.Record], profile: Profile) -> list[Activity]:
    return [
        Activity(seq=record.seq, at=record.at, by=record.actor.name, type=record.event.type, text=text)
        for record in records
        if not _is_implied(record) and (text := _describe(record.event, profile))
    ]


def _is_implied(record: e.Record) -> bool:
    event = record.event
    return isinstance(event, e.LanguageSet) and event.language == "en" and record.actor.role == "system"


def _describe(event: e.Event, profile: Profile) -> str | None:  # noqa: C901 - one case per event type
    match event:
        case e.Taken():
            return _TAKEN[event.how]
        case e.Requeued():
            return f"Returned to the queue, because the {event.removed} desk was removed from the profile"
        case e.TimersRestarted():
            return "The server's clock was set back"
        case e.Noted():
            return event.text
        case e.HandoverOffered():
            return f"Briefing for {event.to}: {event.briefing}"
        case e.Marked():
            named = ("silent", event.silent), ("no text", event.no_text), ("no call", event.no_call)
            marks = [name for name, on in named if on]
            return f"Marked {' and '.join(marks)}" if marks else "Cleared the marks"
        case e.LanguageSet():
            return f"Language: {profile.language_named(event.language).name}"
        case e.LocationSet(location=location):
            return f"Location {'confirmed' if location.confirmed else 'noted'}: {location.text}"
        case e.LocationDisputed():
            return f"The caller seems to say that {event.text} is wrong"
        case e.CarriedOver():
            return "Carried over the caller's last session"
        case e.Regrouped():
            return "Grouped with other reports of the event" if event.with_session else "Split from its group"
        case e.LinkChanged(link=link):
            return link.reason or ("The provider connected a call" if event.new else "The link is up")
        case e.PositionShared():
            return f"The phone's GPS puts it at {event.position}"
        case e.GpsFailed():
            return _GPS_FAILURES[event.cause]
        case e.RebidRequested():
            return "Asked for the phone's location again"
        case e.NumberLookedUp():
            return event.trouble or f"The location service puts the phone at {event.location}"
        case e.IncidentOpened(incident=incident):
            # Transcripts have always left out the default code, and those already exported must still match.
            code = incident.how_received
            received = "" if code == DEFAULT_HOW_RECEIVED else f", with how received {code}"
            return f"Opened the {incident.type_code} incident{received}"
        case e.IncidentLinked(incident=incident):
            return f"Linked to incident {incident.number or incident.type_code}"
        case e.IncidentChanged(incident=incident):
            return f"{'Cancelled' if incident.cancelled else 'Updated'} the {incident.type_code} incident"
        case e.CadAnswered(incident=incident):
            progress = f": {in_words(incident.progress).lower()}" if incident.progress else ""
            status = f"CAD has the {incident.type_code} as {incident.number or 'queued'}{progress}"
            return incident.trouble or status
        case e.EnteredByHand(incident=incident):
            return f"Entered the {incident.type_code} in CAD by hand, as {incident.number}"
        case e.AnswerRecorded():
            question = profile.questions.get(event.question)
            return f"{question.label if question else event.question}: {event.text}"
        case e.StepRecorded():
            return f"{in_words(event.name)} ({event.rule}): {event.summary}"
        case e.CallRecorded():
            return f"Voice call with the caller: {event.notes}"
        case e.CallbackRequested():
            return f"Asked for a callback, from {phones.spoken(event.phone)}"
        case e.CallbackPlaced():
            return event.trouble or "Calling the dispatcher's phone for the callback"
        case e.MediaCopyRequested():
            return "Recorded a request for a copy of the media"  # the notes may contain the media's URL
        case e.TransferStarted():
            verb = "Relaying by voice" if event.route == "voice" else "Offered"
            verb = "Asked the provider to transfer the call" if event.route == "link" else verb
            return f"{verb} to {profile.agency_named(event.to).name}"
        case e.TransferReturned():
            reason = f": {event.reason}" if event.reason else ""
            return f"Transfer to {profile.agency_named(event.to).name} {RETURN_PHRASES[event.how]}{reason}"
        case e.PeerAccepted():
            return _TAKEN["transfer"]
        case e.PeerTried():
            return event.trouble or "The other agency's gateway is answering again"
        case e.Referred():
            return " ".join(_describe_referral(event)) or None
        case e.ReferralWithdrawn():
            return "The agency that transferred this session has taken it back"
        case e.HandedBack():
            return f"Handed the session back{f': {event.reason}' if event.reason else ''}"
        case e.AlarmRaised():
            return ALARMS[event.alarm]
        case e.AlarmsAcknowledged():
            return "Acknowledged the alarm"
        case e.Departed():
            return f"Departed from {event.rule}: {event.reason}"
        case e.SessionEnded():
            return "Ended the session"
    return None


def _describe_referral(event: e.Referred) -> Iterator[str]:
    if event.first:
        yield f"Transferred here by {event.referral.agency}."
    if location := event.location:
        yield f"Their {'verified' if location.confirmed else 'unverified'} location: {location.text}."
    if event.omitted:
        yield f"{event.omitted} messages were left out for length. Ask that agency for them."
