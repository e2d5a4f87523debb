"""Measures how well places are found, using Sacramento's real addresses."""

from collections import defaultdict
from random import Random

from evaluation.harness import fresh_gateway
from evaluation.typos import typed

from gateway.location.place import Point

_LAYERS = {
    "boundaries": "jurisdictions.geojson",
    "streets": "streets.geojson",
    "addresses": "addresses.csv",
    "intersections": "intersections.csv",
    "landmarks": "landmarks.csv",
}
_PLACED = ("exact", "interpolated")


def measure(evaluation):
    with fresh_gateway() as gateway:
        import_sacramento(evaluation, gateway)
        _check_points(evaluation, gateway)
        _mapped(evaluation, gateway)
        _everyday(evaluation, gateway)
        _held_out_addresses(evaluation, gateway)


def import_sacramento(evaluation, gateway):
    for layer, file in _LAYERS.items():
        gateway.run("gis", "import", layer, evaluation.data / "geo" / file)


def _check_points(evaluation, gateway):
    points = evaluation.table("geo/check_points.csv")
    found = _first_places(gateway, [f"{each['lat']}, {each['lon']}" for each in points])
    outcomes = [
        ((place.get("jurisdiction") or "") == point["expected"], (point, place))
        for point, place in zip(points, found, strict=True)
    ]
    evaluation.report("check points in the right jurisdiction", outcomes, at_least=100)


def _mapped(evaluation, gateway):
    for kind, file in (("address", "addresses"), ("intersection", "intersections")):
        rows = evaluation.split(evaluation.table(f"geo/{file}.csv"))
        outcomes = [
            (_error_m(row, place) <= 100, shown)
            for row, place, shown in _locate(evaluation, gateway, kind, rows)
        ]
        evaluation.report(f"mapped {file} placed first and within 100 m", outcomes, at_least=95)


def _everyday(evaluation, gateway):
    texts = [row["text"] for row in evaluation.corpus("sms_english.jsonl")]
    found = [reading["locations"] for reading in gateway.read(texts)]
    outcomes = [
        (
            mapped := [(each["text"], each["address"]) for each in places if each["match"] != "none"],
            (mapped, text),
        )
        for text, places in zip(texts, found, strict=True)
    ]
    evaluation.report("everyday texts given a mapped place", outcomes, at_most=1)


def _held_out_addresses(evaluation, gateway):
    addresses = evaluation.table("geo/addresses.csv")
    left_out = evaluation.split(addresses)[:: 2 if evaluation.tuning else 4]
    kept = [row for row in addresses if row not in left_out]
    gateway.import_rows("addresses", kept)
    numbers = defaultdict(list)
    for row in kept:
        numbers[row["street"]].append(int(row["number"]))

    def is_between(row):
        number, mapped = int(row["number"]), numbers[row["street"]]
        below, above = [each for each in mapped if each < number], [each for each in mapped if each > number]
        return below and above and min(above) - max(below) < 400

    asked = _locate(evaluation, gateway, "address", left_out)
    found = [(row["number"] in place.get("text", ""), shown) for row, place, shown in asked]
    between = [
        (place.get("match") == "interpolated", shown) for row, place, shown in asked if is_between(row)
    ]
    far = [
        (_error_m(row, place) > 500, shown) for row, place, shown in asked if place.get("match") in _PLACED
    ]
    evaluation.report("addresses left out of the import, found as a place", found, at_least=95)
    evaluation.report("  those between two mapped numbers, interpolated", between, at_least=90)
    evaluation.report("  exact or interpolated answers more than 500 m off", far, at_most=3)


def _locate(evaluation, gateway, kind, rows):
    """For each row: the row, the first place found in a sentence about it, and what to print on a miss."""
    random = Random(911)
    phrasings = [each["text"] for each in evaluation.labeled_set("phrasings") if each["kind"] == kind]
    texts = [random.choice(phrasings).format(**_blanks(row, random)) for row in rows]
    return [
        (row, place, (text, [*row.values()][:2], place.get("address"), place.get("match")))
        for row, text, place in zip(rows, texts, _first_places(gateway, texts), strict=True)
    ]


def _blanks(row, random):
    if "number" in row:
        return {"address": f"{row['number']} {typed(row['street'], random, bare=0.25)}"}
    a, b = random.sample([row["street_a"], row["street_b"]], 2)
    return {"a": typed(a, random, bare=0.6), "b": typed(b, random, bare=0.6)}


def _first_places(gateway, texts):
    return [next(iter(reading["locations"]), {}) for reading in gateway.read(texts)]


def _error_m(row, place):
    if place.get("lat") is None:
        return float("inf")
    return Point(float(row["lat"]), float(row["lon"])).meters_to(Point(place["lat"], place["lon"]))
