"""Converts the rows of a map file into each layer's features."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import shapely

from gateway.errors import SetupError
from gateway.gis import column_names
from gateway.gis.file_formats import Row, UnusableRow
from gateway.location.layers import AddressPoint, Boundary, Centerline, Feature, Intersection, Landmark
from gateway.location.street import StreetName
from gateway.util.word_frequency import fold

# A spreadsheet may have added a thousands separator or decimals to a house number.
_HOUSE_NUMBER = re.compile(r"(\d{1,2}[,. ]\d{3}|\d{1,6})(?:[.,]0+| ?[a-z]| ?1/2|-\w{1,5})?")
_MAX_NAME_CHARS = 120
_EXAMPLES = 3


@dataclass(slots=True)
class LayerImport:
    """A layer's imported features, and the rows that were skipped."""

    layer: str
    features: list[Feature] = field(default_factory=list)
    used: int = 0
    skipped: dict[str, list[str]] = field(default_factory=dict)

    def gather(self, rows: Iterable[Row], source: str) -> None:
        """Raises if no row is usable, since the wrong file must not replace a good layer."""
        before = self.used
        for row in rows:
            try:
                self.features += list(_READERS[self.layer](row))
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
    if row.get(["classfp"]).startswith(("U", "M")) and row.get(["placefp"]):
        raise UnusableRow("it is a census-designated place, which has no government")
    # The Census calls both a county and its city "X", and only the long name tells them apart.
    is_county = row.get(["countyfp"]) and not row.get(["placefp"])
    name = _name(row, ("namelsad", *column_names.BOUNDARY) if is_county else column_names.BOUNDARY)
    polygons = [
        part for part in _parts(shapely.make_valid(row.geometry())) if isinstance(part, shapely.Polygon)
    ]
    if not polygons:
        raise UnusableRow("it is not a polygon")
    yield Boundary(name, shapely.MultiPolygon(polygons).wkb_hex)


def _centerlines(row: Row) -> Iterator[Centerline]:
    street = _street(row, column_names.NAME)
    geometry = row.geometry()
    if not isinstance(geometry, shapely.LineString | shapely.MultiLineString):
        raise UnusableRow("it is not a line")
    lines = _parts(shapely.line_merge(geometry, directed=True))
    ends = (
        (_house_number(row.get(first)), _house_number(row.get(last))) for first, last in column_names.RANGES
    )
    ranges = [
        (first, last) for first, last in ends if first is not None and last is not None and (first or last)
    ]
    for line in lines:
        vertices = [(round(lon, 6), round(lat, 6)) for lon, lat in shapely.get_coordinates(line).tolist()]
        # An address range cannot be divided among disconnected lines.
        yield Centerline(street, vertices, ranges if len(lines) == 1 else [])


def _address(row: Row) -> Iterator[AddressPoint]:
    leading, _, rest = row.get(column_names.FULL_ADDRESS).partition(",")[0].partition(" ")
    number = _house_number(row.get(column_names.NUMBER) or leading)
    if not number:
        raise UnusableRow(f"it has no house number in a column such as {column_names.NUMBER[0]}")
    has_street = row.get((*column_names.STREET, *column_names.STREET_NAME))
    yield AddressPoint(
        _street(row) if has_street or not rest else _checked_street(rest), number, *row.point()
    )


def _intersection(row: Row) -> Iterator[Intersection]:
    yield Intersection(
        _checked_street(_name(row, column_names.STREET_A)),
        _checked_street(_name(row, column_names.STREET_B)),
        *row.point(),
    )


def _landmark(row: Row) -> Iterator[Landmark]:
    yield Landmark(
        _name(row, column_names.LANDMARK), row.get(column_names.FULL_ADDRESS)[:_MAX_NAME_CHARS], *row.point()
    )


def _street(row: Row, otherwise: tuple[str, ...] = ()) -> str:
    if row.get(column_names.STREET_NAME) and not row.get(column_names.STREET):
        return _checked_street(" ".join(filter(None, map(row.get, column_names.STREET_PARTS))))
    return _checked_street(_name(row, (*column_names.STREET, *otherwise)))


def _checked_street(street: str) -> str:
    if not re.search(r"[A-Za-z]|^\d{1,3}$", street) or (
        len(street) < 8 and not StreetName.parse(street).core
    ):
        raise UnusableRow("its street's name has no Latin letters")
    return street[:_MAX_NAME_CHARS]


def _name(row: Row, names: tuple[str, ...]) -> str:
    if not (name := row.get(names)):
        raise UnusableRow(f"it has no name in a column such as {names[0]}")
    return name[:_MAX_NAME_CHARS]


def _house_number(cell: str) -> int | None:
    match = _HOUSE_NUMBER.fullmatch(fold(cell))
    return int(re.sub(r"\D", "", match[1])) if match else None


def _parts(geometry: shapely.Geometry) -> list[shapely.Geometry]:
    return list(shapely.get_parts(shapely.get_parts(geometry)))


_READERS: Mapping[str, Callable[[Row], Iterator[Feature]]] = {
    "boundaries": _boundary,
    "streets": _centerlines,
    "addresses": _address,
    "intersections": _intersection,
    "landmarks": _landmark,
}
