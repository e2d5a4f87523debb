"""Which column names a boundary."""

import pytest

from gateway.errors import SetupWarning
from tests.support.map_tables import import_table

pytestmark = pytest.mark.filterwarnings("error::gateway.errors.SetupWarning")


@pytest.mark.parametrize(
    ("header", "rows", "names"),
    [
        ("OBJECTID,CITY_NAME,COUNTY", ["1,Davis,Yolo", "2,Woodland,Yolo"], ["Davis", "Woodland"]),
        ("COUNTY,MUNICIPALITY", ["Yolo,Davis", "Solano,Dixon", "Yolo,"], ["Davis", "Dixon", "Yolo"]),
        ("COUNTY,AREA_NAME", ["Yolo,Davis", "Yolo,Woodland"], ["Davis", "Woodland"]),
        ("COUNTY,SEAT_CITY_NAME", ["Yolo,Woodland", "Solano,Fairfield"], ["Yolo", "Solano"]),
        ("OBJECTID,CITY", ["1,Davis", "2,Davis"], ["Davis", "Davis"]),
    ],
)
def test_a_city_is_not_named_for_its_county(tmp_path, header, rows, names):
    assert [each.name for each in import_table(tmp_path, "boundaries", header, rows)] == names


@pytest.mark.parametrize("header", ["COUNTY,LABEL", "NAME,CITY"])
def test_one_name_for_areas_that_another_column_tells_apart_is_a_warning(tmp_path, header):
    with pytest.warns(SetupWarning, match=f"--column name={header.split(',')[1]}"):
        import_table(tmp_path, "boundaries", header, ["Yolo,Davis", "Yolo,Woodland"])
