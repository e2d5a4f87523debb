"""14, 14B and 14 1/2 are different houses, from the county's file to the caller's text."""

import json
import zlib

import pytest

from gateway.location.corrections import corrected
from gateway.location.finder import find_places
from gateway.location.highway_mentions import marker_mentions
from gateway.location.layers import AddressPoint
from gateway.location.map_index import MapIndex
from gateway.location.nearest import nearest_address
from gateway.location.place import Point
from gateway.store.repositories.map_layers import _unpacked
from tests.support.map_tables import import_table

_MAP = MapIndex(
    {
        "addresses": [
            AddressPoint("Elm St", 14, 38.501, -121.5, "B"),
            AddressPoint("Elm St", 14, 38.502, -121.5, "1/2"),
            AddressPoint("Elm St", 14, 38.51, -121.5, "REAR"),
            AddressPoint("Elm St", 14, 38.5, -121.5),
            AddressPoint("Elm St", 20, 38.504, -121.5, "A"),
            AddressPoint("Elm St", 20, 38.505, -121.5, "B"),
            AddressPoint("Elm St", 30, 38.506, -121.5),
            AddressPoint("Elm St", 40, 38.507, -121.5),
            AddressPoint("Elm St", 40, 38.507, -121.5, "A"),
            AddressPoint("Elm St", 141, 38.508, -121.5),
            AddressPoint("Hwy 99", 7200, 38.6, -121.5),
            AddressPoint("Hwy 99", 7200, 38.602, -121.5, "B"),
            AddressPoint("Hwy 99", 7200, 38.604, -121.5, "1/2"),
        ]
    }
)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Number,Street", ["14,Elm St", "14B,Elm St", "14 1/2,Elm St"]),
        ("Number,Street", ["14.0,Elm St", "14-b,Elm St", "14½,Elm St"]),
        ("Number,Street", ["14,Elm St", "14 B,Elm St", "14.5,Elm St"]),
        ("HOUSE_NO_PREFIX,Street", ["14,Elm St", "14B,Elm St", "14 1/2,Elm St"]),
        ("Address", ["14 Elm St", "14B Elm St", "14 ½ Elm St"]),
        ("Add_Number,AddNum_Suf,St_Name,St_PosTyp", ["14,,Elm,St", "14,B,Elm,St", "14,1/2,Elm,St"]),
        ("ST_NO,ST_NO_SFX,ST_NAME,ST_SFX", ["14,,Elm,St", "14,B,Elm,St", "14,2-Jan,Elm,St"]),
        ("Number,X9,Street", ["14,,Elm St", "14,B,Elm St", "14,.5,Elm St"]),
        ("Number,Street,HSE_FRAC", ["14,Elm St,0", "14,Elm St,B", "14,Elm St,1/2"]),
        ("Add_Number,Street,AddNum_Cmp", ["14,Elm St,14", "14,Elm St,14B", "14,Elm St,14 1/2"]),
        ("Number,Street,Address", ["14,Elm St,14 Elm St", "14,Elm St,14B Elm St", "14,Elm St,14 1/2 Elm St"]),
    ],
)
def test_a_suffix_is_kept_wherever_the_file_has_it(tmp_path, header, rows):
    found = import_table(tmp_path, "addresses", header, rows)

    assert [(each.number, each.suffix, each.street) for each in found] == [
        (14, suffix, "Elm St") for suffix in ("", "B", "1/2")
    ]


@pytest.mark.parametrize(
    ("text", "address", "match", "lat"),
    [
        ("14 elm st", "14 Elm St", "exact", 38.5),
        ("im at 14b elm st", "14B Elm St", "exact", 38.501),
        ("14 B elm st", "14B Elm St", "exact", 38.501),
        ("14 1/2 elm st", "14 1/2 Elm St", "exact", 38.502),
        ("14½ elm st", "14 1/2 Elm St", "exact", 38.502),
        ("14-1/2 elm st", "14 1/2 Elm St", "exact", 38.502),
        ("14 3/4 elm st", "14 3/4 Elm St", "approximate", 38.5),
        ("14c elm st", "14C Elm St", "approximate", 38.5),
        ("20 elm st", "20 Elm St", "interpolated", 38.504),
        ("30b elm st", "30B Elm St", "exact", 38.506),
        ("30 1/2 elm st", "30 1/2 Elm St", "approximate", 38.506),
        ("40 elm st", "40 Elm St", "exact", 38.507),
        ("7200b highway 99", "7200B Hwy 99", "exact", 38.602),
        ("7200 1/2 highway 99", "7200 1/2 Hwy 99", "exact", 38.604),
    ],
)
def test_the_callers_suffix_chooses_the_point(text, address, match, lat):
    place = find_places(text, _MAP)[0]

    assert (place.address, place.match, place.lat) == (address, match, lat)


def test_a_house_with_a_suffix_is_no_rival_to_the_plain_number():
    assert len(find_places("14 elm st", _MAP)) == 1


@pytest.mark.parametrize(("typed", "mile"), [("92 1/2", "92.5"), ("92½", "92.5"), ("92 1/2 mile back", "92")])
def test_a_mile_marker_may_have_a_half(typed, mile):
    assert [each.number for each in marker_mentions(f"mile marker {typed}")] == [mile]


def test_the_dispatcher_is_told_which_suffixes_the_map_has():
    assert find_places("20 elm st", _MAP)[0].note == "The map has no number 20. It has 20A, 20B."


@pytest.mark.parametrize(
    ("address", "text", "meant"),
    [("14 Elm St", "no its 14b", "14B Elm St"), ("14B Elm St", "no 30", "30 Elm St")],
)
def test_a_correction_can_add_or_drop_a_suffix(address, text, meant):
    assert corrected(address, text, [], _MAP, None)[0].address == meant


def test_coordinates_are_read_back_with_the_suffix():
    assert nearest_address(Point(38.501, -121.5), _MAP).address == "14B Elm St"


def test_a_layer_stored_without_suffixes_is_readable():
    stored = zlib.compress(json.dumps(["Elm St", 14, 38.5, -121.5]).encode())

    assert list(_unpacked("addresses", stored)) == [AddressPoint("Elm St", 14, 38.5, -121.5, "")]
