"""The map's layers, as they are imported and stored. Coordinates are WGS 84."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Boundary(NamedTuple):
    name: str
    wkb: str  # one or more polygons, as hexadecimal WKB


class Centerline(NamedTuple):
    street: str
    line: list[tuple[float, float]]  # longitude first
    ranges: list[tuple[int, int]]  # for each side, the house numbers at the line's start and end


class AddressPoint(NamedTuple):
    street: str
    number: int  # see house_numbers
    lat: float
    lon: float
    suffix: str = ""  # the B of 14B, or the 1/2 of 14 1/2


class Intersection(NamedTuple):
    street_a: str
    street_b: str
    lat: float
    lon: float


class Landmark(NamedTuple):
    name: str
    address: str
    lat: float
    lon: float


class Marker(NamedTuple):
    """An exit or a milepost."""

    highway: str
    number: str  # such as 519B or 92.5
    lat: float
    lon: float


Feature = Boundary | Centerline | AddressPoint | Intersection | Landmark | Marker
Layers = Mapping[str, Iterable[Any]]

FEATURES: Mapping[str, type[Feature]] = {
    "boundaries": Boundary,
    "streets": Centerline,
    "addresses": AddressPoint,
    "intersections": Intersection,
    "landmarks": Landmark,
    "exits": Marker,
    "mileposts": Marker,
}
