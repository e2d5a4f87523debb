"""The order in which ringing sessions are answered.

With no surge, urgent sessions go first, and then the longest wait. Every session becomes urgent at the answer
target. In a surge, the queue takes turns: each event's first caller goes before any event's second.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import IntEnum, auto

from gateway.surge.grouping import Group
from gateway.surge.reports import Report

# This many recent reports of one kind of emergency make it likely that the next is about the same event.
_SURGE_SIZE = 4
_SURGE_LASTS = timedelta(minutes=15)


class _Novelty(IntEnum):
    """Many callers in a surge give no place, so they join no group. They must not bury others either."""

    NEW_EVENT = auto()
    SAME_KIND = auto()  # but somewhere else, or with news
    MAYBE_A_REPEAT = auto()


def answer_order(groups: Sequence[Group], now: datetime) -> list[str]:
    turns = {
        report.id: turn for group in groups for turn, report in enumerate(_answered_first(group.members))
    }
    reports = _answered_first([report for group in groups for report in group.members + group.lifted_out])
    novelty = _novelty(reports, now)

    def rank(report: Report) -> tuple[bool, bool, int, _Novelty, datetime]:
        # A withdrawn transfer goes last, because that caller already has a dispatcher.
        is_routine = report.urgent_at > now
        return report.withdrawn, is_routine, turns.get(report.id, 0), novelty[report.id], report.opened_at

    return [report.id for report in sorted((each for each in reports if each.rings), key=rank)]


def _answered_first(reports: Sequence[Report]) -> list[Report]:
    """An event whose callers have been answered has had those turns."""
    return sorted(reports, key=lambda report: (report.rings, report.opened_at))


def _novelty(reports: Sequence[Report], now: datetime) -> dict[str, _Novelty]:
    recent = [report for report in reports if report.rings or now - report.opened_at < _SURGE_LASTS]
    counts = Counter(family for report in recent for family in report.families)
    surging = {family for family, count in counts.items() if count >= _SURGE_SIZE}
    # Injuries that come with reports of a shooting are no surge of medical calls.
    alone = Counter(family for each in recent if len(each.families) == 1 for family in each.families)
    surging = {family for family in surging if alone[family] >= _SURGE_SIZE / 2} or surging
    heard: set[str] = set()
    found = dict.fromkeys((report.id for report in reports), _Novelty.NEW_EVENT)
    for report in recent:
        may_repeat = heard & report.families if report.families else surging
        if may_repeat:
            stands_apart = report.news or report.spot.is_known(report.reach_m)
            found[report.id] = _Novelty.SAME_KIND if stands_apart else _Novelty.MAYBE_A_REPEAT
        heard |= report.families & surging
    return found
