"""A database that a release wrote opens whole in every later one. Never regenerate these files."""

import gzip
import json
from pathlib import Path

import pytest

from gateway.audit.integrity import verify
from tests.support.gateway import running_gateway
from tests.support.people import SUPERVISOR

_RELEASES = sorted((Path(__file__).parent / "releases").glob("*.sqlite.gz"))


@pytest.mark.parametrize("release", _RELEASES, ids=lambda file: file.name)
async def test_it_verifies_reads_as_it_did_and_carries_on(release, tmp_path, outside):
    (tmp_path / "text911.db").write_bytes(gzip.decompress(release.read_bytes()))
    as_it_read = json.loads(release.with_name(release.name.replace("sqlite.gz", "json")).read_text("utf-8"))

    async with running_gateway(tmp_path, outside) as gateway:
        database = gateway.runtime.database
        problems = await database.read(lambda connection: dict(verify(connection, database.chain)))
        assert problems == dict.fromkeys([*as_it_read["sessions"], as_it_read["purged"]])

        for session_id, expected in as_it_read["sessions"].items():
            session = await gateway.get(f"/sessions/{session_id}/transcript", SUPERVISOR)
            assert [session["state"], *(each["text"] for each in session["messages"])] == expected
        assert len((await gateway.get("/audit/sessions", SUPERVISOR))["sessions"]) == len(problems) - 1

        await gateway.runtime.map_cache.refresh()
        assert (await gateway.get("/places", text="915 I St"))["places"][0]["match"] == "exact"
        await gateway.wait(10)
        assert as_it_read["queued"] in [text for *_, text in gateway.sent()]
