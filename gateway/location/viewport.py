"""The map features in a panel's viewport, simplified for a display a few hundred pixels wide."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import shapely

from gateway.location.map_index import MapIndex
from gateway.location.place import METERS_PER_DEGREE

_PIXELS = 600
_MAX_STREETS = 800
_MAX_POINTS = 300
_CLOSE_UP_M = 2500  # landmarks and houses are drawn only in a view shorter than this


class Viewport(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def contains(self, lat: float, lon: float) -> bool:
        return self.south <= lat <= self.north and self.west <= lon <= self.east

    def touches(self, west: float, south: float, east: float, north: float) -> bool:
        return west <= self.east and self.west <= east and south <= self.north and self.south <= north


def extent(map_index: MapIndex, jurisdictions: tuple[str, ...]) -> Viewport | None:
    """The bounds of the agency's own area, or else of the whole map."""
    shapes = map_index.jurisdictions.shapes
    own = [shape.bounds for name, shape in shapes if name.casefold() in map(str.casefold, jurisdictions)]
    streets = [street.bounds for street in map_index.streets.values() if street.bounds]
    points = [(each.lon, each.lat) * 2 for each in map_index.landmarks.all]
    if boxes := own or [shape.bounds for _, shape in shapes] or streets or points:
        wests, souths, easts, norths = zip(*boxes, strict=True)
        return Viewport(min(wests), min(souths), max(easts), max(norths))
    return None


def draw(map_index: MapIndex, view: Viewport) -> dict[str, list[dict[str, Any]]]:
    """The features in the view. Each line is a list of [latitude, longitude] pairs."""
    in_view = [each for each in map_index.streets.values() if each.bounds and view.touches(*each.bounds)]
    longest = sorted(in_view, key=lambda street: -len(street.centerlines))[:_MAX_STREETS]
    close_up = (view.north - view.south) * METERS_PER_DEGREE < _CLOSE_UP_M
    landmarks = (
        {"name": each.name, "lat": each.lat, "lon": each.lon}
        for each in map_index.landmarks.all
        if view.contains(each.lat, each.lon)
    )
    houses = (
        {"name": street.address_of((number, lat, lon)), "lat": lat, "lon": lon}
        for street in in_view
        if not street.centerlines
        for number, lat, lon in street.houses()
        if view.contains(lat, lon)
    )
    return {
        "boundaries": list(
            _clipped(((name, shape.boundary) for name, shape in map_index.jurisdictions.shapes), view)
        ),
        "streets": list(_clipped(((str(street.name), street.line) for street in longest), view)),
        "landmarks": list(islice(landmarks, _MAX_POINTS * close_up)),
        "addresses": list(islice(houses, _MAX_POINTS * close_up)),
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
