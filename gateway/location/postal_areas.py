"""ZIP codes and the towns that they serve, from the `zipcodes` package."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from gateway.location.place import Point
from gateway.util.word_frequency import fold

_REGION_MILES = 400
_IN_TOWN_M = 7000
_RURAL_REACH = 2.5  # times the distance to the nearest ZIP code's center


class Area(NamedTuple):
    name: str
    centers: list[Point]


class Region:
    """The towns within some hours' drive. A caller who names one farther away also names its state."""

    def __init__(self, codes: Iterable[dict[str, Any]]) -> None:
        centers: defaultdict[str, list[Point]] = defaultdict(list)
        self._centers: list[Point] = []
        for each in codes:
            self._centers.append(center := _center(each))
            for name in (each["city"], *each["acceptable_cities"]):
                centers[name].append(center)
        self.towns = {fold(name): Area(name, points) for name, points in centers.items()}

    def covers(self, area: Area, point: Point, reach_m: float) -> bool:
        """Only the centers are known, so an area reaches farther where ZIP codes are large."""
        nearest = min(map(point.meters_to, self._centers), default=0)
        return min(map(point.meters_to, area.centers)) <= max(_IN_TOWN_M, reach_m, _RURAL_REACH * nearest)


def region_around(point: Point) -> Region:
    return _region(round(point.lat), round(point.lon))


def zip_area(code: str) -> Area | None:
    import zipcodes  # its table takes memory, and few texts have a ZIP code

    found = [each for each in zipcodes.matching(code) if all(_center(each))]
    return Area(f"{found[0]['city']}, {found[0]['state']} {code}", [_center(found[0])]) if found else None


@lru_cache(maxsize=4)
def _region(lat: int, lon: int) -> Region:
    import zipcodes

    return Region(zipcodes.filter_by_coordinates(lat, lon, _REGION_MILES))


def _center(code: dict[str, Any]) -> Point:
    return Point(float(code["lat"] or 0), float(code["long"] or 0))
