"""Measures how well highway places are found: real crossings, and model-written texts on a made-up map."""

import re
from random import Random

from evaluation.harness import fresh_gateway
from evaluation.places import import_sacramento
from evaluation.typos import typed

from gateway.location.place import Point

# Each interchange is a cross street, an exit and a mile. The names are as TIGER spells them.
_FREEWAYS = {
    "I- 5": "Laguna Blvd,508,508.3;Florin Rd,513,513.1;Fruitridge Rd,515,515.2;Sutterville Rd,516,516.4;"
    "Q St,519A,519.0;J St,519B,519.6;Richards Blvd,520,520.5;Garden Hwy,521,521.2;Del Paso Rd,524,524.4",
    "I- 80": "Reed Ave,83,83.2;W El Camino Ave,85,85.3;Truxel Rd,88,88.1;Northgate Blvd,89,89.2;"
    "Norwood Ave,90,90.4;Raley Blvd,91,91.3;Winters St,92,92.6;Madison Ave,96,96.1;Greenback Ln,98,98.2",
    "State Rte 99": "Sheldon Rd,288,288.0;Calvine Rd,289,289.6;Mack Rd,291,291.4;Florin Rd,293,293.5;"
    "47th Ave,295,295.0;Fruitridge Rd,296,296.1;12th Ave,297,297.3;Broadway,298,298.4",
    "US Hwy 50": "Stockton Blvd,7,7.1;59th St,8A,8.0;65th St,8B,8.6;Howe Ave,9,9.5;Watt Ave,11,11.2;"
    "Bradshaw Rd,13,13.4;Zinfandel Dr,17,17.0;Sunrise Blvd,18,18.3",
    "US Hwy 89": "Ranch Rd,,1;Mill Creek Rd,,3",
    "Co Rd 102": "Gibson Rd,,2",
}
_HOUSES = {"US Hwy 89": (100, 4999), "Co Rd 102": (10000, 19999)}
_RURAL_MILES = 5
_MILE = 1609.344
_RIGHT_WITHIN_M = 150
_REAL_HIGHWAY = re.compile(r"(HWY|I|US|BUS) (\d+)(?: ([NSEW])B)?")
_WAYS_TO_SAY = {
    "HWY": ("hwy {}", "highway {}", "{}", "the {}", "CA-{}"),
    "I": ("I-{}", "i{}", "interstate {}", "the {}"),
    "US": ("hwy {}", "US {}", "{}", "highway {}"),
    "BUS": ("business {}", "bus {}"),
}
_COMPASS = {"N": "north", "S": "south", "E": "east", "W": "west"}


def measure(evaluation):
    with fresh_gateway() as gateway:
        _import_made_up_map(gateway)
        rows = evaluation.labeled_set("highways")
        places = [next(iter(each["locations"]), {}) for each in gateway.read(row["text"] for row in rows)]
    results = [
        (row, place, (row["text"], place.get("address"), place.get("match")))
        for row, place in zip(rows, places, strict=True)
    ]
    found = [(_is_right(row, place), shown) for row, place, shown in results if row["highway"]]
    evaluation.report("model-written highway texts placed rightly", found, at_least=85)
    headed = [
        (f"{row['direction']}bound" in place.get("address", ""), shown)
        for row, place, shown in results
        if row.get("direction")
    ]
    evaluation.report("  those with a direction that keep it", headed, at_least=85)
    stray = [(place.get("lat"), shown) for row, place, shown in results if not row["highway"]]
    evaluation.report("  texts with such numbers and no place, placed", stray, at_most=5)
    _real_crossings(evaluation)


def _real_crossings(evaluation):
    """There are too few to split, so none is shown for tuning."""
    if evaluation.tuning:
        return
    random, asked = Random(911), []
    phrasings = [
        each["text"] for each in evaluation.labeled_set("phrasings") if each["kind"] == "intersection"
    ]
    for row in evaluation.table("geo/intersections.csv"):
        for highway, street in ((row["street_a"], row["street_b"]), (row["street_b"], row["street_a"])):
            if match := _REAL_HIGHWAY.fullmatch(highway):
                for way in _WAYS_TO_SAY[match[1]]:
                    said = f"{way.format(match[2])} {_COMPASS.get(match[3], '')}".strip()
                    asked.append(
                        (row, random.choice(phrasings).format(a=said, b=typed(street, random, bare=0.6)))
                    )
    with fresh_gateway() as gateway:
        import_sacramento(evaluation, gateway)
        readings = gateway.read(text for _, text in asked)
    outcomes = [
        (
            _distance(next(iter(reading["locations"]), {}), Point(float(row["lat"]), float(row["lon"])))
            < 400,
            text,
        )
        for (row, text), reading in zip(asked, readings, strict=True)
    ]
    evaluation.report("Sacramento's real highway crossings, placed within 400 m", outcomes, at_least=85)


def _interchanges(highway):
    return [
        (street, number, float(mile))
        for street, number, mile in (each.split(",") for each in _FREEWAYS[highway].split(";"))
    ]


def _at(highway, mile, north_m=0):
    """The highways are parallel lines, 11 km apart."""
    first = 0 if highway in _HOUSES else _interchanges(highway)[0][2]
    return Point(38 + list(_FREEWAYS).index(highway) / 10, -121.8).moved(
        north_m=north_m, east_m=(mile - first) * _MILE
    )


def _import_made_up_map(gateway):
    def line(street, *points, houses=("", "")):
        wkt = f"LINESTRING ({', '.join(f'{each.lon} {each.lat}' for each in points)})"
        return {"FULLNAME": street, "LFROMHN": houses[0], "LTOHN": houses[1], "wkt": wkt}

    streets, exits, mileposts = [], [], []
    for highway in _FREEWAYS:
        miles = [mile for *_, mile in _interchanges(highway)]
        first, last = (0, _RURAL_MILES) if highway in _HOUSES else (int(miles[0]) - 2, int(miles[-1]) + 3)
        streets.append(
            line(highway, _at(highway, first), _at(highway, last), houses=_HOUSES.get(highway, ("", "")))
        )
        for street, number, mile in _interchanges(highway):
            streets.append(line(street, _at(highway, mile, -900), _at(highway, mile, 900)))
            exits += [{"route": highway, "exit": number, **_at(highway, mile)._asdict()}] * bool(number)
        if highway not in _HOUSES:
            mileposts += [
                {"route": highway, "milepost": mile, **_at(highway, mile)._asdict()}
                for mile in range(first, last + 1)
            ]
    for layer, rows in (("streets", streets), ("exits", exits), ("mileposts", mileposts)):
        gateway.import_rows(layer, rows)


def _is_right(row, place):
    highway = row["highway"]
    if row.get("number"):
        first, last = _HOUSES[highway]
        miles = [(int(row["number"]) - first) / (last - first) * _RURAL_MILES]
    elif row.get("milepost"):
        miles = [float(row["milepost"])]
    else:
        named = (*(row.get("cross") or ()), str(row.get("exit")).upper())
        miles = [
            mile for street, number, mile in _interchanges(highway) if street in named or number in named
        ]
    return _distance(place, _at(highway, sum(miles) / len(miles))) <= _RIGHT_WITHIN_M


def _distance(place, point):
    return float("inf") if place.get("lat") is None else point.meters_to(Point(place["lat"], place["lon"]))
