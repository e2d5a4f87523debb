"""What the rest of the gateway knows of places."""

import math
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from gateway.util.model import Model

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Match = Literal["exact", "interpolated", "approximate", "none"]
Kind = Literal["address", "intersection", "landmark", "street", "coordinates"]

METRES_A_DEGREE = 111_195
# What is assumed of a carrier that gives no uncertainty: a cell tower's reach in a town.
_UNSTATED_RADIUS_M = 3000
_LEEWAY_M = 500


class Point(NamedTuple):
    lat: float
    lon: float

    def meters_to(self, other: "Point") -> float:
        """Flat-earth, which is within a metre or two across a county."""
        east = ((other.lon - self.lon + 180) % 360 - 180) * math.cos(math.radians((self.lat + other.lat) / 2))
        return math.hypot(other.lat - self.lat, east) * METRES_A_DEGREE

    @property
    def lacks_its_minus(self) -> bool:
        """It is in Asia, where its mirror image is in North America."""
        return 15 < self.lat < 72 and 60 < self.lon < 130

    def toward(self, other: "Point", fraction: float) -> "Point":
        return Point(*(mine + (theirs - mine) * fraction for mine, theirs in zip(self, other, strict=True)))

    def moved(self, *, north_m: float, east_m: float) -> "Point":
        east = east_m / METRES_A_DEGREE / math.cos(math.radians(self.lat))
        return Point(self.lat + north_m / METRES_A_DEGREE, self.lon + east)


class Located(Model):
    lat: Latitude | None = None
    lon: Longitude | None = None
    radius_m: float | None = Field(default=None, ge=0)  # how far off it may be

    @property
    def point(self) -> Point | None:
        return None if self.lat is None or self.lon is None else Point(self.lat, self.lon)


class Place(Located):
    """A place that a text names."""

    text: str  # as typed
    span: tuple[int, int]
    kind: Kind
    address: str  # as it would be read back
    details: tuple[str, ...] = ()  # apartment, floor, gate code
    match: Match
    jurisdiction: str | None = None
    near: str | None = None  # another jurisdiction that is close by
    note: str | None = None
    rival: bool = False  # it reads the same words as the first place, and nearly as well

    @property
    def label(self) -> str:
        return ", ".join((self.address, *self.details))

    @property
    def doubt(self) -> str | None:
        return self.note or {"none": "Not on the map.", "approximate": "Only roughly placed."}.get(self.match)


class CarrierLocation(Located):
    """Where the carrier thinks the phone is. It verifies nothing."""

    outline: tuple[tuple[float, float], ...] = ()  # the uncertainty, where it is not a circle
    civic: str | None = None

    def __str__(self) -> str:
        within = "" if self.radius_m is None else f", within {self.radius_m:.0f} m"
        point = self.point and f"{self.lat:.5f}, {self.lon:.5f}{within}"
        return "; ".join(filter(None, (point, self.civic)))

    def disagrees_by(self, place: Located) -> float | None:
        """The distance in metres, if it is more than both uncertainties can explain."""
        if self.point is None or place.point is None:
            return None
        distance = self.point.meters_to(place.point)
        ours = _UNSTATED_RADIUS_M if self.radius_m is None else self.radius_m
        return distance if distance > ours + (place.radius_m or 0) + _LEEWAY_M else None
