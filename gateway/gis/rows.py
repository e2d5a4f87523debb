"""One row of a map file: its cells, and its geometry in longitude and latitude."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from gateway.errors import SetupError
from gateway.gis.column_mapping import JOINED
from gateway.location.place import Point
from gateway.util.columns import Columns
from gateway.util.spreadsheets import cell_text

Reprojection = Callable[..., Any]  # x and y to longitude and latitude
_NULLS = {"null", "<null>", "none", "nan", "n/a", "na", "#n/a"}
_LAT_LON = re.compile(r"\(?(-?[\d.]+), ?(-?[\d.]+)\)?")


class UnusableRow(Exception):
    """The row is skipped, and the message says why."""


@dataclass(frozen=True, slots=True)
class Row:
    where: str
    cells: Mapping[str, str]  # by heading
    shape: Any  # GeoJSON or WKB, if the format has geometry of its own
    reproject: Reprojection | None
    columns: Columns = field(default_factory=dict)

    def __getitem__(self, name: str) -> str:
        cells = filter(None, map(self.cells.get, self.columns.get(name, ())))
        return " ".join(cells) if name in JOINED else next(cells, "")

    def census(self, heading: str) -> str:
        return self.cells.get(heading) or self.cells.get(heading.lower(), "")

    def geometry(self) -> BaseGeometry:
        try:
            found = self._as_stored()
        except (ShapelyError, ValueError, TypeError, LookupError, AttributeError):
            raise UnusableRow("its geometry can't be read") from None
        if found.is_empty:
            raise UnusableRow("it has no coordinates")
        found = shapely.force_2d(found)
        if self.reproject:
            found = shapely.transform(found, self.reproject, interleaved=False)
        _check_range(*found.bounds[:2])
        _check_range(*found.bounds[2:])
        return found

    def point(self) -> Point:
        """For a parcel or other polygon, a point that is inside it."""
        lat, lon = self["lat"], self["lon"]
        if self.shape or not (lat and lon):
            inside = shapely.point_on_surface(shapely.make_valid(self.geometry()))
            x, y = inside.x, inside.y
        else:
            x, y = _number(lon), _number(lat)
            x, y = self.reproject(x, y) if self.reproject else (x, y)
            _check_range(x, y)
        return Point(round(y, 7), round(x, 7))

    def _as_stored(self) -> BaseGeometry:
        if self.shape:
            return shapely.from_wkb(self.shape) if isinstance(self.shape, bytes) else shape(self.shape)
        if pair := _LAT_LON.fullmatch(self["wkt"]):
            return shapely.Point(float(pair[2]), float(pair[1]))
        return shapely.from_wkt(self["wkt"].rpartition(";")[2] or "POINT EMPTY")


def as_cells(properties: Mapping[str, object]) -> dict[str, str]:
    texts = ((heading, cell_text(value)) for heading, value in properties.items())
    return {heading: "" if text.lower() in _NULLS else text for heading, text in texts}


def reprojection(path: Path, crs: str | None) -> Reprojection | None:
    if crs is None:
        return None
    import pyproj  # slow to load, and needed only for a map import

    try:
        source = pyproj.CRS.from_user_input(crs)
        # NAD 83 and WGS 84 differ by a meter or two, which is less than the error in an address point.
        return (
            None
            if source.is_geographic
            else pyproj.Transformer.from_crs(source, 4326, always_xy=True).transform
        )
    except pyproj.exceptions.ProjError:
        raise SetupError(
            f"{path}: the coordinate system {crs[:40]!r} is not known; give --crs EPSG:CODE"
        ) from None


def _number(cell: str) -> float:
    spelled = cell.replace("\N{MINUS SIGN}", "-").removesuffix("°")
    spelled = re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", spelled)
    try:
        return float(spelled.replace(",", "" if "." in spelled else "."))
    except ValueError:
        raise UnusableRow("a coordinate is not a number") from None


def _check_range(x: float, y: float) -> None:
    if not (math.isfinite(x) and math.isfinite(y) and x and y):
        raise UnusableRow("it has no coordinates")
    if abs(x) <= 90 < abs(y) <= 180:
        raise UnusableRow("its latitude and longitude are swapped")
    if Point(y, x).missing_minus_sign:
        raise UnusableRow("its longitude has no minus sign")
    if abs(x) > 180 or abs(y) > 90:
        raise UnusableRow("its coordinates are not degrees; if they are projected, give --crs EPSG:CODE")
