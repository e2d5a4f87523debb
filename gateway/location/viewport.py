"""The part of the map that a panel is showing, thinned to what its few hundred pixels can hold."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import shapely

from gateway.location.map_index import MapIndex
from gateway.location.place import METRES_A_DEGREE

_PIXELS = 600
_MOST_STREETS = 800
_MOST_POINTS = 300
_CLOSE_UP_M = 2500  # the height of a view that has room for landmarks and houses


class Viewport(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def holds(self, lat: float, lon: float) -> bool:
        return self.south <= lat <= self.north and self.west <= lon <= self.east

    def touches(self, west: float, south: float, east: float, north: float) -> bool:
        return west <= self.east and self.west <= east and south <= self.north and self.south <= north


def extent(map_index: MapIndex, jurisdictions: tuple[str, ...]) -> Viewport | None:
    """The agency's own area, or else all that is mapped."""
    shapes = map_index.jurisdictions.shapes
    own = [shape.bounds for name, shape in shapes if name.casefold() in map(str.casefold, jurisdictions)]
    streets = [street.bounds for street in map_index.streets.values() if street.bounds]
    points = [(each.lon, each.lat) * 2 for each in map_index.landmarks.all]
    if boxes := own or [shape.bounds for _, shape in shapes] or streets or points:
        wests, souths, easts, norths = zip(*boxes, strict=True)
        return Viewport(min(wests), min(souths), max(easts), max(norths))
    return None


def draw(map_index: MapIndex, view: Viewport) -> dict[str, list[dict[str, Any]]]:
    """Lines are lists of latitude and longitude."""
    in_view = [each for each in map_index.streets.values() if each.bounds and view.touches(*each.bounds)]
    longest = sorted(in_view, key=lambda street: -len(street.centrelines))[:_MOST_STREETS]
    close_up = (view.north - view.south) * METRES_A_DEGREE < _CLOSE_UP_M
    landmarks = (
        {"name": each.name, "lat": each.lat, "lon": each.lon}
        for each in map_index.landmarks.all
        if view.holds(each.lat, each.lon)
    )
    houses = (
        {"name": f"{number} {street.name}", "lat": lat, "lon": lon}
        for street in in_view
        if not street.centrelines
        for number, lat, lon in street.houses()
        if view.holds(lat, lon)
    )
    return {
        "boundaries": list(
            _clipped(((name, shape.boundary) for name, shape in map_index.jurisdictions.shapes), view)
        ),
        "streets": list(_clipped(((str(street.name), street.line) for street in longest), view)),
        "landmarks": list(islice(landmarks, _MOST_POINTS * close_up)),
        "addresses": list(islice(houses, _MOST_POINTS * close_up)),
    }


def _clipped(named: Iterator[tuple[str, shapely.Geometry]], view: Viewport) -> Iterator[dict[str, Any]]:
    for name, geometry in named:
        inside = shapely.line_merge(shapely.clip_by_rect(geometry, *view))
        thinned = shapely.simplify(inside, (view.north - view.south) / _PIXELS, preserve_topology=False)
        lines = [
            shapely.get_coordinates(part)[:, ::-1].round(6).tolist() for part in shapely.get_parts(thinned)
        ]
        if lines := [line for line in lines if line]:
            yield {"name": name, "lines": lines}
