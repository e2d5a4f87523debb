"""The column names of the NENA GIS data model, version 3."""

import pytest

from gateway.errors import SetupWarning
from gateway.location.house_numbers import hyphenated
from tests.support.map_tables import import_table

pytestmark = pytest.mark.filterwarnings("error::gateway.errors.SetupWarning")


def test_a_buildings_wing_is_not_a_streets_direction(tmp_path):
    header = "AddNum_Pre,Add_Number,AddNum_Suf,St_Name,St_PosTyp,Wing,UnitValue"

    found = import_table(tmp_path, "addresses", header, [",14,B,Elm,Street,East,3", "92-,7,,Oak,Road,,"])

    assert [(each.street, each.number, each.suffix) for each in found] == [
        ("Elm Street", 14, "B"),
        ("Oak Road", hyphenated(92, 7), ""),
    ]


@pytest.mark.parametrize(
    ("row", "name"), [("CA,Yolo County,Davis", "Davis"), ("CA,Yolo County,", "Yolo County")]
)
def test_a_boundary_has_the_name_of_its_own_level(tmp_path, row, name):
    assert import_table(tmp_path, "boundaries", "A1,A2,A3", [row])[0].name == name


def test_distance_markers(tmp_path):
    header = "DM_Unit,DM_Value,DM_Rte,DM_Type,DM_Ind,DM_Label"

    (found,) = import_table(tmp_path, "mileposts", header, ["miles,92.5,I-80,Road,P,MM 92.5"])

    assert found[:2] == ("I-80", "92.5")
    with pytest.warns(SetupWarning, match="kilometers"):
        import_table(tmp_path, "mileposts", header, ["kilometers,9,I-19,Road,P,KM 9"])


def test_a_prefix_on_a_range_is_not_dropped_in_silence(tmp_path):
    with pytest.warns(SetupWarning, match="AdNumPre_L"):
        import_table(tmp_path, "streets", "AdNumPre_L,FromAddr_L,ToAddr_L,St_Name", ["N12W,1,99,Elm St"])
