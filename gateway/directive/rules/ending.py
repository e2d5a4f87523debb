"""Closing and ending. Nothing else in the gateway ends a session."""

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn


def close(turn: Turn, command: c.Close) -> None:
    turn.pull_for_dispatcher(Trigger.CLOSE)
    turn.say("closing")


def end(turn: Turn, command: c.End) -> None:
    session = turn.session
    turn.pull_for_dispatcher(Trigger.END)
    check_seen(turn, command.seen)
    if session.last_text_seq > command.seen:
        raise turn.refusal("unread_text", "end", "The caller has texted again. Read it first.")
    if not session.incidents:
        advised = turn.profile.incidents.advised
        message = f"Enter the call in CAD first: a new incident, {advised}, or a link to an existing one."
        raise turn.refusal("no_incident", "document", message)
    turn.record(e.SessionEnded(seen=command.seen))
    if not session.closed:
        message = "The caller has not been sent the closing message, with the address as it now stands."
        turn.need_reason("not_closed", "close", message)


def check_seen(turn: Turn, seen: int) -> None:
    if seen > turn.session.seq:
        raise Invalid("seen_too_far", f"seen is {seen}, but the session's seq is only {turn.session.seq}.")
