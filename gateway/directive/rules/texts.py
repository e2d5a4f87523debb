"""A caller's text. It is legal in every open state, whatever it holds."""

from datetime import timedelta

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.reports import CallerText, Study
from gateway.directive.rules.ending import check_seen
from gateway.directive.rules.language import follow_evidence
from gateway.directive.rules.marks import heed
from gateway.directive.session import Session
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn
from gateway.reading.reactions import reaction_to
from gateway.reading.reader import reader_for

# Twice what a carrier delivers. This reading holds up every other caller's commit.
_LONGEST_READ = 2 * c.LONGEST_TEXT


def receive(turn: Turn, text: CallerText) -> None:
    turn.pull(Trigger.CALLER_TEXT)
    reader, reaction = reader_for(turn.profile), _reaction(turn.session, text)
    own_words = "" if reaction else text.text[:_LONGEST_READ]
    cues = reader.cues.find(own_words)
    turn.record(
        e.TextReceived(
            message=turn.next_id("m"),
            received=_with_media_reminder(turn, text),
            follows=_first_part(turn.session, text),
            reaction=reaction,
            cues=tuple(cues),
            abbreviations=tuple(reader.abbreviations.find(own_words)),
        )
    )
    heed(turn, cues)
    if text.attachments and not _in_media_burst(turn):
        turn.say("media_refused", automatic=True)


def note_study(turn: Turn, study: Study) -> None:
    session = turn.session
    if session.is_open and study.after == session.studied_seq:
        places = None if study.places == session.places else study.places
        turn.record(
            e.TextsStudied(through=study.through, places=places, language_evidence=study.language_evidence)
        )
        follow_evidence(turn)


def mark_read(turn: Turn, command: c.MarkRead) -> None:
    turn.pull_for_dispatcher(Trigger.WORK)
    check_seen(turn, command.seen)
    if turn.session.read_seq < min(command.seen, turn.session.last_text_seq):
        turn.record(e.TextsRead(seen=command.seen))


def request_media_copy(turn: Turn, command: c.RequestMediaCopy) -> None:
    turn.record(e.MediaCopyRequested(notes=command.notes))


def _in_media_burst(turn: Turn) -> bool:
    last = turn.session.media_refused_at
    return last is not None and turn.now - last < timedelta(seconds=turn.profile.timers.media_burst_seconds)


def _with_media_reminder(turn: Turn, text: CallerText) -> CallerText:
    if not (text.attachments or turn.profile.media_notice.search(text.text)):
        return text
    reminder = (
        f"Only a supervisor or detective may ask for a copy of media ({turn.profile.cite('media_copy')})."
    )
    return text.but(notices=(*text.notices, reminder))


def _first_part(session: Session, text: CallerText) -> int | None:
    """Phones reuse a reference, so a part joins only a text that lacks it, and the latest such."""
    if part := text.part:
        for split in reversed(session.split_texts):
            if (split.ref, split.count) == (part.ref, part.count) and part.index in split.missing:
                return split.first_seq
    return None


def _reaction(session: Session, text: CallerText) -> e.Reaction | None:
    for reply in reversed(session.replies):
        if how := reaction_to(text.text, reply.text):
            return e.Reaction(how=how, message=reply.id)
    return None
