"""A caller who has stopped answering, and voice calls to them."""

from gateway.basics import phones
from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.reports import CallReport
from gateway.directive.rules.marks import discourage_call
from gateway.directive.rules.steps import add_steps
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn


def send_nonresponse(turn: Turn, command: c.SendNonresponse) -> None:
    turn.pull_for_dispatcher(Trigger.SEND_NONRESPONSE)
    turn.say("nonresponse")
    if turn.session.silent:
        message = "The session is silent: this text and the call it announces may endanger the caller."
        turn.need_reason("silent", "nonresponse", message)
    triggers = turn.profile.triggers
    can_call = phones.can_be_called(turn.session.caller)
    add_steps(turn, triggers.nonresponse if can_call else triggers.nonresponse_no_callback, "nonresponse")


def record_call(turn: Turn, command: c.RecordCall) -> None:
    turn.pull_for_dispatcher(Trigger.WORK)
    turn.record(e.CallRecorded(notes=command.notes))
    discourage_call(turn)


def call_back(turn: Turn, command: c.CallBack) -> None:
    turn.pull_for_dispatcher(Trigger.WORK)
    phone = phones.normalise(command.phone)
    if not phones.can_be_called(turn.session.caller):
        raise Invalid("cannot_call", "The caller's number cannot be called back.")
    if not phones.can_be_called(phone) or phone == turn.session.caller:
        raise Invalid("bad_phone", "Give the ten-digit number of your own phone. It rings first.")
    turn.record(e.CallbackRequested(phone=phone))
    discourage_call(turn)


def note_callback(turn: Turn, report: CallReport) -> None:
    turn.record(e.CallbackPlaced(trouble=report.trouble))
