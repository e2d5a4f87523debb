"""Finds the sessions that seem to report one event.

Sessions are taken oldest first. Each joins the first event that it matches in place, nature and time, or that
has its incident. A dispatcher's choice overrides that.
"""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from gateway.location.place import METERS_PER_DEGREE
from gateway.surge.reports import ANOTHER_PLACE, Report, farthest_m

_LULL = timedelta(minutes=15)  # after this long with no new report, the next is a new event
# Only an event's first reports attract others, so that it cannot creep across town one block at a time.
_SAMPLES = 5
_PRIVATE_M = 100  # an event with less reach than this, such as an illness, is inside one apartment


@dataclass(frozen=True, slots=True)
class Group:
    id: str
    members: list[Report]  # oldest first
    lifted_out: list[Report]  # they match the event, but have reported something new
    unplaced: list[Report] = field(default_factory=list)  # bystanders, matched without a place


@dataclass(slots=True)
class _Event:
    id: str
    latest_at: datetime
    incidents: set[str] = field(default_factory=set)
    samples: int = 0


def events_among(reports: Iterable[Report]) -> list[Group]:
    """Every report is in exactly one of these, if only by itself."""
    ordered = sorted(reports, key=lambda report: report.id)
    event_of = _with_merges(_match(ordered), ordered)
    together: defaultdict[str, list[Report]] = defaultdict(list)
    for report in ordered:
        together[event_of[report.id]].append(report)
    return [
        Group(
            id=f"g{each[0].id}",
            members=[report for report in each if not (report.news and each[1:])],
            lifted_out=[report for report in each if report.news and each[1:]],
        )
        for each in map(_with_strays, together.values())
    ]


def _with_strays(reports: list[Report]) -> list[Report]:
    """A caller who was linked to the incident without a place may then turn out to be across town."""
    opener = next((each for each in reports if any(not own.linked for own in each.incidents)), None)
    if opener is None or (scene := opener.spot.point) is None:
        return reports
    limit_m = farthest_m(max(opener.reach_m, _PRIVATE_M))

    def has_strayed(report: Report) -> bool:
        is_far = report.late_place is not None and report.late_place.meters_to(scene) > limit_m
        return is_far and report is not opener and not (report.choice or report.news)

    return [replace(each, news=ANOTHER_PLACE) if has_strayed(each) else each for each in reports]


def _match(reports: Sequence[Report]) -> dict[str, str]:
    index, by_incident, event_of = _SampleIndex(), dict[str, _Event](), dict[str, str]()
    # A plea has no nature to start an event with, so it is matched once all the events are known.
    for report in sorted(reports, key=lambda report: not report.families):
        event = None
        if report.choice is None:
            linked = (by_incident[each.id] for each in report.incidents if each.id in by_incident)
            event = next(linked, None) or index.event_for(report)
        event = event or _Event(report.id, report.opened_at)
        event_of[report.id] = event.id
        if report.choice and report.choice.with_session is None:
            continue
        event.latest_at = max(event.latest_at, report.opened_at)
        event.incidents.update(each.id for each in report.incidents)
        by_incident |= {each.id: event for each in report.incidents if each.id not in by_incident}
        index.add(report, event)
    return event_of


def _with_merges(event_of: dict[str, str], reports: Sequence[Report]) -> dict[str, str]:
    """Joins events with a union-find. A session that has ended still holds together those merged with it."""
    parent = dict(event_of)

    def root(key: str) -> str:
        while (above := parent.get(key, key)) != key:
            parent[key] = parent.get(above, above)
            key = above
        return key

    for report in reports:
        if report.choice and report.choice.with_session:
            parent[root(report.id)] = root(report.choice.with_session)
    return {key: root(key) for key in event_of}


class _SampleIndex:
    """The reports that stand for each event, by latitude and by address, so that few need comparing."""

    def __init__(self) -> None:
        self._by_latitude: list[tuple[float, str]] = []
        self._by_address: defaultdict[str, list[str]] = defaultdict(list)
        self._samples: dict[str, tuple[Report, _Event]] = {}
        self._longest_reach_m = 0.0

    def add(self, report: Report, event: _Event) -> None:
        if event.samples == _SAMPLES or not (report.families and report.spot.is_known(report.reach_m)):
            return
        event.samples += 1
        self._samples[report.id] = report, event
        self._longest_reach_m = max(self._longest_reach_m, report.reach_m)
        if report.spot.address:
            self._by_address[report.spot.address].append(report.id)
        if report.spot.point:
            insort(self._by_latitude, (report.spot.point.lat, report.id))

    def event_for(self, report: Report) -> _Event | None:
        if not report.in_distress:
            return None
        candidates = (self._samples[each] for each in sorted(set(self._near(report))))
        return next((event for sample, event in candidates if _is_same_event(report, sample, event)), None)

    def _near(self, report: Report) -> Iterator[str]:
        yield from self._by_address.get(report.spot.address, ())
        if point := report.spot.point:
            degrees = farthest_m(report.reach_m or self._longest_reach_m) / METERS_PER_DEGREE
            start = bisect_left(self._by_latitude, point.lat - degrees, key=lambda each: each[0])
            stop = bisect_right(self._by_latitude, point.lat + degrees, key=lambda each: each[0])
            yield from (each for _, each in self._by_latitude[start:stop])


def _is_same_event(report: Report, sample: Report, event: _Event) -> bool:
    if report.families and report.families.isdisjoint(sample.families):
        return False
    if _would_have_said(report, sample) or _would_have_said(sample, report):
        return False
    if not sample.opened_at - _LULL <= report.opened_at <= event.latest_at + _LULL:
        return False
    # Dispatchers who entered two incidents have decided that there are two events.
    if report.incidents and event.incidents:
        return False
    reach_m = min(report.reach_m or sample.reach_m, sample.reach_m)
    other_unit = report.spot.unit and sample.spot.unit and report.spot.unit != sample.spot.unit
    if other_unit and reach_m < _PRIVATE_M:
        return False
    # A bare plea could be about anything, so it needs a position that is sure.
    is_sure = bool(report.families) or report.spot.radius_m <= reach_m
    return is_sure and report.spot.is_near(sample.spot, reach_m)


def _would_have_said(one: Report, other: Report) -> bool:
    """Someone who reports a robbery or a knife would have mentioned the other caller's gunfire."""
    is_another_kind = one.best_nature is not None and one.best_nature not in other.natures
    return not one.sights and bool(other.sights if is_another_kind else other.sights & one.ruled_out)
