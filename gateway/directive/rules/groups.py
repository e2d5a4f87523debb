"""Rules for groups: a dispatcher's split or merge, and what a command to a whole group must leave out."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.cautions import cautions
from gateway.directive.location_checks import best_location
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules import ending
from gateway.directive.session import Location, Session
from gateway.directive.states import Trigger
from gateway.errors import Invalid, RuleViolation
from gateway.profile.model import Profile
from gateway.reading.natures import COVERT


class GroupClose(c.Close):
    """A `close` command to a group, after the service has looked up the place of the session's incident."""

    incident_location: Location | None


def join(ctx: RuleContext, command: c.JoinGroup) -> None:
    ctx.transition_as_agency(Trigger.ANNOTATE)
    if command.session == ctx.session.id:
        raise Invalid("own_group", "Name another session in the group to join.")
    ctx.record(e.Regrouped(with_session=command.session))


def leave(ctx: RuleContext, command: c.LeaveGroup) -> None:
    ctx.transition_as_agency(Trigger.ANNOTATE)
    ctx.record(e.Regrouped(with_session=None))


def close(ctx: RuleContext, command: GroupClose) -> None:
    """Nobody has read a place back to this caller, so the closing message does, and lets them object."""
    ctx.transition_as_dispatcher(Trigger.WORK)
    place = best_location(ctx.session) or command.incident_location
    if ctx.session.location is None and place:
        ctx.record(e.LocationSet(location=place.replace(confirmed=False)))
    ending.close(ctx, command)


def check_for_group(session: Session, command: c.Command, seen: int, profile: Profile) -> None:
    """Refuses whatever would take a second key in a single session, since nobody is looking at this one."""
    if not isinstance(command, c.Send | c.Close | c.End):
        return
    sends = not isinstance(command, c.End)
    if session.silent or COVERT in session.cues:
        what = "A text may make their phone buzz." if sends else "They may still be in danger."
        raise RuleViolation(
            "silent", f"The caller may be hiding or watched. {what}", rule=profile.cite("silent")
        )
    if session.last_text_seq > seen:
        raise RuleViolation(
            "unread_text", "The caller has texted again. Read it first.", rule=profile.cite("end")
        )
    if isinstance(command, c.Close) and not session.incidents_of(session.agency):
        raise RuleViolation(
            "no_incident", "Link the session to an incident first.", rule=profile.cite("document")
        )
    if warning := cautions(session, profile).get(command.type):
        raise RuleViolation("needs_attention", warning, rule=profile.cite("close"))
