"""Parses PIDF-LO (RFC 5491), the XML in which carriers give a phone's location."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from gateway.location.place import CarrierLocation, Point

_SHAPES = ("Point", "Circle", "Sphere", "Ellipse", "Ellipsoid", "ArcBand", "Polygon", "Prism")
_STEPS = 24  # line segments used to approximate a curve
_MAX_VERTICES = 200
_RADIANS = "9101"  # EPSG's code; the usual unit is degrees
_STREET = ("HNP", "HNO", "HNS", "PRM", "PRD", "STP", "STPS", "RD", "A6", "STS", "POD", "POM")
_AFTER_STREET = {
    "MP": "Milepost ",
    "BLD": "Bldg ",
    "UNIT": "Unit ",
    "FLR": "Floor ",
    "ROOM": "Room ",
    "SEAT": "Seat ",
    "LOC": "",
    "NAM": "",
    "LMK": "",
    "A3": "",
    "A1": "",
}
_MAX_CIVIC_CHARS = 300


def read_pidf(xml: str | bytes) -> CarrierLocation:
    """Raises ValueError unless the document holds a location. No DTD or entity is ever processed."""
    try:
        root = fromstring(xml.strip(), forbid_dtd=True)
    except (ParseError, DefusedXmlException, LookupError) as error:
        raise ValueError(f"not usable XML: {error}") from None
    elements = list(root.iter())
    civic = next(filter(None, (_civic(each) for each in elements if _name(each) == "civicAddress")), None)
    trouble = "the document has no location"
    for shape in (each for each in elements if _name(each) in _SHAPES):
        try:
            return _from_shape(shape).replace(civic=civic)
        except (LookupError, ArithmeticError, ValueError):
            trouble = "the location's shape is incomplete"
    if civic is None:
        raise ValueError(trouble)
    return CarrierLocation(civic=civic)


def _from_shape(shape: Element) -> CarrierLocation:
    parts = {_name(each): each for each in shape.iter()}

    def measure(name: str) -> float:
        value = float(parts[name].text or "")
        return math.degrees(value) if parts[name].get("uom", "").endswith(_RADIANS) else value

    kind = _name(shape)
    if kind in ("Polygon", "Prism"):
        return _from_outline(
            _ring(shape, three_dimensional=kind == "Prism" or shape.get("srsName", "").endswith("4979"))
        )
    center = _point(parts["pos"])
    if kind == "ArcBand":
        bearings = [
            measure("startAngle") + measure("openingAngle") * step / _STEPS for step in range(_STEPS + 1)
        ]
        outer = [_toward(center, bearing, measure("outerRadius")) for bearing in bearings]
        return _from_outline(
            outer + [_toward(center, bearing, measure("innerRadius")) for bearing in bearings[::-1]]
        )
    if kind in ("Ellipse", "Ellipsoid"):
        major, minor, tilt = measure("semiMajorAxis"), measure("semiMinorAxis"), measure("orientation")
        angles = (math.tau * step / _STEPS for step in range(_STEPS))
        offsets = ((major * math.cos(angle), minor * math.sin(angle)) for angle in angles)
        return _from_outline(
            [_toward(_toward(center, tilt, along), tilt + 90, across) for along, across in offsets], center
        )
    return CarrierLocation(
        lat=center.lat, lon=center.lon, radius_m=None if kind == "Point" else measure("radius")
    )


def _ring(shape: Element, *, three_dimensional: bool) -> list[Point]:
    listed = next((each for each in shape.iter() if _name(each) == "posList"), None)
    if listed is None:
        return [_point(each) for each in shape.iter() if _name(each) == "pos"]
    numbers = [float(number) for number in (listed.text or "").split()]
    step = int(listed.get("srsDimension", 3 if three_dimensional else 2))
    return [Point(numbers[at], numbers[at + 1]) for at in range(0, len(numbers), step)]


def _from_outline(outline: list[Point], center: Point | None = None) -> CarrierLocation:
    """The outline, with a circle that encloses it."""
    lats, lons = zip(*outline, strict=True)
    if not any((*lats, *lons)):
        raise ValueError("0 0 stands for an unknown position")
    center = center or Point((min(lats) + max(lats)) / 2, (min(lons) + max(lons)) / 2)
    return CarrierLocation(
        lat=round(center.lat, 7),
        lon=round(center.lon, 7),
        radius_m=round(max(center.meters_to(point) for point in outline), 1),
        outline=tuple(
            (round(lat, 6), round(lon, 6)) for lat, lon in outline[:: len(outline) // _MAX_VERTICES + 1]
        ),
    )


def _toward(origin: Point, bearing: float, meters: float) -> Point:
    angle = math.radians(bearing)
    return origin.moved(north_m=meters * math.cos(angle), east_m=meters * math.sin(angle))


def _point(position: Element) -> Point:
    lat, lon, *_ = (position.text or "").split()
    if not (float(lat) or float(lon)):
        raise ValueError("0 0 stands for an unknown position")
    return Point(float(lat), float(lon))


def _civic(address: Element) -> str:
    fields = {_name(each): " ".join((each.text or "").split()) for each in address}
    street = _joined(" ", (fields.get(name) for name in _STREET))
    rest = (_labeled(label, fields.get(name, "")) for name, label in _AFTER_STREET.items())
    # LOC often repeats the whole address.
    parts = dict.fromkeys(part for each in (street, *rest) for part in each.split(", "))
    return _joined(", ", parts)[:_MAX_CIVIC_CHARS]


def _labeled(label: str, value: str) -> str:
    is_labeled = value.lower().startswith(("mile", "mp", "mm")) and label == _AFTER_STREET["MP"]
    return value if is_labeled or not value else label + value


def _joined(separator: str, parts: Iterable[str | None]) -> str:
    return separator.join(part for part in parts if part)


def _name(element: Element) -> str:
    """The tag without its namespace, since providers declare different versions of each."""
    return element.tag.rpartition("}")[2]
