"""Finds the address that is closest to a point."""

import math
from collections.abc import Iterator

import shapely

from gateway.location.house_numbers import spelled
from gateway.location.map_index import MapIndex
from gateway.location.place import Point
from gateway.location.street import Street
from gateway.location.viewport import Viewport
from gateway.util.model import Model

_SEARCH_M = 800
_SETBACK_M = 30  # a mapped house is preferred to a spot on the street that is this much closer


class NearestAddress(Model):
    address: str  # only the street, where the map has no numbers
    meters: float
    estimated: bool  # the number is worked out from the block's range


def nearest_address(point: Point, map_index: MapIndex) -> NearestAddress | None:
    low = point.moved(north_m=-_SEARCH_M, east_m=-_SEARCH_M)
    high = point.moved(north_m=_SEARCH_M, east_m=_SEARCH_M)
    view = Viewport(low.lon, low.lat, high.lon, high.lat)
    found = [
        each
        for street in map_index.streets.values()
        if street.bounds and view.touches(*street.bounds)
        for each in (*_houses(street, point, view), *_blocks(street, point, view))
        if each.meters <= _SEARCH_M
    ]
    return min(found, key=lambda each: each.meters + _SETBACK_M * each.estimated, default=None)


def _houses(street: Street, point: Point, view: Viewport) -> Iterator[NearestAddress]:
    near = [
        (point.meters_to(Point(*house[1:])), house) for house in street.houses() if view.contains(*house[1:])
    ]
    for meters, house in sorted(near)[:1]:
        yield NearestAddress(address=street.address_of(house), meters=meters, estimated=False)


def _blocks(street: Street, point: Point, view: Viewport) -> Iterator[NearestAddress]:
    # Longitudes are scaled so that a degree is the same length in both directions.
    scale = math.cos(math.radians(point.lat))
    here = shapely.Point(point.lon * scale, point.lat)
    for flat, ranges in street.centerlines:
        lons, lats = flat[::2], flat[1::2]
        if len(lons) < 2 or not view.touches(min(lons), min(lats), max(lons), max(lats)):
            continue
        line = shapely.LineString([(lon * scale, lat) for lon, lat in zip(lons, lats, strict=True)])
        fraction = line.project(here, normalized=True) if line.length else 0
        foot = line.interpolate(fraction, normalized=True)
        numbers = (
            f"{spelled(first + 2 * round((last - first) * fraction / 2))} " for first, last in ranges if first
        )
        yield NearestAddress(
            address=f"{next(numbers, '')}{street.name}",
            meters=point.meters_to(Point(foot.y, foot.x / scale)),
            estimated=True,
        )
