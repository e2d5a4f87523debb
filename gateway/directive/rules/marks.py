"""Whether a text or a call would endanger the caller, and dispatchers' notes."""

from collections.abc import Iterable
from datetime import timedelta

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import GATEWAY, Actor
from gateway.directive.reports import SilencedElsewhere
from gateway.directive.session import Session
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn
from gateway.reading.cues import FoundCue


def mark(turn: Turn, command: c.Mark) -> None:
    turn.pull_for_agency(Trigger.ANNOTATE)
    if command.silent is None and command.no_call is None:
        raise Invalid("no_mark", "Give silent, no_call or both.")
    set_marks(turn, silent=command.silent, no_call=command.no_call)


def set_marks(
    turn: Turn, *, silent: bool | None = None, no_call: bool | None = None, actor: Actor | None = None
) -> None:
    session = turn.session
    silent = session.silent if silent is None else silent
    no_call = session.no_call if no_call is None else no_call
    if (silent, no_call) == (session.silent, session.no_call):
        return
    turn.record(e.Marked(silent=silent, no_call=no_call), actor)
    if silent:
        _hold_automatic_replies(turn)


def heed(turn: Turn, cues: Iterable[FoundCue]) -> None:
    """A cue only ever sets a mark. Clearing one is for a dispatcher."""
    marks = {turn.profile.cues[cue.name].mark for cue in cues}
    set_marks(turn, silent="silent" in marks or None, no_call="no_call" in marks or None, actor=GATEWAY)


def inherit(turn: Turn, earlier: Session) -> None:
    """Someone who was hiding a moment ago still is."""
    since = turn.now - (earlier.ended_at or turn.now)
    if since <= timedelta(seconds=turn.profile.timers.inherit_marks_seconds):
        set_marks(turn, silent=earlier.silent or None, no_call=earlier.no_call or None, actor=GATEWAY)


def follow_silence(turn: Turn, report: SilencedElsewhere) -> None:
    if turn.session.is_open:
        set_marks(turn, silent=True)
    _hold_automatic_replies(turn)


def _hold_automatic_replies(turn: Turn) -> None:
    for reply in turn.session.replies:
        if reply.automatic and reply.waiting_to_leave:
            turn.record(e.ReplyHeld(message=reply.id), GATEWAY)


def call_warning(session: Session) -> tuple[str, str] | None:
    """The mark that advises against phoning the caller, and why."""
    if session.silent:
        return "silent", "The session is silent: a ringing phone may endanger the caller."
    if session.no_call:
        return "no_call", "The caller cannot take a call, or asked not to be called."
    return None


def discourage_call(turn: Turn) -> None:
    if warning := call_warning(turn.session):
        rule, message = warning
        turn.need_reason("callback", rule, message)


def note(turn: Turn, command: c.Note) -> None:
    turn.pull(Trigger.ANNOTATE)
    turn.record(e.Noted(text=command.text))
