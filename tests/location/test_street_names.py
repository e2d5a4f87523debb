"""Street names with a fraction, a Spanish type or a route number."""

import pytest

from gateway.location.finder import find_places
from gateway.location.layers import AddressPoint, Intersection
from gateway.location.map_index import MapIndex
from tests.support.map_tables import import_table

_HOUSES = [
    (2850, "B RD"),
    (2850, "B 1/2 RD"),
    (2860, "D 1/2 RD"),
    (2870, "E RD"),
    (2870, "E 1/2 RD"),
    (2700, "F ¼ RD"),
    (2710, "F 5/8 RD"),
    (550, "29 RD"),
    (550, "29 1/2 RD"),
    (560, "30.5 RD"),
    (700, "E 38TH 1/2 ST"),
    (800, "AVENUE M"),
    (800, "AVENUE M 1/2"),
    (810, "4 MILE RD"),
    (810, "4 1/2 MILE RD"),
    (500, "COUNTY ROAD 20"),
    (500, "COUNTY ROAD 20 1/2"),
    (915, "J ST"),
    (915, "CALLE K"),
    (1200, "16TH ST"),
    (310, "AVENIDA DEL SOL"),
    (400, "CALLE DEL SOL"),
    (400, "DEL SOL CT"),
    (410, "VISTA AVE"),
    (420, "CAMINO DE LOS MARES"),
    (12, "VIA VERDE"),
    (901, "STATE HWY 16"),
]
_POINTS = [AddressPoint(street, number, 39 + at / 100, -108.5) for at, (number, street) in enumerate(_HOUSES)]
_MAP = MapIndex(
    {"addresses": _POINTS, "intersections": [Intersection("D 1/2 RD", "29 1/2 RD", 39.5, -108.5)]}
)


@pytest.mark.parametrize(
    ("text", "address", "street"),
    [
        ("2850 B Rd", "2850 B Rd", "B RD"),
        ("2850 B 1/2 Rd", "2850 B 1/2 Rd", "B 1/2 RD"),
        ("im at 2850 b1/2 rd", "2850 B 1/2 Rd", "B 1/2 RD"),
        ("2850 B½ road", "2850 B 1/2 Rd", "B 1/2 RD"),
        ("2850 b and a half road", "2850 B 1/2 Rd", "B 1/2 RD"),
        ("2850 B.5 rd", "2850 B 1/2 Rd", "B 1/2 RD"),
        ("2850 B 1/2", "2850 B 1/2 Rd", "B 1/2 RD"),
        ("2870 E 1/2 rd", "2870 E 1/2 Rd", "E 1/2 RD"),
        ("2700 f 1/4 rd", "2700 F 1/4 Rd", "F ¼ RD"),
        ("2710 f 5/8 rd", "2710 F 5/8 Rd", "F 5/8 RD"),
        ("550 29 rd", "550 29th Rd", "29 RD"),
        ("550 29 1/2 rd", "550 29 1/2 Rd", "29 1/2 RD"),
        ("560 30 1/2 rd", "560 30 1/2 Rd", "30.5 RD"),
        ("700 e 38 1/2 st", "700 E 38 1/2 St", "E 38TH 1/2 ST"),
        ("800 ave m 1/2", "800 Ave M 1/2", "AVENUE M 1/2"),
        ("810 4 1/2 mile rd", "810 4 1/2 Mile Rd", "4 1/2 MILE RD"),
        ("500 cr 20 1/2", "500 County Rd 20 1/2", "COUNTY ROAD 20 1/2"),
        ("500 county road 20", "500 County Rd 20", "COUNTY ROAD 20"),
        ("915 J 1/2 block from the park", "915 J St", "J ST"),
        ("915 J 1/2 of the house is on fire", "915 J St", "J ST"),
        ("310 Avenida Del Sol", "310 Avenida Del Sol", "AVENIDA DEL SOL"),
        ("400 calle del sol", "400 Calle Del Sol", "CALLE DEL SOL"),
        ("estoy en la calle del sol 400", "400 Calle Del Sol", "CALLE DEL SOL"),
        ("420 camino de los mares", "420 Camino De Los Mares", "CAMINO DE LOS MARES"),
        ("12 via verde", "12 Via Verde", "VIA VERDE"),
        ("1200 calle 16", "1200 16th St", "16TH ST"),
        ("915 calle J", "915 J St", "J ST"),
        ("915 calle K", "915 Calle K", "CALLE K"),
    ],
)
def test_a_name_matches_its_own_street_and_no_other(text, address, street):
    lat = next(each.lat for each in _POINTS if each.street == street)

    assert [(each.address, each.match, each.lat) for each in find_places(text, _MAP)] == [
        (address, "exact", pytest.approx(lat))
    ]


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("2860 D Rd", "2860 D Rd"),
        ("2850 B 3/4 Rd", "2850 B 3/4 Rd"),
        ("550 29 3/4 rd", "550 29 3/4 Rd"),
        ("500 county road 20 3/4", "500 County Rd 20 3/4"),
        ("9310 Avenida Del Sol", "9310 Avenida Del Sol"),
        ("310 Avenida De La Luna necesito ayuda", "310 Avenida De La Luna"),
        ("310 W Avenida De Las Flores", "310 W Avenida De Las Flores"),
        ("77 calle luna", "77 Calle Luna"),
        ("600 paseo de la playa please hurry", "600 Paseo De La Playa"),
        ("600 via monte dr", "600 Via Monte Dr"),
        ("600 calle 17", "600 17th St"),
        ("50 state highway 16", "50 Hwy 16"),
        ("im at 50 highway 16", "50 Hwy 16"),
        ("fire 50 state highway 16", "50 State Hwy 16"),
        ("50 old highway 40", "50 Old Hwy 40"),
    ],
)
def test_an_address_that_is_not_on_the_map_keeps_its_whole_name(text, address):
    place = find_places(text, _MAP)[0]

    assert (place.address, place.match) == (address, "none")


@pytest.mark.parametrize("text", ["915 J 1/2", "410 calle vista del mar"])
def test_a_street_that_matches_only_the_start_of_the_name_is_approximate(text):
    assert find_places(text, _MAP)[0].match == "approximate"


def test_streets_with_fractions_cross():
    place = find_places("d 1/2 and 29 1/2 rd", _MAP)[0]

    assert (place.address, place.match) == ("D 1/2 Rd & 29 1/2 Rd", "exact")


def test_a_column_of_numbered_names_with_fractions_is_the_street(tmp_path):
    rows = ["550,29 1/2,RD", "552,30 1/4,RD", "560,29,RD"]
    found = import_table(tmp_path, "addresses", "HOUSE_NUM,STREET_NAME,STREET_TYPE", rows)

    assert [each.street for each in found] == ["29 1/2 RD", "30 1/4 RD", "29 RD"]
