"""Suggests an event for a witness who names no place, and whose phone gives no precise position.

It is a guess, so it is made only when one event fits, and the order of the queue never depends on it.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from gateway.location.place import Point
from gateway.surge.grouping import Group
from gateway.surge.reports import Report, Spot, farthest_m

_WITHIN = timedelta(minutes=5)  # of a report that has a place
_PUBLIC_M = 200  # an event with less reach than this has no crowd of witnesses
_CROWD = 3  # callers who must agree, when nothing but the nature and the time links them
_SECTOR_M = 2000  # a position that is vaguer than this can rule an event out, but is no evidence for it


@dataclass(frozen=True, slots=True)
class _Scene:
    group: Group
    spot: Spot
    reach_m: float
    natures: frozenset[str]
    sights: frozenset[str]
    since: datetime
    until: datetime


def with_bystanders(groups: Sequence[Group]) -> list[Group]:
    scenes = sorted(filter(None, map(_scene, groups)), key=lambda each: -len(each.group.members))
    guesses: defaultdict[str, list[Report]] = defaultdict(list)
    for group in groups:
        report = _lone_bystander(group)
        if report and (scene := _only_scene_for(report, scenes)):
            guesses[scene.group.id].append(report)
    joined = [replace(group, unplaced=_convincing(group, guesses[group.id])) for group in groups]
    taken = {report.id for group in joined for report in group.unplaced}
    return [group for group in joined if not any(each.id in taken for each in group.members)]


def _scene(group: Group) -> _Scene | None:
    everyone = group.members + group.lifted_out
    placed = [each for each in everyone if each.reach_m >= _PUBLIC_M and each.spot.is_known(each.reach_m)]
    if not placed:
        return None
    times = [each.opened_at for each in placed]
    return _Scene(
        group=group,
        spot=placed[0].spot,
        reach_m=placed[0].reach_m,
        natures=frozenset(name for each in placed for name in each.natures),
        sights=frozenset(name for each in placed for name in each.sights),
        since=min(times) - _WITHIN,
        until=max(times) + _WITHIN,
    )


def _lone_bystander(group: Group) -> Report | None:
    report, *others = group.members + group.lifted_out
    is_decided = others or report.choice or report.incidents or report.news
    is_unplaced = report.is_bystander and report.natures and not report.spot.is_known(report.reach_m)
    return report if is_unplaced and not is_decided else None


def _only_scene_for(report: Report, scenes: Sequence[_Scene]) -> _Scene | None:
    """`scenes` has the largest first. A smaller one beside it is taken for a part of the same event."""
    possible = (
        each
        for each in scenes
        if each.since <= report.opened_at <= each.until
        and not report.natures.isdisjoint(each.natures)
        and _may_be_within(report.spot, each.spot.point, each.reach_m)
    )
    best = next(possible, None)
    # Gunfire and a robbery with a knife have a nature in common, so the sights must match too.
    if not (best and best.group.members and report.natures <= best.natures and report.sights <= best.sights):
        return None
    is_alone = all(best.spot.is_near(each.spot, farthest_m(best.reach_m)) for each in possible)
    return best if is_alone else None


def _may_be_within(phone: Spot, point: Point | None, reach_m: float) -> bool:
    return not (phone.point and point) or phone.point.meters_to(point) <= phone.radius_m + reach_m


def _convincing(group: Group, guesses: list[Report]) -> list[Report]:
    if len(group.members) + len(guesses) >= _CROWD:
        return guesses
    is_mapped = any(each.spot.point for each in group.members)
    return [each for each in guesses if is_mapped and each.spot.point and each.spot.radius_m <= _SECTOR_M]
