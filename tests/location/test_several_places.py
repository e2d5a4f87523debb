"""In a text with two addresses, each keeps its own apartment and town."""

import pytest
import shapely

from gateway.location.finder import find_places
from gateway.location.layers import AddressPoint, Boundary
from gateway.location.map_index import MapIndex

_YOLO = MapIndex(
    {
        "boundaries": [
            Boundary("Davis", shapely.box(-121.8, 38.52, -121.68, 38.58).wkb_hex),
            Boundary("Woodland", shapely.box(-121.82, 38.65, -121.71, 38.71).wkb_hex),
        ],
        "addresses": [
            AddressPoint("Lincoln Way", 45, 38.558, -121.735),
            AddressPoint("E 8th St", 1200, 38.553, -121.73),
            AddressPoint("Elm St", 500, 38.556, -121.745),
            AddressPoint("Elm St", 500, 38.68, -121.77),
            AddressPoint("Court St", 600, 38.679, -121.762),
        ],
    }
)


def labels(text):
    return {place.label for place in find_places(text, _YOLO)}


@pytest.mark.parametrize(
    "between",
    [
        ". im at apt 12, ",
        " and is now at apt 12, ",
        " and is now at apt 12 ",
        " for apartment #12, ",
        "! apt 12, ",
        " y estoy en el apto 12, ",
    ],
)
def test_an_apartment_that_opens_an_address_belongs_to_it(between):
    assert labels(f"he left 45 lincoln way{between}1200 e 8th st") == {
        "45 Lincoln Way",
        "1200 E 8th St, Apt 12",
    }


def test_each_address_keeps_all_of_its_own_details():
    assert labels("he left 45 lincoln way apt 3 and went to bldg C apt 12, 1200 e 8th st") == {
        "45 Lincoln Way, Apt 3",
        "1200 E 8th St, Bldg C, Apt 12",
    }


@pytest.mark.parametrize(
    "text",
    [
        "45 lincoln way apt 4, 1200 e 8th st is where he went",
        "45 lincoln way, im in apt 4, 1200 e 8th st is where he went",
        "45 lincoln way in apt 4, 1200 e 8th st too",
        "45 lincoln way. apt 4, 1200 e 8th st too",
        "45 lincoln way. im in apt 4. 1200 e 8th st has a fire",
    ],
)
def test_an_apartment_that_ends_an_address_stays_with_it(text):
    assert labels(text) == {"45 Lincoln Way, Apt 4", "1200 E 8th St"}


@pytest.mark.parametrize(
    ("text", "towns"),
    [
        ("im at 45 lincoln way, suspect ran to 500 elm st woodland", [("Woodland", None)]),
        ("im at 45 lincoln way, suspect ran to 500 elm st in davis", [("Davis", None)]),
        ("im at 45 lincoln way, suspect ran to 500 elm st", [("Davis", None), ("Woodland", None)]),
        ("im at 45 lincoln way, suspect ran to 500 elm st reno", [(None, "Reno")]),
        ("im at 45 lincoln way in davis, 600 court st is where he went", [("Woodland", None)]),
    ],
)
def test_a_town_applies_to_the_address_that_it_came_with(text, towns):
    first, *others = find_places(text, _YOLO)

    assert (first.address, first.match) == ("45 Lincoln Way", "exact")
    assert [(each.jurisdiction, each.elsewhere) for each in others] == towns
