"""Converts the rows of a map file into each layer's features."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import shapely

from gateway.errors import SetupError, SetupWarning
from gateway.gis import street_words
from gateway.gis.column_mapping import RANGES, map_columns
from gateway.gis.route_types import with_route_type
from gateway.gis.rows import Row, UnusableRow
from gateway.location.highway_names import HighwayName
from gateway.location.layers import (
    AddressPoint,
    Boundary,
    Centerline,
    Feature,
    Intersection,
    Landmark,
    Marker,
)
from gateway.location.street import StreetName
from gateway.util.columns import Columns, sample_columns
from gateway.util.word_frequency import fold

_MARKER_NUMBER = re.compile(r"(?:exit|mile|mp|mm)?\W*0*(\d{1,4}(?:[. ]\d*[1-9])?)[. ]?0*[ -]?([a-z]?)")
_MAX_NAME_CHARS = 120
_MAX_SUFFIX_CHARS = 15
_EXAMPLES = 3


@dataclass(slots=True)
class LayerImport:
    """A layer's imported features, and the rows that were skipped."""

    layer: str
    features: list[Feature] = field(default_factory=list)
    used: int = 0
    skipped: dict[str, list[str]] = field(default_factory=dict)

    def columns_of(self, rows: Iterable[Row], source: str, chosen: Columns | None = None) -> Columns:
        has_shapes = False

        def cells() -> Iterator[Mapping[str, str]]:
            nonlocal has_shapes
            for row in rows:
                has_shapes |= bool(row.shape)
                yield row.cells

        sample = sample_columns(cells())
        if not (sample or has_shapes):
            raise SetupError(f"{source}: no {self.layer} in it. It has no rows.")
        return map_columns(self.layer, sample, chosen or {}, source, has_shapes=has_shapes)

    def gather(self, rows: Iterable[Row], source: str, columns: Columns) -> None:
        """Raises if no row is usable, since the wrong file must not replace a good layer."""
        before = self.used
        for row in rows:
            try:
                self.features += list(_READERS[self.layer](replace(row, columns=columns)))
                self.used += 1
            except UnusableRow as reason:
                self.skipped.setdefault(str(reason), []).append(row.where)
        if self.used == before:
            raise SetupError(
                f"{source}: no {self.layer} in it. {' '.join(self.omissions()) or 'It has no rows.'}"
            )

    def omissions(self) -> Iterator[str]:
        for reason, places in self.skipped.items():
            examples = ", ".join(places[:_EXAMPLES]) + (", …" if len(places) > _EXAMPLES else "")
            yield f"Skipped {len(places):,} because {reason} ({examples})."


def _boundary(row: Row) -> Iterator[Boundary]:
    if row.census("CLASSFP").startswith(("U", "M")) and row.census("PLACEFP"):
        raise UnusableRow("it is a census-designated place, which has no government")
    # The Census calls both a county and its city "X", and only the long name tells them apart.
    is_county = row.census("COUNTYFP") and not row.census("PLACEFP")
    name = (is_county and row.census("NAMELSAD")) or _text(row, "name")
    polygons = [
        part for part in _parts(shapely.make_valid(row.geometry())) if isinstance(part, shapely.Polygon)
    ]
    if not polygons:
        raise UnusableRow("it is not a polygon")
    yield Boundary(name, shapely.MultiPolygon(polygons).wkb_hex)


def _centerlines(row: Row) -> Iterator[Centerline]:
    if not is_road(row):
        raise UnusableRow("it is not a road")
    street = _checked_street(with_route_type(_text(row, "street"), row["route_type"]))
    geometry = row.geometry()
    if not isinstance(geometry, shapely.LineString | shapely.MultiLineString):
        raise UnusableRow("it is not a line")
    lines = _parts(shapely.line_merge(geometry, directed=True))
    ranges = list(_ranges(row))
    if ranges and len(lines) > 1:
        lost = "some streets are in disconnected pieces, so their address ranges are left out"
        warnings.warn(lost, SetupWarning, stacklevel=1)
    for line in lines:
        vertices = [(round(lon, 6), round(lat, 6)) for lon, lat in shapely.get_coordinates(line).tolist()]
        # An address range cannot be divided among disconnected lines.
        yield Centerline(street, vertices, ranges if len(lines) == 1 else [])


def _ranges(row: Row) -> Iterator[tuple[int, int]]:
    for side in RANGES:
        first, last = (street_words.house_number(fold(row[end]), whole_building=False) for end in side)
        if first is not None and last is not None:
            if first or last:
                yield first, last
        elif any(re.match(r"[^-]*[1-9]", row[end]) for end in side):  # -1 stands for no range
            headings = " or ".join(heading for end in side for heading in row.columns.get(end, ()))
            lost = f"some address ranges are left out, because {headings} is not a house number"
            warnings.warn(lost, SetupWarning, stacklevel=1)


def is_road(row: Row) -> bool:
    """The Census's edges include creeks and railroads. Its class for any road starts with S."""
    return not re.fullmatch(r"[A-RT-Z]\d{4}", row.census("MTFCC"))


def _address(row: Row) -> Iterator[AddressPoint]:
    leading, rest = street_words.split_address(row["address"])
    typed, prefix = fold(row["number"] or leading), fold(row["number_prefix"])
    if prefix.rstrip("-").isdecimal() and street_words.house_number(
        whole := f"{prefix.rstrip('-')}-{typed:0>2}"
    ):
        typed = whole
        joined = "a number's prefix of digits is read as its block, so 92 and 87 are stored as 92-87"
        if not prefix.endswith("-"):
            warnings.warn(joined, SetupWarning, stacklevel=1)
    numbers = {street_words.house_number(typed, whole_building=each) for each in (True, False)}
    if not all(numbers):
        raise UnusableRow("it has no house number")
    if typed[0].isalpha() or prefix[:1].isalpha():
        lost = "a grid number such as N12W345 is stored as 345, and matches only a caller who gives that part"
        warnings.warn(lost, SetupWarning, stacklevel=1)
    street = _checked_street(
        with_route_type(row["street"] or rest or _text(row, "street"), row["route_type"])
    )
    is_same = street_words.house_number(fold(leading)) in numbers
    suffix = street_words.number_suffix(typed, fold(row["number_suffix"] or leading * is_same))
    # 92-98 may be one building from 92 to 98, or a house in Queens, so it is stored as both.
    for number in sorted(filter(None, numbers)):
        yield AddressPoint(street, number, *row.point(), suffix[:_MAX_SUFFIX_CHARS])


def _intersection(row: Row) -> Iterator[Intersection]:
    yield Intersection(
        _checked_street(_text(row, "street_a")), _checked_street(_text(row, "street_b")), *row.point()
    )


def _landmark(row: Row) -> Iterator[Landmark]:
    yield Landmark(_text(row, "name"), row["address"][:_MAX_NAME_CHARS], *row.point())


def _marker(row: Row) -> Iterator[Marker]:
    highway = with_route_type(_text(row, "highway"), row["route_type"])
    number = _MARKER_NUMBER.fullmatch(fold(row["number"]))
    if number is None:
        raise UnusableRow("it has no exit or mile number")
    if HighwayName.parse(highway, bare=True) is None:
        raise UnusableRow("its highway has no route number")
    yield Marker(highway, number[1].replace(" ", ".") + number[2].upper(), *row.point())


def _checked_street(street: str) -> str:
    if not re.search(rf"[A-Za-z]|^{street_words.NUMBERED_NAME}$", street) or (
        len(street) < 8 and not StreetName.parse(street).core
    ):
        raise UnusableRow("its street's name has no Latin letters")
    return street[:_MAX_NAME_CHARS]


def _text(row: Row, name: str) -> str:
    if not row[name]:
        raise UnusableRow(f"it has no {name}")
    return row[name][:_MAX_NAME_CHARS]


def _parts(geometry: shapely.Geometry) -> list[shapely.Geometry]:
    return list(shapely.get_parts(shapely.get_parts(geometry)))


_READERS: Mapping[str, Callable[[Row], Iterator[Feature]]] = {
    "boundaries": _boundary,
    "streets": _centerlines,
    "addresses": _address,
    "intersections": _intersection,
    "landmarks": _landmark,
    "exits": _marker,
    "mileposts": _marker,
}
