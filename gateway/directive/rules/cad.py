"""What CAD has of an incident: its answers, its updates, and what is typed into it by hand."""

from typing import get_args

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import CadReport, CadUpdate, ChangedSinceEntry, IncidentElsewhere
from gateway.directive.rule_context import RuleContext
from gateway.directive.session import UNNUMBERED, Incident, Progress
from gateway.errors import Invalid

_PROGRESS = (None, *get_args(Progress))
_CHANGED = "It has changed since it was entered by hand"


def note_answer(ctx: RuleContext, report: CadReport) -> None:
    incident = _incident(ctx, report.incident)
    if not incident.by_hand:
        # The first number stands: dispatchers may already have given it out.
        known = None if incident.number == UNNUMBERED else incident.number
        _note(ctx, incident.replace(number=known or report.number or incident.number, trouble=report.trouble))
    elif report.number:
        twice = f"CAD also took it by itself, as {report.number}. Look for a duplicate"
        _note(ctx, incident.replace(trouble=twice))


def note_update(ctx: RuleContext, update: CadUpdate) -> None:
    """Updates may come out of order, so an incident's progress only ever goes forward."""
    incident = _incident(ctx, update.incident)
    progress = max(incident.progress, update.progress, key=_PROGRESS.index)
    is_stale = incident.number not in (None, UNNUMBERED) and update.progress not in (None, progress)
    number = incident.number if is_stale else update.number or incident.number
    _note(ctx, incident.replace(number=number, progress=progress))


def follow_elsewhere(ctx: RuleContext, report: IncidentElsewhere) -> None:
    ours = _incident(ctx, report.incident.id)
    # Its parcels are withdrawn when it is entered by hand, and their trouble with them.
    trouble = ours.trouble if ours.by_hand == report.incident.by_hand else None
    _note(ctx, report.incident.replace(notes=ours.notes, trouble=trouble, linked=ours.linked))


def note_changed_since_entry(ctx: RuleContext, report: ChangedSinceEntry) -> None:
    incident = _incident(ctx, report.incident)
    if _CHANGED not in (incident.trouble or ""):
        _note(ctx, incident.replace(trouble=". ".join(filter(None, (incident.trouble, _CHANGED)))))


def enter_by_hand(ctx: RuleContext, command: c.EnterByHand) -> None:
    """Anyone on the agency's desk may, even after the end, since it is done from the board."""
    incident = ctx.session.incident(command.incident)
    if incident is None or incident.agency != ctx.actor.agency:
        raise Invalid("unknown_incident", "Your agency has no such incident in this session.")
    if not incident.by_hand:
        if incident.number:
            raise ctx.refusal("already_entered", "document", f"CAD already has it, as {incident.number}.")
        if incident.linked:
            raise Invalid("linked_incident", "Mark it in the session that opened it, or on the board.")
    number = command.number or incident.number or UNNUMBERED
    ctx.record(e.EnteredByHand(incident=incident.replace(by_hand=True, number=number, trouble=None)))


def _incident(ctx: RuleContext, incident_id: str) -> Incident:
    incident = ctx.session.incident(incident_id)
    assert incident
    return incident


def _note(ctx: RuleContext, incident: Incident) -> None:
    if incident != ctx.session.incident(incident.id):
        ctx.record(e.CadAnswered(incident=incident))
