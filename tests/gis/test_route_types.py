"""Columns that say what kind of road it is."""

import pytest

from gateway.errors import SetupWarning
from tests.support.map_tables import import_table

pytestmark = pytest.mark.filterwarnings("error::gateway.errors.SetupWarning")


@pytest.mark.parametrize(
    ("header", "rows", "names"),
    [
        ("FULLNAME,RTE_TYPE", ["Main St,CR", "Oak Ave,SR", "50,US"], ["Main St", "Oak Ave", "US Hwy 50"]),
        ("RTE_TYPE,NAME,TYPE", ["US,Main,St", "SR,99,", ",5,Ave"], ["Main St", "State Hwy 99", "5 Ave"]),
        ("FULLNAME,RTTYP", ["Main St,S", "State Hwy 99,S"], ["Main St", "State Hwy 99"]),
        ("RTE_NAME,ROUTE_CLASS", ["Oak Ave,County Road", "5,Interstate"], ["Oak Ave", "Interstate 5"]),
        ("NAME,ROAD_CLASS", ["Main St,Local", "Oak Ave,Highway"], ["Main St", "Oak Ave"]),
        ("HWY_SYS,NAME", ["N,Main St", "W,Oak Ave"], ["N Main St", "W Oak Ave"]),
        ("NAME,TYPE2", ["Main St,Extension", "Oak Ave,"], ["Main St Extension", "Oak Ave"]),
        ("NAME,ROUTE_TYPE", ["Main,St", "Lincoln,Hwy"], ["Main St", "Lincoln Hwy"]),
    ],
)
def test_a_routes_type_is_in_its_name_only_where_it_belongs(tmp_path, header, rows, names):
    assert [each.street for each in import_table(tmp_path, "streets", header, rows)] == names


@pytest.mark.parametrize(
    ("header", "rows", "first", "doubt"),
    [
        ("NAME,ROAD_TYPE", ["Main St,LOC", "Oak Ave,ART"], "Main St", "ROAD_TYPE is not used"),
        ("NAME,ROAD_TYPE", ["Main St,RD", "Oak Ave,HWY"], "Main St", "ROAD_TYPE is not used"),
        ("ROAD_TYPE,NAME,ST_TYPE", ["LOC,Main,St", "ART,Oak,Ave"], "Main St", "ROAD_TYPE is not used"),
        ("NAME,ROAD_TYPE", ["Main,LOC", "Oak,ART"], "Main LOC", "may be kinds of road"),
        ("NAME,RTE_TYPE", ["Lincoln,HWY", "Oak Ave,US"], "Lincoln", "'HWY' is left out"),
        ("NAME,RTE_TYPE", ["7,ZZ", "Oak Ave,US"], "7", "'ZZ' is not known"),
    ],
)
def test_a_guess_about_a_type_is_never_silent(tmp_path, header, rows, first, doubt):
    with pytest.warns(SetupWarning, match=doubt):
        assert import_table(tmp_path, "streets", header, rows)[0].street == first


@pytest.mark.parametrize(
    ("layer", "header"), [("exits", "RTE_TYPE,RTE_NUM,EXIT"), ("mileposts", "SIGN,RT_NO,MILEPOST")]
)
def test_two_highways_with_one_number_keep_their_own_markers(tmp_path, layer, header):
    found = import_table(tmp_path, layer, header, ["I,5,12", "SR,5,12"])

    assert [each.highway for each in found] == ["Interstate 5", "State Hwy 5"]
