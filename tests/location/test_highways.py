import pytest

from gateway.location.finder import find_places, update_places
from gateway.location.layers import Centerline, Marker
from gateway.location.map_index import MapIndex

_MAP = MapIndex(
    {
        "streets": [
            Centerline("I- 5", [(-121.5, 38.4), (-121.5, 38.7)], []),
            Centerline("State Rte 99", [(-121.45, 38.4), (-121.45, 38.7)], []),
            Centerline("US Hwy 89", [(-121.2, 38.4), (-121.2, 38.5)], [(801, 999)]),
            Centerline("J St", [(-121.51, 38.58), (-121.48, 38.58)], [(1, 999)]),
            Centerline("Fruitridge Rd", [(-121.51, 38.52), (-121.4, 38.52)], [(1, 4999)]),
            Centerline("Florin Rd", [(-121.51, 38.5), (-121.4, 38.5)], []),
        ],
        "exits": [Marker("I-80", "89", 38.64, -121.48), Marker("5", "519B", 38.58, -121.5)],
        "mileposts": [Marker("I 80 WB", "91", 38.64, -121.44), Marker("I-80", "93", 38.64, -121.4)],
    }
)


@pytest.mark.parametrize(
    ("text", "address", "match", "point"),
    [
        ("I-5 at J St", "I-5 at J St", "exact", (38.58, -121.5)),
        (
            "99 south just past fruitridge",
            "Hwy 99 southbound past Fruitridge Rd",
            "interpolated",
            (38.52, -121.45),
        ),
        (
            "i80 westbound mile marker 92",
            "I-80 westbound at mile marker 92",
            "interpolated",
            (38.64, -121.42),
        ),
        (
            "80 east 2 miles past exit 89",
            "I-80 eastbound 2 miles past exit 89",
            "approximate",
            (38.64, -121.48),
        ),
        ("crash by exit 89", "I-80 at exit 89", "exact", (38.64, -121.48)),
        ("salida 519b del 5 rumbo al norte", "I-5 northbound at exit 519B", "exact", (38.58, -121.5)),
        ("901 highway 89", "901 US Hwy 89", "interpolated", (38.45, -121.2)),
        (
            "nb 5 btwn florin and fruitridge",
            "I-5 northbound between Florin Rd and Fruitridge Rd",
            "interpolated",
            (38.51, -121.5),
        ),
        ("99 fruitridge rd", "99 Fruitridge Rd", "interpolated", (38.52, -121.508)),
        ("on the 99 south", "Hwy 99 southbound", "approximate", (38.55, -121.45)),
        ("hwy 12 east at mile 4", "Hwy 12 eastbound at mile marker 4", "none", None),
    ],
)
def test_a_place_on_a_highway_is_found_and_so_is_its_read_back(text, address, match, point):
    for words in (text, address):
        place = find_places(words, _MAP)[0]

        assert (place.address, place.match) == (address, match)
        assert place.point == (point and pytest.approx(point, abs=0.001))


@pytest.mark.parametrize(
    "text", ["can i 5 minutes from now", "he is 99", "the fire exit 2 is locked", "doing 80 mph"]
)
def test_a_number_is_not_always_a_highway(text):
    assert find_places(text, _MAP) == []


def test_the_cross_street_may_come_in_the_next_text():
    known, text = find_places("im on I-5 north", _MAP), "just before florin"

    places = update_places(known, find_places(text, _MAP), text, "im on I-5 north ", _MAP)

    assert places[0].address == "I-5 northbound before Florin Rd"


@pytest.mark.parametrize(
    ("text", "address", "match"),
    [
        ("crash on US 50 mile marker 91", "US-50 at mile marker 91", "none"),
        ("I-80 between mile 91 and 93", "I-80 between mile marker 91 and 93", "interpolated"),
        ("I-80 between exit 89 and exit 92", "I-80 between exit 89 and 92", "interpolated"),
        ("apt 4 j st", "4 J St", "approximate"),
        ("at my apt 400 j st", "400 J St", "interpolated"),
        ("N502 J St", "N502 J St", "approximate"),
        ("N88W456 J St", "N88W456 J St", "approximate"),
        ("12 1/2 J St", "12 1/2 J St", "approximate"),
        ("my mom in reno fell at 400 J St", "400 J St", "approximate"),
    ],
)
def test_a_match_claims_no_more_than_the_words_allow(text, address, match):
    best = find_places(text, _MAP)[0]
    assert (best.address, best.match) == (address, match)


def test_a_cars_year_and_make_are_no_address():
    assert (
        find_places("in a blue 2014 Kia Soul", _MAP) == find_places("2015 white Hyundai Elantra", _MAP) == []
    )
