import json

from tests.support.process import eventually
from tests.support.shapefiles import Census


def read(installation, *texts):
    done = installation.run("read", stdin="".join(json.dumps({"text": text}) + "\n" for text in texts))
    return [json.loads(line)["locations"][0] for line in done.stdout.splitlines()]


def test_an_import_reaches_a_running_gateway_and_a_bad_one_changes_nothing(installation, database):
    installation.configure(database=database).start("serve")
    good, bad = installation.folder / "good.csv", installation.folder / "bad.csv"
    good.write_text("number,street,lat,lon\n915,I ST,38.5816,-121.4935\n,J ST,38.5,-121.4")
    bad.write_text('number,street,lat,lon\n1400,N ST,38.57,-121.49\n2,"K ST,38.5,-121.4')

    imported = installation.run("gis", "import", "addresses", "good.csv")
    refused = installation.run("gis", "import", "addresses", "bad.csv")

    assert "Imported 1 addresses.\n  Skipped 1 because" in imported.stdout
    assert (refused.returncode, refused.stderr) == (
        1,
        "error: bad.csv, row 3: a quotation mark is never closed\n",
    )
    eventually(lambda: installation.api("/places", text="915 i st")["places"][0]["match"] == "exact")
    assert [each["source"] for each in installation.api("/map")["layers"]] == ["good.csv"]


def test_fetch_gives_a_county_a_working_map_or_none_at_all(installation):
    installation.configure()
    with Census() as census:
        fetched = installation.run("gis", "fetch", "Sacramento, CA", "--url", census.url)
        failed = installation.run("gis", "fetch", "06113", "--url", census.url)

    assert fetched.stdout == "Imported 3 boundaries.\nImported 3 streets.\n"
    assert "tl_2024_06113_addrfeat.zip returned HTTP 404; the map is unchanged" in failed.stderr
    assert [
        (each["match"], each["jurisdiction"])
        for each in read(installation, "915 I St", "950 Elm St", "i5 at I St")
    ] == [
        ("interpolated", "Sacramento"),
        ("interpolated", "Sacramento County"),
        ("exact", "Sacramento"),
    ]


def test_read_needs_no_database_and_keeps_a_bad_lines_place(installation):
    installation.run("init")

    done = installation.run("read", stdin='\ufeff{"text": "915 I St"}\r\n\n[1]\n{"text": ""}\n')

    first, bad, last = map(json.loads, done.stdout.splitlines())
    assert (first["locations"][0]["match"], bad["error"]["code"], last["locations"]) == (
        "none",
        "bad_line",
        [],
    )
    assert (done.returncode, done.stderr) == (1, 'error: line 3 is not UTF-8 JSON with a string "text"\n')
    assert not (installation.folder / "text911.db").exists()
