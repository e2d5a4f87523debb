"""Rules for a caller's texts. A text is accepted in every open state, whatever it contains."""

from datetime import timedelta

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import Analysis, CallerText
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.ending import check_seen
from gateway.directive.rules.language import update_detected_language
from gateway.directive.rules.safety_marks import set_marks_from_cues
from gateway.directive.rules.split_texts import first_part, join_cut_emoji
from gateway.directive.session import Session
from gateway.directive.states import Trigger
from gateway.reading.reactions import reaction_to
from gateway.reading.reader import reader_for

# Twice a carrier's longest text. Scanning delays every other caller's commit, so its length is capped.
_MAX_SCANNED_CHARS = 2 * c.LONGEST_TEXT


def receive(ctx: RuleContext, text: CallerText) -> None:
    ctx.transition(Trigger.CALLER_TEXT)
    reader, reaction = reader_for(ctx.profile), _reaction(ctx.session, text)
    own_words = "" if reaction else text.text[:_MAX_SCANNED_CHARS]
    cues = reader.cues.find(own_words)
    ctx.record(
        e.TextReceived(
            message=ctx.next_id("m"),
            received=_with_media_reminder(ctx, text),
            follows=first_part(ctx.session, text),
            reaction=reaction,
            cues=tuple(cues),
            abbreviations=tuple(reader.abbreviations.find(own_words)),
        )
    )
    join_cut_emoji(ctx)
    set_marks_from_cues(ctx, cues)
    if text.attachments and not _in_media_burst(ctx):
        ctx.send_wording("media_refused", automatic=True)


def on_analysis(ctx: RuleContext, analysis: Analysis) -> None:
    session = ctx.session
    if session.is_open and analysis.after == session.studied_seq:
        places = None if analysis.places == session.places else analysis.places
        ctx.record(
            e.TextsStudied(
                through=analysis.through, places=places, language_evidence=analysis.language_evidence
            )
        )
        update_detected_language(ctx)


def mark_read(ctx: RuleContext, command: c.MarkRead) -> None:
    ctx.transition_as_dispatcher(Trigger.WORK)
    check_seen(ctx, command.seen)
    if ctx.session.read_seq < min(command.seen, ctx.session.last_text_seq):
        ctx.record(e.TextsRead(seen=command.seen))


def request_media_copy(ctx: RuleContext, command: c.RequestMediaCopy) -> None:
    ctx.record(e.MediaCopyRequested(notes=command.notes))


def _in_media_burst(ctx: RuleContext) -> bool:
    last = ctx.session.media_refused_at
    return last is not None and abs(ctx.now - last) < timedelta(
        seconds=ctx.profile.timers.media_burst_seconds
    )


def _with_media_reminder(ctx: RuleContext, text: CallerText) -> CallerText:
    if not (text.attachments or ctx.profile.media_notice.search(text.text)):
        return text
    reminder = (
        f"Only a supervisor or detective may ask for a copy of media ({ctx.profile.cite('media_copy')})."
    )
    return text.replace(notices=(*text.notices, reminder))


def _reaction(session: Session, text: CallerText) -> e.Reaction | None:
    for reply in reversed(session.replies):
        if how := reaction_to(text.text, reply.text):
            return e.Reaction(how=how, message=reply.id)
    return None
