"""Measures how well address files' columns are worked out, on the sources that OpenAddresses declares.

A source gives its real headings but no rows. So each is filled with Sacramento's addresses, beside the
columns that a parcel file usually has, and is right only if every address comes out whole.
"""

import csv
import hashlib
import json
import re
import warnings
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from gateway.errors import SetupError, SetupWarning
from gateway.gis.file_formats import read_rows
from gateway.gis.layer_import import LayerImport

_ROWS = 80
_BEFORE = {
    "premodifier": "mod|prm$|_q$",
    "separator": "sep|_s$",
    "pretype": "typ|stp$|prt$|_t$",
    "predir": "",
}
_AFTER = {
    "postmodifier": "mod$|modi|pom$|_q$|exten",
    "postdir": "dir|pod$|quad|qdrt|_[sp]?d$|pd\\d?$",
    "type": "",
}
_ORDER = ("premodifier", "predir", "pretype", "separator", "name", "type", "postdir", "postmodifier")
_OTHER_FIELDS = {
    "unit": ("", "", "", "", "A", "2", "104"),
    "city": ("SACRAMENTO", "ELK GROVE", "RIO LINDA", "CITRUS HEIGHTS"),
    "postcode": ("95814", "95624", "95673", "95621"),
    "district": ("SACRAMENTO",),
    "region": ("CA",),
}
_RARE = (
    {"pretype": "HWY", "name": "99", "type": ""},
    {"pretype": "AVENUE", "separator": "OF THE", "name": "OAKS", "type": ""},
    {"premodifier": "OLD"},
    {"postmodifier": "EXTENSION"},
)


def measure(evaluation):
    if evaluation.sources is None:
        print("address sources: NOT MEASURED. Pass --sources DIR; docs/measurements.md says where to get it")
        return
    addresses = [row for row in evaluation.table("geo/addresses.csv") if " " in row["street"]]
    declared = list(_declared(evaluation))
    for order in ("as declared", "shuffled"):
        results = [(_outcome(conform, addresses, order), name) for name, conform in declared]
        right, needless, warned, wrong = (
            [(outcome.startswith(kind), (name, outcome)) for outcome, name in results]
            for kind in ("right", "right, with", "warned", "wrong")
        )
        is_target = order == "as declared"
        evaluation.report(
            f"address sources mapped rightly, columns {order}", right, at_least=90 * is_target or None
        )
        evaluation.report("  mapped rightly, with a needless warning", needless)
        evaluation.report("  mapped wrongly, with a warning", warned)
        evaluation.report("  mapped wrongly in silence", wrong, at_most=0 if is_target else None)


def _declared(evaluation):
    for file in sorted((evaluation.sources / "sources/us").rglob("*.json")):
        name = file.relative_to(evaluation.sources).as_posix()
        if (hashlib.sha256(name.encode()).digest()[0] % 2 == 0) == evaluation.tuning:
            for layer in json.loads(file.read_bytes()).get("layers", {}).get("addresses", []):
                conform = layer.get("conform", {})
                if _headings(conform.get("number")) and _headings(conform.get("street")):
                    yield name, conform


def _headings(declared):
    if isinstance(declared, dict):
        steps = declared.get("functions") or [declared]
        return _headings(steps[0].get("fields") or steps[0].get("field"))
    return [
        each
        for each in (declared if isinstance(declared, list) else [declared])
        if isinstance(each, str) and each.strip()
    ]


def _roles(conform):
    """What each column holds. A source only lists a street's parts in order, so their kinds are inferred."""
    numbers, parts = _headings(conform["number"]), list(dict.fromkeys(_headings(conform["street"])))
    roles = {}
    if isinstance(conform["number"], dict) and len(numbers) == 1:
        roles[numbers[0]] = "address"
    else:
        main = min(
            numbers,
            key=lambda each: (bool(re.search("pre|suf|sfx|frac|half|p$", each.lower())), numbers.index(each)),
        )
        roles = {each: "number" if each == main else "blank" for each in numbers}
    if len(parts) == 1:
        is_cut_out = isinstance(conform["street"], dict) and conform["street"]["function"] != "join"
        return roles | {parts[0]: "address" if is_cut_out or parts[0] in roles else "street"}
    name = parts.index(max(parts, key=lambda each: _is_name(each, parts)))
    for at, heading in enumerate(parts):
        kinds = _BEFORE if at < name else _AFTER
        free = [kind for kind in kinds if kind not in roles.values()]
        kind = next((each for each in free if re.search(kinds[each], heading.lower())), None)
        roles.setdefault(
            heading,
            "name" if at == name else kind or ("postdir" if at > name and "postdir" in free else "blank"),
        )
    return roles


def _is_name(heading, parts):
    plain = re.sub(r"[\W_]", "", heading.lower().rpartition(".")[2])
    is_part = re.search("pre|pos|suf|sfx|pfx|dir|typ|mod|quad|sep|^(prd|pod|sts|stp|prm|pom)$", plain)
    return (
        not is_part,
        bool(re.search("nam|nm|(street|road|rd|stn|sn|str)$", plain)),
        -abs(parts.index(heading) - (len(parts) - 1) // 2),
    )


def _outcome(conform, addresses, order):
    random, roles = Random(json.dumps(conform)), _roles(conform)
    rows, expected = [], []
    for at, real in enumerate(random.sample(addresses, _ROWS)):
        values = _values(real, at, set(roles.values()), random)
        row = {"OBJECTID": at + 1, "APN": f"{random.randrange(10**10):010}"}
        row |= {heading: values.get(role, "") for heading, role in roles.items()}
        for field, choices in _OTHER_FIELDS.items():
            row |= {each: random.choice(choices) for each in _headings(conform.get(field)) if each not in row}
        mailing = random.choice(addresses)
        row |= {
            "OWNER_NAME": f"{mailing['street'].rpartition(' ')[0]} HOLDINGS LLC",
            "MAIL_ADDR": f"{mailing['number']} {mailing['street']}",
            "YR_BUILT": random.randrange(1900, 2020),
        }
        rows.append(row | {conform.get(axis, axis.upper()): real[axis] for axis in ("lat", "lon")})
        expected.append((values["street"], int(real["number"])))
    headings = list(rows[0]) if order == "as declared" else random.sample(list(rows[0]), len(rows[0]))
    try:
        with warnings.catch_warnings(record=True, action="always", category=SetupWarning) as warned:
            found = _imported(headings, rows)
    except SetupError as error:
        return f"stopped: {str(error).partition('read: ')[2].partition('. Say')[0]}, in {roles}"
    differences = [pair for pair in zip(found, expected, strict=False) if pair[0] != pair[1]]
    if found == expected:
        return "right, with a warning" if warned else "right"
    return f"{'warned' if warned else 'wrong'}: {differences[:1]}, in {roles}"


def _values(real, at, roles, random):
    name, _, kind = real["street"].rpartition(" ")
    parts = {"name": name, "type": kind}
    is_split = "name" in roles
    for side, share in (("predir", 0.25), ("postdir", 0.1)):
        if (side in roles or not is_split) and random.random() < share:
            parts[side] = random.choice(("N", "S", "E", "W") if side == "predir" else ("N", "S", "NW", "SE"))
    if (rare := _RARE[at // 10 % len(_RARE)]).keys() <= roles and at % 10 == 9:
        parts = {"name": name, "type": kind} | rare
    street = " ".join(parts[each] for each in _ORDER if parts.get(each))
    if is_split and "type" not in roles:
        parts["name"] = f"{name} {kind}"
    return parts | {"street": street, "number": real["number"], "address": f"{real['number']} {street}"}


def _imported(headings, rows):
    with TemporaryDirectory(prefix="text911-evaluate-") as folder:
        file, layer = Path(folder) / "addresses.csv", LayerImport("addresses")
        with file.open("w", newline="", encoding="utf-8") as out:
            writer = csv.DictWriter(out, headings)
            writer.writeheader()
            writer.writerows(rows)
        layer.gather(read_rows(file), "", layer.columns_of(read_rows(file), ""))
    return [(each.street, each.number) for each in layer.features]
