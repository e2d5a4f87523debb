"""Reads the rows of a map file in any supported format."""

import io
import json
import re
import shutil
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

import shapefile

from gateway.errors import SetupError, SetupWarning
from gateway.gis.column_mapping import HEADINGS, POSITION
from gateway.gis.geodatabases import geodatabase_rows
from gateway.gis.rows import Row, as_cells, reprojection
from gateway.util.files import MB, check_expansion, decode, read_bytes
from gateway.util.spreadsheets import plain_heading, read_table

_MAX_SHAPEFILE_BYTES = 4500 * MB  # the format allows 2 GiB each for the .shp and the .dbf
_MAX_PRJ_BYTES = 100_000
_MAX_NESTING = 32


def read_rows(path: Path, crs: str | None = None, source_layer: str | None = None) -> Iterator[Row]:
    """`crs` is the coordinate system, for a file that does not declare one."""
    if path.is_dir():
        return geodatabase_rows(path, crs, source_layer)
    content = read_bytes(path)
    if path.suffix.lower() in (".shp", ".dbf", ".shx"):
        raise SetupError(f"{path}: a shapefile is several files; zip the .shp, .shx, .dbf and .prj together")
    if content.startswith(b"\x1f\x8b"):
        raise SetupError(f"{path}: it is compressed with gzip; unpack it first")
    is_zip = content.startswith(b"PK")
    if content.startswith(b"SQLite format") or (is_zip and b".gdbtable" in content):
        return geodatabase_rows(path, crs, source_layer)
    if is_zip and b"xl/workbook" not in content:
        return _shapefile_rows(path, content, crs)
    if not content.startswith((b"PK", b"%PDF", b"\xd0\xcf")):
        text = decode(content, path).lstrip()
        is_named_json = path.suffix.lower().endswith("json") and not text.startswith("<")
        if text.startswith(("{", "[")) or (
            is_named_json and not _is_header(re.split("[,;\t|]", text.partition("\n")[0]))
        ):
            return _geojson_rows(path, text, crs)
    reproject = reprojection(path, crs)
    table = read_table(path, _is_header)
    return (Row(f"row {row.number}", as_cells(row.cells), None, reproject) for row in table.rows)


def _is_header(cells: Sequence[str]) -> bool:
    names = set(map(plain_heading, cells))
    lat, lon, wkt = (not names.isdisjoint(HEADINGS[field].split()) for field in POSITION)
    return wkt or (lat and lon)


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
        case {"features": [{"attributes": _}, *_]}:
            raise SetupError(f"{path}: it is Esri's JSON, not GeoJSON; export it again with f=geojson")
        case {"exceededTransferLimit": True} | {"properties": {"exceededTransferLimit": True}}:
            warnings.warn(
                "the server cut this download short, so it is only part of the layer",
                SetupWarning,
                stacklevel=1,
            )
    match document:
        case {"features": list(features)} | list(features):
            pass
        case {"type": "Feature"}:
            features = [document]
        case _:
            raise SetupError(f"{path}: not GeoJSON: it has no list of features")
    reproject = reprojection(path, crs)
    for number, feature in enumerate(features, 1):
        properties, geometry = (
            feature.get(key) if isinstance(feature, dict) else None for key in ("properties", "geometry")
        )
        if _is_nested_too_deep(feature):
            raise SetupError(f"{path}: feature {number} is nested more than {_MAX_NESTING} levels deep")
        yield Row(
            f"feature {number}",
            as_cells(properties if isinstance(properties, dict) else {}),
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
            reproject = reprojection(path, crs or declared.decode(errors="replace").strip() or None)
            # Latin-1 passes the bytes through to be decoded by cell: the .cpg is often missing or wrong.
            reader = shapefile.Reader(shp=parts[".shp"], dbf=parts[".dbf"], encoding="latin-1")
            for number, each in enumerate(reader.iterShapeRecords(), 1):
                cells = {name: _recoded(value) for name, value in each.record.as_dict().items()}
                geometry = each.shape.__geo_interface__ if each.shape.points else None
                yield Row(f"feature {number}", as_cells(cells), geometry, reproject)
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
            hint = "" if shapes else "; unpack it, and import the file inside"
            raise SetupError(f"{path}: the zip must contain one shapefile, but contains {len(shapes)}{hint}")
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
