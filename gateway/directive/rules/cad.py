"""Rules that track an incident in CAD: CAD's responses and updates, and manual entry."""

from typing import get_args

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import CadReport, CadUpdate, ChangedSinceEntry, IncidentElsewhere
from gateway.directive.rule_context import RuleContext
from gateway.directive.session import UNNUMBERED, Incident, Progress
from gateway.errors import Invalid

_PROGRESS = (None, *get_args(Progress))
# Stored in `Incident.trouble` and searched for there, so the wording must stay the same.
_CHANGED = "It has changed since it was entered by hand"


def on_cad_report(ctx: RuleContext, report: CadReport) -> None:
    incident = _incident(ctx, report.incident)
    if not incident.by_hand:
        # Keep the first number, since dispatchers may already have given it out.
        known = None if incident.number == UNNUMBERED else incident.number
        _record_if_changed(
            ctx, incident.replace(number=known or report.number or incident.number, trouble=report.trouble)
        )
    elif report.number:
        warning = f"CAD also received it automatically, as {report.number}. Check for a duplicate"
        _record_if_changed(ctx, incident.replace(trouble=warning))


def on_cad_update(ctx: RuleContext, update: CadUpdate) -> None:
    """Updates may come out of order, so an incident's progress only ever goes forward."""
    incident = _incident(ctx, update.incident)
    progress = max(incident.progress, update.progress, key=_PROGRESS.index)
    is_stale = incident.number not in (None, UNNUMBERED) and update.progress not in (None, progress)
    number = incident.number if is_stale else update.number or incident.number
    _record_if_changed(ctx, incident.replace(number=number, progress=progress))


def on_linked_incident_changed(ctx: RuleContext, report: IncidentElsewhere) -> None:
    ours = _incident(ctx, report.incident.id)
    # Manual entry cancels the incident's outbox items, so their errors no longer apply.
    trouble = ours.trouble if ours.by_hand == report.incident.by_hand else None
    _record_if_changed(ctx, report.incident.replace(notes=ours.notes, trouble=trouble, linked=ours.linked))


def on_changed_since_entry(ctx: RuleContext, report: ChangedSinceEntry) -> None:
    incident = _incident(ctx, report.incident)
    if _CHANGED not in (incident.trouble or ""):
        _record_if_changed(
            ctx, incident.replace(trouble=". ".join(filter(None, (incident.trouble, _CHANGED))))
        )


def enter_by_hand(ctx: RuleContext, command: c.EnterByHand) -> None:
    """Anyone on the agency's desk may do this from the incident board, even after the session ends."""
    incident = ctx.session.incident(command.incident)
    if incident is None or incident.agency != ctx.actor.agency:
        raise Invalid("unknown_incident", "Your agency has no such incident in this session.")
    if not incident.by_hand:
        if incident.number:
            raise ctx.refusal(
                "already_entered", "document", f"CAD already has this incident as {incident.number}."
            )
        if incident.linked:
            raise Invalid(
                "linked_incident", "Mark the incident in the session that opened it, or on the board."
            )
    number = command.number or incident.number or UNNUMBERED
    ctx.record(e.EnteredByHand(incident=incident.replace(by_hand=True, number=number, trouble=None)))


def _incident(ctx: RuleContext, incident_id: str) -> Incident:
    incident = ctx.session.incident(incident_id)
    assert incident
    return incident


def _record_if_changed(ctx: RuleContext, incident: Incident) -> None:
    if incident != ctx.session.incident(incident.id):
        ctx.record(e.CadAnswered(incident=incident))
