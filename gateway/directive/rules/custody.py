"""Whose session it is: answering, relief, takeover, and sessions that nobody is minding."""

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.reports import Staffing
from gateway.directive.rules.replies import drop_stale
from gateway.directive.rules.transfers import accept_transfer
from gateway.directive.session import Alarm
from gateway.directive.states import State, Trigger
from gateway.directive.turn import Turn


def accept(turn: Turn, command: c.Accept) -> None:
    """Picks up whatever is ringing: a new text, a transfer, or a session left unattended."""
    session = turn.session
    if session.transfer and session.transfer.to == turn.actor.agency and not session.peer_line:
        accept_transfer(turn)
        return
    if session.state is State.WAITING:
        turn.pull(Trigger.ACCEPT)
        turn.record(e.Taken(how="answered"))
        drop_stale(turn, "unanswered")
        return
    turn.pull_for_agency(Trigger.WORK)
    if session.dispatcher == turn.actor.name:
        return
    if session.handover and session.handover.to == turn.actor.name:
        raise turn.refusal("briefing_unread", "briefing", "Acknowledge the briefing to take this session.")
    if not session.unattended:
        raise turn.refusal("already_answered", "answer", f"{session.dispatcher} has this session.")
    turn.record(e.Taken(how="unattended"))


def take_over(turn: Turn, command: c.TakeOver) -> None:
    turn.pull_for_agency(Trigger.WORK)
    turn.record(e.Taken(how="takeover"))


def hand_over(turn: Turn, command: c.HandOver) -> None:
    """A supervisor reassigns a session the same way, so it is never anyone's without their knowing."""
    (turn.pull_for_agency if turn.actor.role == "supervisor" else turn.pull_for_dispatcher)(Trigger.WORK)
    if command.to == turn.session.dispatcher:
        raise Invalid("own_relief", f"{command.to} already has this session. Name someone else.")
    turn.record(e.HandoverOffered(to=command.to, briefing=command.briefing))


def acknowledge_briefing(turn: Turn, command: c.AcknowledgeBriefing) -> None:
    turn.pull_for_agency(Trigger.WORK)
    if turn.session.handover is None or turn.session.handover.to != turn.actor.name:
        raise turn.refusal("no_briefing", "briefing", "This session is not being handed to you.")
    turn.record(e.Taken(how="relief"))


def note_staffing(turn: Turn, report: Staffing) -> None:
    session = turn.session
    if session.state is State.WAITING:
        alarm, attended = Alarm.NOBODY_ON, session.agency in report.on_desk.values()
    else:
        alarm, attended = (
            Alarm.DISPATCHER_GONE,
            not (session.is_open and session.minder) or session.minder in report.on_desk,
        )
    if attended and alarm in session.alarms:
        turn.record(e.AlarmCleared(alarm=alarm))
    elif not attended and alarm not in session.alarms:
        turn.record(e.AlarmRaised(alarm=alarm))
