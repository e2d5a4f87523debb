"""Counties' own columns and formats."""

import json

import numpy as np
import pyogrio
import pytest
import shapely

from gateway.errors import SetupError, SetupWarning
from gateway.gis.file_formats import read_rows
from gateway.gis.layer_import import LayerImport
from gateway.location.finder import find_places
from gateway.location.map_index import MapIndex
from tests.support.process import ROOT
from tests.support.shapefiles import box, zipped

_SACRAMENTO = "Address_Number,Pre_Directional,Street_Name,Street_Suffix,lat,lon\n"
_ROWS = "2516,,10TH,AVE,38.541,-121.481\n500,W,EL CAMINO,AVE,38.611,-121.471\n2516,,10TH,ST,38.561,-121.501\n"
_WHOLE = [("10TH AVE", 2516), ("W EL CAMINO AVE", 500), ("10TH ST", 2516)]
_LINE = '"LINESTRING (-121.5 38.5, -121.4 38.5)"'


def imported(file, layer="addresses", **chosen):
    found = LayerImport(layer)
    found.gather(read_rows(file), "", found.columns_of(read_rows(file), "", chosen))
    return found.features


@pytest.fixture
def saved(tmp_path):
    def save(content, name="layer.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "header",
    [
        _SACRAMENTO,
        "Add_Number,St_PreDir,St_Name,St_PosTyp,Latitude,Longitude\n",
        "SAN,PRD,STN,STS,Y_COORD,X_COORD\n",
        "gis.Situs.HseNbr,gis.Situs.Dir,gis.Situs.Road,gis.Situs.Mode,f9,f10\n",
    ],
)
def test_every_part_of_the_street_is_kept_whatever_it_is_called(saved, header):
    assert [each[:2] for each in imported(saved(header + _ROWS))] == _WHOLE


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (
            "Number,Street,Dir,lat,lon\n5,Oak St,N,38.541,-121.481\n7,Elm St,S,38.542,-121.482\n",
            "Dir was put after",
        ),
        (
            "Number,Street,Facing,lat,lon\n5,Oak St,N,38.541,-121.481\n7,Elm St,S,38.542,-121.482\n",
            "Facing is not used",
        ),
        ("Number,Street,lat,lon\nN12W345,Oak St,38.541,-121.481\n", "a grid number"),
    ],
)
def test_a_guess_about_an_address_is_never_silent(saved, content, doubt):
    with pytest.warns(SetupWarning, match=doubt):
        imported(saved(content))


def test_a_part_that_is_empty_for_most_of_the_file_is_kept(saved):
    file = saved(
        "num,x1,street,x2,lat,lon\n" + "1,,A,ST,38.5,-121.4\n" * 3000 + _ROWS + "7,E,B,CT,38.5,-121.4"
    )

    assert imported(file)[-1].street == "E B CT"


def test_a_parcel_is_placed_inside_itself_at_its_own_address_and_not_its_owners(saved):
    parcel = {"OWNER": "ELM LLC", "MAIL_ADDR": "1 PINE ST", "SITUS": "915 I ST APT 4 SACRAMENTO CA 95814"}

    (found,) = imported(saved(zipped([(box(-121.5, 38.5, -121.4, 38.6), parcel)]), "parcels.zip"))

    assert found == ("I ST", 915, 38.55, -121.45, "")


def test_two_columns_that_could_both_be_a_part_stop_the_import_until_one_is_chosen(saved):
    file = saved("number,name,post_type,suffix,lat,lon\n1,ELM,ST,AVE,38.5,-121.4\n2,OAK,RD,CT,38.5,-121.4")

    with pytest.raises(SetupError, match="suffix looks like part of a street's name, but so does post_type"):
        imported(file)
    assert imported(file, street=("name", "SUFFIX"))[0].street == "ELM AVE"


@pytest.mark.parametrize(
    "ranges",
    [
        "LF_ACTUAL,LT_ACTUAL,RF_ACTUAL,RT_ACTUAL",
        "FromAddr_L,ToAddr_L,FromAddr_R,ToAddr_R",
        "ADLF,ADLT,ADRF,ADRT",
        "L_F_ADD,L_T_ADD,R_F_ADD,R_T_ADD",
        "LOW_ODD,HIGH_ODD,LOW_EVEN,HIGH_EVEN",
    ],
)
def test_address_ranges(saved, ranges):
    (line,) = imported(saved(f"name,{ranges},wkt\nI St,1,99,2,98,{_LINE}"), "streets")

    assert line.ranges == [(1, 99), (2, 98)]


@pytest.mark.parametrize("first", ["", "#REF!", "1.101E+03"])
def test_a_range_that_cannot_be_read_is_not_dropped_in_silence(saved, first):
    file = saved(f"name,ADLF,ADLT,ADRF,ADRT,wkt\nI St,{first},1199,2,98,{_LINE}")

    with pytest.warns(SetupWarning, match="ADLF or ADLT is not a house number"):
        assert imported(file, "streets")[0].ranges == [(2, 98)]


def test_an_owners_address_is_not_taken_for_the_sites_whatever_it_is_called(saved):
    rows = "55 ELM ST,NV,101,MAIN ST,38.5,-121.4\n9 ASH RD,TX,205,OAK AVE,38.5,-121.4"

    assert imported(saved(f"ADDR1,X1,PROP_NO,PROP_STREET,lat,lon\n{rows}"))[0][:2] == ("MAIN ST", 101)
    with pytest.raises(SetupError, match="may be a mailing address"):
        imported(saved(f"ADDRESS,STATE,X1,X2,lat,lon\n{rows}"))


def test_an_exits_letter_may_have_its_own_column(saved):
    file = saved("RTE_NAME,EXIT_NUM,EXIT_SUFFIX,lat,lon\nI-5,519,A,38.6,-121.4\nI-5,520,,38.6,-121.4")

    assert [each.number for each in imported(file, "exits")] == ["519A", "520"]


def test_nenas_location_markers(saved):
    file = saved("LM_Unit,LM_Value,LM_Rte,LM_Type,lat,lon\nmiles,92.50,Interstate 80,Road,38.6,-121.4")

    assert imported(file, "mileposts") == [("Interstate 80", "92.5", 38.6, -121.4)]


@pytest.mark.parametrize(("name", "driver"), [("county.gpkg", "GPKG"), ("county.gdb", "OpenFileGDB")])
def test_a_geodatabase(tmp_path, name, driver):
    def add(layer):
        points, cells = np.array([shapely.Point(-121.4935, 38.5816).wkb]), [np.array(["915 I ST"], object)]
        options = {"driver": driver, "geometry_type": "Point", "crs": "EPSG:4326"}
        pyogrio.raw.write(str(tmp_path / name), points, cells, ["ADDRESS"], layer=layer, **options)

    add("Points")
    assert imported(tmp_path / name) == [("I ST", 915, 38.5816, -121.4935, "")]
    add("Parcels")
    with pytest.raises(SetupError, match="--source-layer: Points, Parcels"):
        imported(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<!DOCTYPE html><html><body>Sign in</body></html>", "it is a web page"),
        ('"type": "FeatureCollection"}', "not valid GeoJSON"),
        (json.dumps({"features": [{"attributes": {}}]}), "Esri's JSON"),
    ],
)
def test_a_failed_download_is_called_what_it_is(saved, content, cause):
    with pytest.raises(SetupError, match=cause):
        imported(saved(content, "layer.geojson"))


@pytest.mark.filterwarnings("error")
def test_the_censuss_real_files():
    folder = ROOT.parent / "shared/data/tiger"
    if not folder.is_dir():
        pytest.skip("the TIGER files are not in ../shared/data")
    edges, ranges = (imported(file, "streets") for file in sorted(folder.glob("*.zip")))

    assert {"Perquimans Riv", "Ocean Hwy N"} & {each.street for each in edges} == {"Ocean Hwy N"}
    assert any(not each.ranges for each in edges)
    assert find_places("901 highway 89", MapIndex({"streets": ranges}))[0].match == "interpolated"


def test_a_dry_run_shows_the_mapping_and_warns_of_a_layer_that_is_far_away(installation):
    installation.configure()
    (installation.folder / "points.csv").write_text(_SACRAMENTO + _ROWS)
    (installation.folder / "parks.csv").write_text("name,x,y\nElm Park,6700000,1970000")
    installation.run("gis", "import", "addresses", "points.csv")

    dry = installation.run(
        "gis", "import", "addresses", "points.csv", "--dry-run", "--column", "street=street name"
    )
    far = installation.run("gis", "import", "landmarks", "parks.csv", "--crs", "EPSG:2263", "--dry-run")
    near = installation.run("gis", "import", "landmarks", "parks.csv", "--crs", "EPSG:2226", "--dry-run")

    assert "street = Pre_Directional + Street_Name + Street_Suffix" in dry.stdout
    assert "500 W EL CAMINO AVE" in dry.stdout
    assert "miles from the map's addresses" in far.stderr
    assert (near.stderr, near.stdout.splitlines()[-1]) == (
        "",
        "Would import 1 landmarks. The map is unchanged.",
    )


@pytest.mark.parametrize(
    ("header", "chosen"),
    [("ROUTE,EXIT,RAMP,OLD_EXIT", {}), ("ROUTE,EXIT_NUM,EXIT_SUFFIX,OLD_EXIT", {"number": ("EXIT_NUM",)})],
)
def test_an_exit_keeps_its_letter_whatever_the_column_is_called(saved, header, chosen):
    file = saved(f"{header},LAT,LON\nI-5,519,A,7,38.581,-121.491\nI-5,519,B,8,38.582,-121.492\n")
    assert [each.number for each in imported(file, "exits", **chosen)] == ["519A", "519B"]
