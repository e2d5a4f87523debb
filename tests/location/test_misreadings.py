"""Words that look like one of our places, and mean another."""

import pytest

from gateway.location.finder import find_places, update_places
from gateway.location.house_numbers import hyphenated
from gateway.location.layers import AddressPoint, Centerline
from gateway.location.map_index import MapIndex
from tests.support.sample_map import find, map_index

_COUNTY = MapIndex(
    {
        "addresses": [
            AddressPoint("Pine St", 149, 38.58, -121.49),
            AddressPoint("Main St", 100, 38.58, -121.49),
            AddressPoint("Main St", 100, 38.25, -121.3),
            AddressPoint("Corona Ave", 87, 38.5, -121.5),
        ],
        "streets": [
            Centerline(
                "Corona Ave", [(-121.4, 38.5), (-121.398, 38.5)], [(hyphenated(92, 1), hyphenated(92, 99))]
            )
        ],
    }
)


def told(*texts):
    known, before = [], ""
    for text in texts:
        known, before = update_places(known, find(text), text, before, map_index()), text + " "
    return [place.label for place in known]


@pytest.mark.parametrize(
    ("text", "elsewhere"),
    [
        ("915 I St, Davis", "Davis"),
        ("915 I St in Los Banos please hurry", "Los Banos"),
        ("915 I St West Sacramento", "West Sacramento"),
        ("im in Lodi at 915 I St", "Lodi"),
        ("Chicago IL, 915 I St", "Chicago IL"),
        ("915 I St. This is in Denver Colorado", "Denver Colorado"),
        ("im in Reno at 915 I St", "Reno"),
        ("HGJ5+2X Denver", "Denver"),
        ("im in Reno but my mom fell at 915 I St", None),
        ("915 I St 10001", "New York, NY 10001"),
        ("915 I St Sacramento CA 95814", None),
        ("915 I St gate code 10001", None),
        ("915 I St orange house", None),
    ],
)
def test_a_town_or_zip_code_that_is_not_ours_is_never_a_local_match(text, elsewhere):
    place = find(text)[0]

    assert (place.elsewhere, place.point is None) == (elsewhere, elsewhere is not None)


@pytest.mark.parametrize(("text", "lat"), [("100 Main St, Galt", 38.25), ("100 Main St 95814", 38.58)])
def test_the_town_chooses_between_two_streets_of_one_name(text, lat):
    assert [place.lat for place in find_places(text, _COUNTY)] == [lat]


@pytest.mark.parametrize(
    ("text", "address", "match"),
    [
        ("149 pine ridge mobile home park ln", "149 Pine Ridge Mobile Home Park Ln", "none"),
        ("149 pine ridge", "149 Pine Ridge", "none"),
        ("1,149 pine st", "1149 Pine St", "none"),
        ("N38 34.8 W121 29.4", "149 Pine St", "exact"),
        ("149 pine please hurry", "149 Pine St", "exact"),
        ("92-87 Corona Ave", "92-87 Corona Ave", "interpolated"),
        ("9287 corona ave", "92-87 Corona Ave", "interpolated"),
        ("147-149 Pine St", "147 Pine St", "approximate"),
    ],
)
def test_a_longer_name_or_number_is_not_cut_to_fit_the_map(text, address, match):
    place = find_places(text, _COUNTY)[0]

    assert (place.address, place.match) == (address, match)


@pytest.mark.parametrize(
    ("texts", "labels"),
    [
        (["915 I St apt 4, he went to 2516 10th ave"], {"915 I St, Apt 4", "2516 10th Ave"}),
        (["915 I St but he lives in apt 9 at 2516 10th ave"], {"915 I St", "2516 10th Ave, Apt 9"}),
        (["915 I St apt 4", "no sorry 2516 10th ave"], {"915 I St, Apt 4", "2516 10th Ave"}),
        (["915 I St", "2516 10th ave", "apt 7"], {"915 I St", "2516 10th Ave, Apt 7"}),
        (["915 I St apartment", "4B"], {"915 I St, Apt 4B"}),
        (["915 I St квартира 12"], {"915 I St, Apt 12"}),
        (["915 I St 302호"], {"915 I St, Apt 302"}),
        (["915 I St căn hộ 5"], {"915 I St, Apt 5"}),
    ],
)
def test_an_apartment_belongs_to_the_address_that_it_came_with(texts, labels):
    assert set(told(*texts)) == labels


@pytest.mark.parametrize("code", ["84CWHGJ4+JJ", "im at hgj4+jj sacramento"])
def test_a_plus_code_is_decoded_and_read_back_as_the_nearest_address(code):
    place = find(code)[0]

    assert place.point == pytest.approx((38.58156, -121.49344), abs=1e-4)
    assert place.address.endswith(" St")


@pytest.mark.parametrize(
    "text", ["///filled.count.soap", "https://w3w.co/filled.count.soap", "at filled.count.soap"]
)
def test_three_words_are_shown_as_unresolved(text):
    assert [(place.address, place.match) for place in find(text)] == [("///filled.count.soap", "none")]


@pytest.mark.parametrize("word", ["by", "near", "just past", "close to"])
@pytest.mark.parametrize(
    ("street", "ordinal", "address", "match"),
    [
        ("Broadway", "19th", "Broadway & 19th St", "exact"),
        ("northgate", "19th", "Northgate Blvd & 19th St", "none"),
        ("Broadway", "65th", "Broadway & 65th", "none"),
        ("Franklin Blvd", "19th", "Franklin Blvd & 19th St", "none"),
    ],
)
def test_a_street_beside_a_bare_ordinal_is_an_intersection(word, street, ordinal, address, match):
    place = find(f"we are on {street} {word} {ordinal}")[0]

    assert (place.address, place.match) == (address, match)


@pytest.mark.parametrize("text", ["be at northgate by 5th period", "rent is due by 19th"])
def test_an_ordinal_that_counts_something_is_no_cross_street(text):
    assert find(text) == []
