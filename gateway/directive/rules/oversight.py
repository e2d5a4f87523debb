"""What supervisors add to a session's record. None of it changes what the dispatcher must do."""

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn


def acknowledge_alarms(turn: Turn, command: c.AcknowledgeAlarms) -> None:
    if turn.actor.agency != turn.session.agency:
        turn.pull_for_agency(Trigger.ANNOTATE)
    if not set(turn.session.alarms) <= set(turn.session.acknowledged):
        turn.record(e.AlarmsAcknowledged(alarms=turn.session.alarms))


def review(turn: Turn, command: c.Review) -> None:
    if not (command.comment or command.sign_off):
        raise Invalid("empty_review", "Give a comment, sign off, or both.")
    if command.sign_off and turn.session.rests_with(turn.actor.agency):
        raise Invalid("still_open", "A session is signed off once it has ended or been transferred.")
    turn.record(e.Reviewed(comment=command.comment, sign_off=command.sign_off))


def hold(turn: Turn, command: c.Hold) -> None:
    turn.record(e.HoldSet(on=command.on, notes=command.notes))
