import io
import json
import zipfile

import openpyxl
import pyproj
import pytest

from gateway.errors import SetupError
from gateway.gis.file_formats import read_rows
from gateway.gis.layer_import import LayerImport
from tests.support.shapefiles import zipped

_POINT = {"type": "Point", "coordinates": [-121.4935, 38.5816]}
_FEATURE = {"type": "Feature", "geometry": _POINT, "properties": {"number": 915, "street": "I ST"}}
_STATE_PLANE = pyproj.CRS("EPSG:2226")
_X, _Y = pyproj.Transformer.from_crs(4326, _STATE_PLANE, always_xy=True).transform(*_POINT["coordinates"])


@pytest.fixture
def gather(tmp_path):
    def gather(content, layer="addresses", crs=None):
        file = tmp_path / "layer"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        imported = LayerImport(layer)
        columns = imported.columns_of(read_rows(file, crs), "layer")
        imported.gather(read_rows(file, crs), "layer", columns)
        return imported

    return gather


_FORMS = {
    "plain": "number,street,lat,lon\n915,I ST,38.5816,-121.4935",
    "openaddresses": "LON,LAT,NUMBER,STREET,UNIT,CITY\n-121.4935,38.5816,915,I ST,,Sacramento",
    "nena": "Add_Number,St_PreDir,St_Name,St_PosTyp,Lat,Long\n915,,I,ST,38.5816,-121.4935",
    "european excel": "Points\n\nNumber;Street;Lat;Lon\r\n915;I ST;38,5816;-121,4935\r\n".encode("utf-16"),
    "one column": "Address,WKT\n915 I ST,POINT (-121.4935 38.5816)",
    "geojson": json.dumps({"type": "FeatureCollection", "features": [_FEATURE]}),
    "geojson lines": f"{json.dumps(_FEATURE)}\n{{}}\n",
    "projected shapefile": zipped(
        [({"type": "Point", "coordinates": [_X, _Y]}, _FEATURE["properties"])],
        _STATE_PLANE.to_wkt("WKT1_ESRI"),
    ),
}


@pytest.mark.parametrize("form", _FORMS)
def test_each_form_gives_the_same_address(gather, form):
    ((street, number, *point, _),) = gather(_FORMS[form]).features

    assert (street, number, point) == ("I ST", 915, pytest.approx([38.5816, -121.4935], abs=2e-5))


def test_a_projected_table_says_that_it_needs_its_crs(gather):
    table = f"number,street,x,y\n915,I ST,{_X},{_Y}"

    with pytest.raises(SetupError, match="give --crs"):
        gather(table)
    assert gather(table, crs="EPSG:2226").features[0].lat == pytest.approx(38.5816)


def test_skipped_rows_are_counted_by_cause(gather):
    found = gather(f"{_FORMS['plain']}\n,J ST,38.5,-121.4\n1,K ST,-121.4,38.5\n2,K ST,0,0\n3,K ST,,")

    assert found.used == 1
    assert list(found.omissions()) == [
        "Skipped 1 because it has no house number (row 3).",
        "Skipped 1 because its latitude and longitude are swapped (row 4).",
        "Skipped 2 because it has no coordinates (row 5, row 6).",
    ]


@pytest.mark.parametrize(
    ("content", "layer", "cause"),
    [
        ("", "addresses", "headings"),
        (_FORMS["geojson"][:-9], "addresses", "not valid GeoJSON"),
        (_FORMS["geojson"], "boundaries", "no boundaries in it"),
        (_FORMS["projected shapefile"][:200], "addresses", "not a readable zipped shapefile"),
    ],
)
def test_a_wrong_file_is_an_error_that_says_why(gather, content, layer, cause):
    with pytest.raises(SetupError, match=cause):
        gather(content, layer)


def test_a_workbook_with_its_last_cell_formatted_is_read(gather):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["number", "street", "lat", "lon"])
    workbook.active.append([915, "I ST", 38.5816, -121.4935, "a note"])
    workbook.active["XFD1048576"].number_format = "0.00"
    workbook.save(content)

    assert len(gather(content.getvalue()).features) == 1


@pytest.mark.parametrize("member", ["roads.shp", "xl/workbook.xml"])
def test_a_zip_bomb_is_refused_with_the_limit(gather, member):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, bytes(101_000_000))

    with pytest.raises(SetupError, match="expands to 101 MB, and the limit is 300 times"):
        gather(content.getvalue())


@pytest.mark.parametrize("depth", [40, 900, 100_000])
def test_deeply_nested_geojson_is_refused_with_the_limit(gather, depth):
    geometry = f'{{"type": "Polygon", "coordinates": {"[" * depth}1{"]" * depth}}}'

    with pytest.raises(SetupError, match="nested more than 32 levels"):
        gather(f'{{"type": "Feature", "properties": {{}}, "geometry": {geometry}}}')
