"""Rules for the link that lets a caller share their phone's GPS position. A position verifies nothing."""

from datetime import timedelta

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import GpsFailureReport, SharedPosition
from gateway.directive.rule_context import RuleContext
from gateway.directive.states import Trigger

WORDING = "location_link"
_SOONEST = timedelta(seconds=3)
_STILL_THERE = timedelta(seconds=60)
_JITTER_M = 10
_WORTH_TELLING_M = 150


class ResolvedLocationLink(c.SendLocationLink):
    url: str


def send_link(ctx: RuleContext, command: ResolvedLocationLink) -> None:
    ctx.transition_as_dispatcher(Trigger.SEND)
    ctx.send_wording(WORDING, link=command.url)


def on_position(ctx: RuleContext, shared: SharedPosition) -> None:
    """A phone reports many times a minute, and each event is kept for good, so only changes are recorded."""
    known, new = ctx.session.gps, shared.position
    assert new.point
    if known and known.position.point:
        age, moved = ctx.now - known.at, known.position.point.meters_to(new.point)
        is_sharper = (new.radius_m or 0) < (known.position.radius_m or 0) / 2
        is_back = ctx.session.gps_trouble is not None
        if age < _SOONEST or not (moved > _JITTER_M or is_sharper or is_back or age >= _STILL_THERE):
            return
    told = known and known.told
    is_news = not (told and told.point) or (
        told.point.meters_to(new.point) > _WORTH_TELLING_M
        or (told.radius_m or 0) - (new.radius_m or 0) > _WORTH_TELLING_M
    )
    ctx.record(e.PositionShared(position=new, is_news=is_news))


def on_failure(ctx: RuleContext, report: GpsFailureReport) -> None:
    """The page repeats its report for as long as it is open, so only a change is recorded."""
    known = ctx.session.gps_trouble
    if known is None or (known.cause != report.cause and ctx.now - known.at >= _SOONEST):
        ctx.record(e.GpsFailed(cause=report.cause))
