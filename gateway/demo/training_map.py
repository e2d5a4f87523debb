"""A simplified map of central Sacramento: a regular grid, a few landmarks and the city across the river.

The map is approximate, and for training only.
"""

from collections.abc import Iterator
from itertools import pairwise

import shapely

from gateway.location.layers import Boundary, Centerline, Feature, Landmark
from gateway.location.place import Point
from gateway.location.vocabulary import ordinal

SOURCE = "Training map, approximate"

# The grid is laid out in blocks: east by the numbered streets, and south by the lettered ones from A.
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWX"
_BROADWAY = len(_LETTERS) + 1
_NUMBERS = range(2, 31)
_TENTH_AND_J = Point(38.5803, -121.4935)
_RIVER = 0.5
_LANDMARKS = {
    "State Capitol": (11, 13),
    "City Hall": (9.5, 8.6),
    "Cesar Chavez Plaza": (9.5, 9.5),
    "Sutter's Fort": (27, 11.5),
    "McKinley Park": (32, 6.5),
    "Southside Park": (7, 21),
    "Sutter Health Park": (-2, 14),
}


def spot(number: float, letter: float) -> Point:
    """The coordinates of a grid position: `spot(10, 10)` is 10th and J."""
    east, south = number - 10, letter - 10
    return Point(
        round(_TENTH_AND_J.lat - 0.000367 * east - 0.0011 * south, 6),
        round(_TENTH_AND_J.lon + 0.001405 * east - 0.00047 * south, 6),
    )


def layers() -> dict[str, list[Feature]]:
    return {
        "boundaries": [
            _area("Sacramento", west=_RIVER, east=45, north=-8, south=42),
            _area("West Sacramento", west=-25, east=_RIVER, north=-8, south=42),
            _area("Sacramento County", west=_RIVER, east=70, north=-25, south=60),
        ],
        "streets": list(_streets()),
        "landmarks": [Landmark(name, "", *spot(*where)) for name, where in _LANDMARKS.items()],
    }


def _streets() -> Iterator[Centerline]:
    for row, letter in enumerate(_LETTERS, 1):
        name = "Capitol Ave" if letter == "M" else f"{letter} St"
        yield from _blocks(name, [(number * 100, spot(number, row)) for number in _NUMBERS])
    for number in _NUMBERS:
        corners = [((row - 1) * 100, spot(number, row)) for row in range(1, _BROADWAY + 1)]
        yield from _blocks(f"{ordinal(number)} St", corners)
    yield from _blocks("Broadway", [(number * 100, spot(number, _BROADWAY)) for number in _NUMBERS])
    for avenue in range(1, 13):
        corners = [(number * 100, spot(number, 26 + avenue)) for number in _NUMBERS]
        yield from _blocks(f"{ordinal(avenue)} Ave", corners)
    yield from _blocks("West Capitol Ave", [(block * 100, spot(-block, 13)) for block in range(1, 21)])


def _blocks(street: str, corners: list[tuple[int, Point]]) -> Iterator[Centerline]:
    for (low, start), (high, end) in pairwise(corners):
        line = [(start.lon, start.lat), (end.lon, end.lat)]
        yield Centerline(street, line, [(low, high - 2), (low + 1, high - 1)])


def _area(name: str, *, west: float, east: float, north: float, south: float) -> Boundary:
    corners = spot(west, north), spot(east, north), spot(east, south), spot(west, south)
    return Boundary(name, shapely.Polygon([(lon, lat) for lat, lon in corners]).wkb_hex)
