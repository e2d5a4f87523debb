"""A session as a peer gateway is given it."""

from collections.abc import Sequence

from gateway.directive.events import LocationSet, Record
from gateway.directive.inputs import EarlierMessage, Handoff
from gateway.directive.session import Session
from gateway.profile.model import Profile
from gateway.views.conversation import Message, conversation

# In bytes of JSON, leaving the rest of a request's 256 KiB for the other fields.
_ROOM = 160_000
_LONGEST_MESSAGE = 10_000


def handoff(
    session: Session, records: Sequence[Record], seqs: range, profile: Profile, own_url: str
) -> Handoff:
    """What happened at `seqs`."""
    agency = profile.agency_named(session.agency).name
    messages = [
        _earlier(each, agency) for each in conversation(records) if each.seq in seqs and not each.held
    ]
    transcript = _fitted(messages)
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
        answers=session.answers,
    )


def _earlier(message: Message, agency: str) -> EarlierMessage:
    return EarlierMessage(
        direction=message.direction,
        text=message.text[:_LONGEST_MESSAGE],
        at=message.sent_at or message.at,
        by=message.by if message.direction == "in" else f"{message.by}, {agency}",
        attachments=message.attachments,
        english=message.translation and message.translation.english,
        status=None if message.status in ("received", "queued") else message.status,
    )


def _fitted(messages: Sequence[EarlierMessage]) -> tuple[EarlierMessage, ...]:
    """Drops from the middle, since the first words say what happened and the last what is happening."""
    kept, room = set(), _ROOM
    for at in sorted(range(len(messages)), key=lambda at: min(at, len(messages) - 1 - at)):
        room -= len(messages[at].model_dump_json().encode())
        if room < 0:
            break
        kept.add(at)
    return tuple(message for at, message in enumerate(messages) if at in kept)
