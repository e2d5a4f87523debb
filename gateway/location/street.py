"""One street: its name, and where its house numbers are."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple, Self

import shapely

from gateway.location import vocabulary as v
from gateway.location.house_numbers import hyphenated, spelled
from gateway.location.layers import AddressPoint, Centerline
from gateway.location.place import METERS_PER_DEGREE, Match, Point
from gateway.location.tokens import tokenize

_MAX_GAP = 400  # the largest gap in house numbers that still counts as interpolated
_MAX_APPROXIMATE_GAP = 1500
_MAX_EXTRAPOLATION = 200  # house numbers past the last mapped one
_NEIGHBORS = 4
_OTHER_SIDE = 30  # a neighbor across the street counts as this many numbers farther away
_METERS_PER_NUMBER = 2
_SAME_PLACE_M = 400
_SAME_TOWN_M = 3000
_TOUCHING_M = 25
_ROUTE_INITIALS = ("us", "sr", "cr", "fm", "sh", "ca", "nfs")


class Fix(NamedTuple):
    match: Match
    point: Point
    radius_m: float = 0


class StreetName(NamedTuple):
    before: str  # a direction
    core: tuple[str, ...]
    suffix: str
    after: str

    @classmethod
    def parse(cls, name: str) -> Self:
        words = [token.in_a_name for token in tokenize(name)]
        before = suffix = after = ""
        if (
            len(words) > 2
            and words[-1] in v.DIRECTIONS
            and (words[-2] in v.SUFFIXES or words[-2].partition(" ")[0].isdecimal())
        ):
            after = v.DIRECTIONS[words.pop()]
        if len(words) > 1 and words[-1] in v.SUFFIXES:
            suffix = v.SUFFIXES[words.pop()]
        if len(words) > 1 and words[0] in v.DIRECTIONS:
            before = v.DIRECTIONS[words.pop(0)]
        if len(words) == 1 and words[0].isdecimal() and len(words[0]) <= 3:
            words = [v.ordinal(int(words[0]))]
        return cls(before, tuple(v.IN_NAMES.get(word, word) for word in words), suffix, after)

    def __str__(self) -> str:
        parts = self.before.upper(), title_case(" ".join(self.core)), self.suffix.title(), self.after.upper()
        return " ".join(part for part in parts if part)


class Street:
    def __init__(self, name: StreetName) -> None:
        self.name = name
        self.centerlines: list[tuple[array[float], Sequence[tuple[int, int]]]] = []
        # Arrays, since a county has half a million of these.
        self._numbers, self._lats, self._lons = array("l"), array("d"), array("d")
        self._suffixes: dict[tuple[int, float, float], list[str]] = {}  # few points have one

    def add_point(self, address: AddressPoint) -> None:
        at = bisect_right(self._numbers, address.number)
        self._numbers.insert(at, address.number)
        self._lats.insert(at, address.lat)
        self._lons.insert(at, address.lon)
        key = address.number, address.lat, address.lon
        # Addresses may share a point, so a plain number is listed too if it is there with a suffixed one.
        if address.suffix or key in self._suffixes:
            if key not in self._suffixes:
                alike = range(bisect_left(self._numbers, address.number), at)
                self._suffixes[key] = [""] * any(self._point(each) == key[1:] for each in alike)
            self._suffixes[key].append(address.suffix)

    def add_centerline(self, centerline: Centerline) -> None:
        flat = array("d", (degrees for vertex in centerline.line for degrees in vertex))
        self.centerlines.append((flat, centerline.ranges))

    @cached_property
    def line(self) -> shapely.MultiLineString:
        return shapely.MultiLineString([_vertices(flat) for flat, _ in self.centerlines])

    @cached_property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east, north."""
        lons = [*self._lons, *(lon for flat, _ in self.centerlines for lon in flat[::2])]
        lats = [*self._lats, *(lat for flat, _ in self.centerlines for lat in flat[1::2])]
        return (min(lons), min(lats), max(lons), max(lats)) if lons else None

    @cached_property
    def is_hyphenated(self) -> bool:
        """Whether many of its numbers are like Queens's."""
        numbers = [*self._numbers, *(first for _, ranges in self.centerlines for first, _ in ranges)]
        return sum(number >= hyphenated(0, 0) for number in numbers) > len(numbers) / 3

    def houses(self) -> Iterator[tuple[int, float, float]]:
        return zip(self._numbers, self._lats, self._lons, strict=True)

    def address_of(self, house: tuple[int, float, float]) -> str:
        suffixes = set(self._suffixes.get(house, ()))
        return f"{spelled(house[0], suffixes.pop() if len(suffixes) == 1 else '')} {self.name}"

    def points_of(self, number: int) -> dict[str, list[Point]]:
        """The mapped points with this house number, by suffix."""
        found: dict[str, list[Point]] = {}
        for index in range(bisect_left(self._numbers, number), bisect_right(self._numbers, number)):
            point = self._point(index)
            for suffix in self._suffixes.get((number, *point), ("",)):
                found.setdefault(suffix, []).append(point)
        return found

    def locate(self, number: int, suffix: str = "") -> list[Fix]:
        """The positions of a house number. There are several if towns share the street's name.

        A suffix that the map lacks is ignored.
        """
        points = self.points_of(number)
        if suffix and suffix in points:
            return distinct_fixes(Fix("exact", each) for each in points[suffix])
        plain = points.pop("", [])
        # 14B stands in for 14 only in a town that has no plain 14.
        others = [
            each
            for _, alike in sorted(points.items())
            for each in alike
            if all(each.meters_to(one) > _SAME_TOWN_M for one in plain)
        ]
        fixes = [
            *(Fix("exact", each) for each in plain),
            *(Fix("interpolated", each, _spread_m(each, others)) for each in others[:_NEIGHBORS]),
            *self._in_ranges(number),
        ]
        return distinct_fixes(fixes) or self._between(number, bisect_left(self._numbers, number))

    def center_fix(self) -> Fix | None:
        if self.bounds is None:
            return None
        west, south, east, north = self.bounds
        corner, middle = Point(south, west), Point((south + north) / 2, (west + east) / 2)
        return Fix("approximate", middle, middle.meters_to(corner) + 100)

    def meets(self, other: "Street") -> list[Fix]:
        """Where the centerlines cross or nearly touch."""
        if not (self.centerlines and other.centerlines):
            return []
        shared = shapely.get_coordinates(self.line.intersection(other.line))
        if not len(shared) and self.line.distance(other.line) * METERS_PER_DEGREE < _TOUCHING_M:
            shared = shapely.get_coordinates(shapely.shortest_line(self.line, other.line))
        return distinct_fixes(Fix("exact", Point(float(lat), float(lon))) for lon, lat in shared)

    def _point(self, index: int) -> Point:
        return Point(self._lats[index], self._lons[index])

    def _in_ranges(self, number: int) -> list[Fix]:
        holding = [
            (flat, first, last)
            for flat, ranges in self.centerlines
            for first, last in ranges
            if first <= number <= last or last <= number <= first
        ]
        own_side = [each for each in holding if each[1] % 2 == number % 2]
        fixes = []
        for flat, first, last in own_side or holding:
            line = shapely.LineString(_vertices(flat))
            along = line.interpolate(
                (number - first) / (last - first) if first != last else 0.5, normalized=True
            )
            fixes.append(Fix("interpolated", Point(along.y, along.x), line.length * METERS_PER_DEGREE / 2))
        return fixes

    def _between(self, number: int, at: int) -> list[Fix]:
        numbers = self._numbers
        below, above = range(max(0, at - _NEIGHBORS), at), range(at, min(len(numbers), at + _NEIGHBORS))

        def remoteness(index: int) -> int:
            return abs(numbers[index] - number) + (numbers[index] - number) % 2 * _OTHER_SIDE

        for low, high in sorted(product(below, above), key=lambda pair: sum(map(remoteness, pair))):
            gap, distance = numbers[high] - numbers[low], self._point(low).meters_to(self._point(high))
            # Numbers this close but points this far apart are two streets with one name.
            if gap < _MAX_APPROXIMATE_GAP and distance < 400 + 3 * _METERS_PER_NUMBER * gap:
                fraction = (number - numbers[low]) / gap
                point = self._point(low).toward(self._point(high), fraction)
                match: Match = "interpolated" if gap < _MAX_GAP else "approximate"
                return [Fix(match, point, distance * min(fraction, 1 - fraction))]

        nearest = min((*below, *above), key=remoteness, default=None)
        if nearest is None or (beyond := abs(numbers[nearest] - number)) > _MAX_EXTRAPOLATION:
            return []
        return [Fix("approximate", self._point(nearest), 50 + beyond * _METERS_PER_NUMBER)]


def distinct_fixes(fixes: Iterable[Fix], meters: float = _SAME_PLACE_M) -> list[Fix]:
    """Drops each fix that is within `meters` of an earlier one."""
    kept: list[Fix] = []
    for fix in fixes:
        if all(fix.point.meters_to(other.point) > meters for other in kept):
            kept.append(fix)
    return kept


def _spread_m(point: Point, others: Iterable[Point]) -> float:
    return max(meters for each in others if (meters := point.meters_to(each)) <= _SAME_PLACE_M)


def title_case(words: str) -> str:
    def capital(word: str) -> str:
        if (word in _ROUTE_INITIALS and words[-1].isdecimal()) or word in ("nb", "sb", "eb", "wb"):
            return word.upper()
        return f"Mc{word[2:].capitalize()}" if word.startswith("mc") else word.capitalize()

    return " ".join(map(capital, words.lower().split()))


def _vertices(flat: Sequence[float]) -> list[tuple[float, float]]:
    return list(zip(flat[::2], flat[1::2], strict=True))
