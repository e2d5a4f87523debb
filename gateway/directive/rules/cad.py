"""What CAD has of an incident: its answers, its updates, and what is typed into it by hand."""

from typing import get_args

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.reports import CadReport, CadUpdate, ChangedSinceEntry, IncidentElsewhere
from gateway.directive.session import UNNUMBERED, Incident, Progress
from gateway.directive.turn import Turn

_PROGRESS = (None, *get_args(Progress))
_CHANGED = "It has changed since it was entered by hand"


def note_answer(turn: Turn, report: CadReport) -> None:
    incident = _incident(turn, report.incident)
    if not incident.by_hand:
        # The first number stands: dispatchers may already have given it out.
        known = None if incident.number == UNNUMBERED else incident.number
        _note(turn, incident.but(number=known or report.number or incident.number, trouble=report.trouble))
    elif report.number:
        twice = f"CAD also took it by itself, as {report.number}. Look for a duplicate"
        _note(turn, incident.but(trouble=twice))


def note_update(turn: Turn, update: CadUpdate) -> None:
    """Updates may come out of order, so an incident's progress only ever goes forward."""
    incident = _incident(turn, update.incident)
    progress = max(incident.progress, update.progress, key=_PROGRESS.index)
    is_stale = incident.number not in (None, UNNUMBERED) and update.progress not in (None, progress)
    number = incident.number if is_stale else update.number or incident.number
    _note(turn, incident.but(number=number, progress=progress))


def follow_elsewhere(turn: Turn, report: IncidentElsewhere) -> None:
    ours = _incident(turn, report.incident.id)
    # Its parcels are withdrawn when it is entered by hand, and their trouble with them.
    trouble = ours.trouble if ours.by_hand == report.incident.by_hand else None
    _note(turn, report.incident.but(notes=ours.notes, trouble=trouble, linked=ours.linked))


def note_changed_since_entry(turn: Turn, report: ChangedSinceEntry) -> None:
    incident = _incident(turn, report.incident)
    if _CHANGED not in (incident.trouble or ""):
        _note(turn, incident.but(trouble=". ".join(filter(None, (incident.trouble, _CHANGED)))))


def enter_by_hand(turn: Turn, command: c.EnterByHand) -> None:
    """Anyone on the agency's desk may, even after the end, since it is done from the board."""
    incident = turn.session.incident(command.incident)
    if incident is None or incident.agency != turn.actor.agency:
        raise Invalid("unknown_incident", "Your agency has no such incident in this session.")
    if not incident.by_hand:
        if incident.number:
            raise turn.refusal("already_entered", "document", f"CAD already has it, as {incident.number}.")
        if incident.linked:
            raise Invalid("linked_incident", "Mark it in the session that opened it, or on the board.")
    number = command.number or incident.number or UNNUMBERED
    turn.record(e.EnteredByHand(incident=incident.but(by_hand=True, number=number, trouble=None)))


def _incident(turn: Turn, incident_id: str) -> Incident:
    incident = turn.session.incident(incident_id)
    assert incident
    return incident


def _note(turn: Turn, incident: Incident) -> None:
    if incident != turn.session.incident(incident.id):
        turn.record(e.CadAnswered(incident=incident))
