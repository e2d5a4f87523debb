"""Shows what an import would store, and notices a layer that has landed in the wrong part of the world."""

from collections.abc import Iterable, Sequence
from statistics import median

import shapely
from shapely.geometry.base import BaseGeometry

from gateway.location import house_numbers
from gateway.location.far_places import is_in_a_state
from gateway.location.layers import AddressPoint, Boundary, Centerline, Feature, Intersection, Layers, Marker
from gateway.location.place import METERS_PER_MILE, Point

_EXAMPLES = 5
_MOST_POINTS = 2000
_FAR_M = 30_000
_STRAY_M = 800_000


def examples(features: Sequence[Feature]) -> list[str]:
    """A few from all through the file."""
    spread = features[:: max(len(features) // _EXAMPLES, 1)][:_EXAMPLES]
    return ["{}  ({:.5f}, {:.5f})".format(_label(each), *_point(each)) for each in spread]


def misplaced(features: Sequence[Feature], others: Layers) -> str | None:
    points = [_point(each) for each in features[:: len(features) // _MOST_POINTS + 1]]
    middle = Point(median(each.lat for each in points), median(each.lon for each in points))
    where = f"this layer is around {middle.lat:.3f}, {middle.lon:.3f}"
    advice = "Check that it is the right file, and check --crs"
    own = _extent(features)
    gaps = {name: _gap_m(own, middle, _extent(layer)) for name, layer in others.items()}
    if gaps and min(gaps.values()) > _FAR_M:
        miles = min(gaps.values()) / METERS_PER_MILE
        return f"{where}, {miles:,.0f} miles from the map's {' and '.join(gaps)}. {advice}"
    if not (gaps or is_in_a_state(middle)):
        return f"{where}, which is in no US state. {advice}"
    strays = [
        each
        for each in features
        if not isinstance(each, Boundary) and _point(each).meters_to(middle) > _STRAY_M
    ]
    return f"{len(strays):,} of them are far from the rest, such as {examples(strays)[0]}" if strays else None


def _gap_m(own: BaseGeometry, middle: Point, other: BaseGeometry) -> float:
    """A wide layer, such as a state's counties, is in place if it covers the other."""
    if own.contains(other.centroid):
        return 0
    _, (lon, lat) = shapely.shortest_line(shapely.Point(middle.lon, middle.lat), other).coords
    return middle.meters_to(Point(lat, lon))


def _extent(features: Iterable[Feature]) -> BaseGeometry:
    corners: list[tuple[float, ...]] = []
    for each in features:
        if isinstance(each, Boundary):
            west, south, east, north = shapely.from_wkb(each.wkb).bounds
            corners += (west, south), (east, north)
        else:
            corners.append(_point(each)[::-1])
    return shapely.multipoints(corners).envelope


def _point(feature: Feature) -> Point:
    if isinstance(feature, Boundary):
        inside = shapely.from_wkb(feature.wkb).point_on_surface()
        return Point(inside.y, inside.x)
    return (
        Point(*feature.line[0][::-1]) if isinstance(feature, Centerline) else Point(feature.lat, feature.lon)
    )


def _label(feature: Feature) -> str:
    match feature:
        case AddressPoint(street, number, suffix=suffix):
            return f"{house_numbers.spelled(number, suffix)} {street}"
        case Centerline(street, _, ranges):
            spans = (" to ".join(map(house_numbers.spelled, each)) for each in ranges)
            return ", ".join((street, *spans))
        case Intersection(one, other):
            return f"{one} & {other}"
        case Marker(highway, number):
            return f"{highway}, {number}"
        case _:
            return feature.name
