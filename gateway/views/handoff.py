"""Builds the handoff that describes a session to a peer gateway."""

from collections.abc import Sequence

from gateway.directive.events import LocationSet, Record
from gateway.directive.inputs import EarlierMessage, Handoff
from gateway.directive.session import Session
from gateway.profile.model import Profile
from gateway.views.conversation import Message, conversation

# Measured as JSON. This leaves the rest of a request's 256 KiB limit for the other fields.
_MAX_TRANSCRIPT_BYTES = 160_000
_MAX_MESSAGE_CHARS = 10_000


def handoff(
    session: Session, records: Sequence[Record], seqs: range, profile: Profile, own_url: str
) -> Handoff:
    """The handoff for the events whose seq is in `seqs`."""
    agency = profile.agency_named(session.agency).name
    messages = [
        _as_earlier_message(each, agency)
        for each in conversation(records)
        if each.seq in seqs and not each.held
    ]
    transcript = _trim_to_fit(messages)
    moved = any(isinstance(each.event, LocationSet) and each.seq in seqs for each in records)
    return Handoff(
        agency=agency,
        via=(*(session.referral.via if session.referral else ()), own_url),
        seq=seqs[-1],
        transcript=transcript,
        omitted=len(messages) - len(transcript),
        location=session.location if moved else None,
        language=session.language,
        silent=session.silent,
        no_call=session.no_call,
        no_text=session.no_text,
        answers=session.answers,
    )


def _as_earlier_message(message: Message, agency: str) -> EarlierMessage:
    return EarlierMessage(
        direction=message.direction,
        text=message.text[:_MAX_MESSAGE_CHARS],
        at=message.sent_at or message.at,
        by=message.by if message.direction == "in" else f"{message.by}, {agency}",
        attachments=message.attachments,
        english=message.translation and message.translation.english,
        status=None if message.status in ("received", "queued") else message.status,
    )


def _trim_to_fit(messages: Sequence[EarlierMessage]) -> tuple[EarlierMessage, ...]:
    """Drops messages from the middle, since the first say what happened and the last what is happening."""
    kept, bytes_left = set(), _MAX_TRANSCRIPT_BYTES
    for at in sorted(range(len(messages)), key=lambda at: min(at, len(messages) - 1 - at)):
        bytes_left -= len(messages[at].model_dump_json().encode())
        if bytes_left < 0:
            break
        kept.add(at)
    return tuple(message for at, message in enumerate(messages) if at in kept)
