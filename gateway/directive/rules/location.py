"""Rules for setting, reading back and verifying the location. Only a dispatcher can verify it."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import LookupReport
from gateway.directive.rule_context import RuleContext
from gateway.directive.session import Location, Session
from gateway.directive.states import Trigger


def set_location(ctx: RuleContext, command: c.SetLocation) -> None:
    ctx.transition_as_dispatcher(Trigger.SEND if command.read_back else Trigger.WORK)
    if ctx.session.verified:
        raise ctx.refusal(
            "location_verified",
            "verify_location",
            "The location is verified. Confirm the new one to correct it.",
        )
    _record(ctx, command, confirmed=False)
    if command.read_back:
        ctx.send_wording(read_back_wording(ctx.session))


def confirm_location(ctx: RuleContext, command: c.ConfirmLocation) -> None:
    ctx.transition_as_dispatcher(Trigger.CONFIRM_LOCATION)
    _record(ctx, command, confirmed=True)


def read_back_wording(session: Session) -> str:
    """If the read-back is the first message to the caller, it must also identify the agency."""
    return "read_back" if session.greeted else "greeting_read_back"


def rebid(ctx: RuleContext, command: c.Rebid) -> None:
    ctx.transition_as_agency(Trigger.ANNOTATE)
    if not ctx.session.lookup.pending:
        ctx.record(e.RebidRequested())


def on_lookup(ctx: RuleContext, report: LookupReport) -> None:
    ctx.record(e.NumberLookedUp(location=report.location, trouble=report.trouble))


def _record(ctx: RuleContext, place: c.Place, *, confirmed: bool) -> None:
    given = place.model_dump(include=set(Location.model_fields), exclude_none=True)
    current = ctx.session.location
    # Keep the coordinates and jurisdiction if the text is unchanged and no new point is given.
    kept = dict(current) if current and current.text == place.text and place.lat is None else {}
    ctx.record(e.LocationSet(location=Location.model_validate(kept | given | {"confirmed": confirmed})))
