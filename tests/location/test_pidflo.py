import pytest

from gateway.location.pidflo import read_pidf
from tests.support.process import ROOT

_EXAMPLES = ROOT.parent / "shared/data/pidflo"
_CIRCLE = "<presence><Circle><pos>38.58 -121.49</pos><radius>{}</radius></Circle></presence>"


@pytest.mark.parametrize(
    ("shape", "lat", "radius_m"),
    [
        ("5.2.1_point2d", -34.407, None),
        ("5.2.1_point3d", -34.407, None),
        ("5.2.2_polygon", 43.261, 19_000),
        ("5.2.3_circle", 42.546, 850),
        ("5.2.4_ellipse", 42.546, 1275),
        ("5.2.5_arcband", -43.565, 3700),
        ("5.2.6_sphere", 42.546, 850),
        ("5.2.7_ellipsoid", 42.546, 7.7),
        ("5.2.8_prism", 42.606, 6900),
    ],
)
def test_each_shape_in_rfc_5491(shape, lat, radius_m):
    if not _EXAMPLES.is_dir():
        pytest.skip("the RFC's examples are not in ../shared/data")

    location = read_pidf((_EXAMPLES / f"rfc5491_{shape}.xml").read_bytes())

    assert location.lat == pytest.approx(lat, abs=0.01)
    assert location.radius_m == (radius_m and pytest.approx(radius_m, rel=0.1))


def test_a_civic_address_alone():
    fields = "<A3>Sacramento</A3><RD>I</RD><STS>St</STS><HNO>915</HNO><FLR>2</FLR>"

    location = read_pidf(f"<presence><civicAddress>{fields}</civicAddress></presence>")

    assert (location.civic, location.point) == ("915 I St, Floor 2, Sacramento", None)


@pytest.mark.parametrize(
    "xml",
    [
        "",
        "<presence/>",
        "<presence><Polygon/></presence>",
        "<presence><Point><pos>91 0</pos></Point></presence>",
        _CIRCLE.format("nan"),
        _CIRCLE.format("-1"),
        '<!DOCTYPE presence [<!ENTITY r "50">]>' + _CIRCLE.format("&r;"),
    ],
)
def test_a_document_with_no_usable_location_or_with_a_dtd_is_refused(xml):
    with pytest.raises(ValueError, match=r"."):
        read_pidf(xml)


def _civic(shape="", **fields):
    elements = "".join(f"<{name}>{text}</{name}>" for name, text in fields.items())
    return read_pidf(f"<presence>{shape}<civicAddress>{elements}</civicAddress></presence>")


def test_no_part_of_a_civic_address_is_dropped():
    location = _civic(
        HNO="7200", PRM="Old", STP="Highway", RD="99", POM="Bypass", MP="12", LOC="rear", NAM="Gas"
    )

    assert location.civic == "7200 Old Highway 99 Bypass, Milepost 12, rear, Gas"


@pytest.mark.parametrize(
    "shape", ["<Circle><pos>far</pos></Circle>", "<Point><pos>0 0</pos></Point>", "<Polygon/>"]
)
def test_a_civic_address_outlives_a_shape_that_is_unusable(shape):
    location = _civic(shape, HNO="915", RD="I", STS="St")

    assert (location.point, location.civic) == (None, "915 I St")
