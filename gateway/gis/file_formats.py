"""Reads the rows of a map file in any supported format and projection."""

import io
import json
import math
import re
import shutil
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

import shapefile
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from gateway.errors import SetupError
from gateway.gis import column_names
from gateway.location.place import Point
from gateway.util.files import MB, check_expansion, decode, read_bytes
from gateway.util.spreadsheets import cell_text, plain_heading, read_table

Reprojection = Callable[..., Any]  # x and y to longitude and latitude
_NULLS = {"null", "<null>", "none", "nan", "n/a", "na", "#n/a"}
_MAX_SHAPEFILE_BYTES = 4500 * MB  # the format allows 2 GiB each for the .shp and the .dbf
_MAX_PRJ_BYTES = 100_000
_MAX_NESTING = 32
_heading = cache(plain_heading)


class UnusableRow(Exception):
    """The row is skipped, and the message says why."""


@dataclass(frozen=True, slots=True)
class Row:
    where: str
    cells: Mapping[str, str]
    geojson: Any
    reproject: Reprojection | None

    def get(self, names: Sequence[str]) -> str:
        return next(
            (cell for name in names if (cell := self.cells.get(name)) and cell.lower() not in _NULLS), ""
        )

    def geometry(self) -> shapely.Geometry:
        """The row's geometry, in longitude and latitude."""
        try:
            if self.geojson:
                found = shape(self.geojson)
            else:
                found = shapely.from_wkt(wkt) if (wkt := self.get(column_names.WKT)) else shapely.Point()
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
        lat, lon = self.get(column_names.LATITUDE), self.get(column_names.LONGITUDE)
        if self.geojson or not (lat and lon):
            inside = shapely.point_on_surface(self.geometry())
            x, y = inside.x, inside.y
        else:
            x, y = _number(lon), _number(lat)
            x, y = self.reproject(x, y) if self.reproject else (x, y)
            _check_range(x, y)
        return Point(round(y, 7), round(x, 7))


def read_rows(path: Path, crs: str | None = None) -> Iterator[Row]:
    """`crs` is the coordinate system, for a file that does not declare one."""
    content = read_bytes(path)
    if path.suffix.lower() == ".shp":
        raise SetupError(f"{path}: a shapefile is several files; zip the .shp, .shx, .dbf and .prj together")
    if content.startswith(b"PK") and b"xl/workbook" not in content:
        return _shapefile_rows(path, content, crs)
    if not content.startswith(b"PK") and (text := decode(content, path).lstrip()).startswith(("{", "[")):
        return _geojson_rows(path, text, crs)
    reproject = _reprojection(path, crs)
    table = read_table(
        path,
        dict.fromkeys(column_names.ALL, ()),
        required=[(*column_names.LATITUDE, *column_names.WKT), (*column_names.LONGITUDE, *column_names.WKT)],
    )
    return (Row(f"row {row.number}", row.cells, None, reproject) for row in table)


def _geojson_rows(path: Path, text: str, crs: str | None) -> Iterator[Row]:
    try:
        document = _json_or_json_lines(text)
    except ValueError as error:
        raise SetupError(f"{path}: not valid GeoJSON: {error}") from None
    except RecursionError:
        raise SetupError(f"{path}: it is nested more than {_MAX_NESTING} levels deep") from None
    match document:
        case {"crs": {"properties": {"name": str(named)}}}:
            crs = crs or named
    match document:
        case {"features": list(features)} | list(features):
            pass
        case {"type": "Feature"}:
            features = [document]
        case _:
            raise SetupError(f"{path}: not GeoJSON: it has no list of features")
    reproject = _reprojection(path, crs)
    for number, feature in enumerate(features, 1):
        properties, geometry = (
            feature.get(key) if isinstance(feature, dict) else None for key in ("properties", "geometry")
        )
        if _is_nested_too_deep(feature):
            raise SetupError(f"{path}: feature {number} is nested more than {_MAX_NESTING} levels deep")
        yield Row(
            f"feature {number}",
            _cells(properties if isinstance(properties, dict) else {}),
            geometry,
            reproject,
        )


def _is_nested_too_deep(value: object) -> bool:
    level = [value]
    for _ in range(_MAX_NESTING):
        inside = (
            each.values() if isinstance(each, dict) else each
            for each in level
            if isinstance(each, dict | list)
        )
        if not (level := list(chain.from_iterable(inside))):
            return False
    return True


def _json_or_json_lines(text: str) -> Any:
    """OpenAddresses puts one feature on each line."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or error.lineno != 2:
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]


def _shapefile_rows(path: Path, content: bytes, crs: str | None) -> Iterator[Row]:
    try:
        # pyshp warns of a bad header and then fails on it, and one line of error is enough.
        with _unzipped(path, content) as parts, warnings.catch_warnings(action="ignore"):
            declared = parts[".prj"].read(_MAX_PRJ_BYTES) if ".prj" in parts else b""
            reproject = _reprojection(path, crs or declared.decode(errors="replace").strip() or None)
            # Latin-1 passes the bytes through to be decoded by cell: the .cpg is often missing or wrong.
            reader = shapefile.Reader(shp=parts[".shp"], dbf=parts[".dbf"], encoding="latin-1")
            for number, each in enumerate(reader.iterShapeRecords(), 1):
                cells = {name: _recoded(value) for name, value in each.record.as_dict().items()}
                geometry = each.shape.__geo_interface__ if each.shape.points else None
                yield Row(f"feature {number}", _cells(cells), geometry, reproject)
    except (
        zipfile.BadZipFile,
        zlib.error,
        shapefile.ShapefileException,
        struct.error,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        raise SetupError(f"{path}: not a readable zipped shapefile: {error}") from None


@contextmanager
def _unzipped(path: Path, content: bytes) -> Iterator[dict[str, IO[bytes]]]:
    """The shapefile's parts, by suffix. They go to temporary files, because a county's can be gigabytes."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive, ExitStack() as files:
        check_expansion(archive, path, _MAX_SHAPEFILE_BYTES)
        names = [Path(name) for name in archive.namelist() if "__MACOSX" not in name]
        shapes = [name for name in names if name.suffix.lower() == ".shp"]
        if len(shapes) != 1:
            raise SetupError(f"{path}: the zip must contain one shapefile, but contains {len(shapes)}")
        own = {
            name.suffix.lower(): name for name in names if name.with_suffix("") == shapes[0].with_suffix("")
        }
        if ".dbf" not in own:
            raise SetupError(f"{path}: the shapefile's .dbf, which holds the names, is missing")
        parts: dict[str, IO[bytes]] = {}
        for suffix in own.keys() & {".shp", ".dbf", ".prj"}:
            parts[suffix] = files.enter_context(TemporaryFile())
            with archive.open(own[suffix].as_posix()) as packed:
                shutil.copyfileobj(packed, parts[suffix])
            parts[suffix].seek(0)
        yield parts


def _recoded(value: object) -> object:
    if not isinstance(value, str) or value.isascii():
        return value
    try:
        return value.encode("latin-1").decode()
    except UnicodeDecodeError:
        return value.encode("latin-1").decode("windows-1252", errors="replace")


def _cells(properties: Mapping[str, object]) -> dict[str, str]:
    wanted = ((_heading(name), value) for name, value in properties.items())
    return {name: cell_text(value) for name, value in wanted if name in column_names.ALL}


def _reprojection(path: Path, crs: str | None) -> Reprojection | None:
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
