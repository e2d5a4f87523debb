"""Keeps a transfer's advised incident true: it says that a transfer is pending until it has happened."""

from gateway.directive import events as e
from gateway.directive.rule_context import RuleContext


def pending_note(other: str, *, by_voice: bool) -> str:
    if by_voice:
        return f"Text-to-911 call for {other}. The transfer by voice is pending."
    return f"Text-to-911 call being transferred to {other} (pending)."


def settle_note(ctx: RuleContext, other_agency: str, outcome: str) -> None:
    """Replaces the pending note with what happened, if there is one."""
    name = ctx.profile.agency_named(other_agency).name
    pending = {pending_note(name, by_voice=True), pending_note(name, by_voice=False)}
    for incident in ctx.session.incidents:
        if pending.intersection(incident.notes):
            notes = tuple(outcome if note in pending else note for note in incident.notes)
            ctx.record(e.IncidentChanged(incident=incident.replace(notes=notes)))


def note_accepted(ctx: RuleContext, other_agency: str) -> None:
    settle_note(
        ctx, other_agency, f"Text-to-911 call transferred to {ctx.profile.agency_named(other_agency).name}."
    )
