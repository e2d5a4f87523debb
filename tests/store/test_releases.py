"""A database that a release wrote opens whole in every later one. Never regenerate these files."""

import gzip
import json
from pathlib import Path

import pytest
from sqlalchemy import text

from gateway.audit.integrity import verify
from gateway.directive import snapshots
from gateway.store.repositories import sessions
from tests.support.gateway import running_gateway
from tests.support.people import SUPERVISOR

_RELEASES = sorted((Path(__file__).parent / "releases").glob("*.sqlite.gz"))


@pytest.fixture(params=_RELEASES, ids=lambda file: file.name)
def as_it_read(request, tmp_path):
    """Puts a release's database in place, and returns what that release read from it."""
    release = request.param
    (tmp_path / "text911.db").write_bytes(gzip.decompress(release.read_bytes()))
    return json.loads(release.with_name(release.name.replace("sqlite.gz", "json")).read_text("utf-8"))


async def problems_in(gateway):
    database = gateway.runtime.database
    return await database.read(lambda connection: dict(verify(connection, database.chain)))


async def test_it_verifies_reads_as_it_did_and_carries_on(as_it_read, tmp_path, outside):
    async with running_gateway(tmp_path, outside) as gateway:
        problems = await problems_in(gateway)
        assert problems == dict.fromkeys([*as_it_read["sessions"], as_it_read["purged"]])

        for session_id, expected in as_it_read["sessions"].items():
            session = await gateway.get(f"/sessions/{session_id}/transcript", SUPERVISOR)
            assert [session["state"], *(each["text"] for each in session["messages"])] == expected
        assert len((await gateway.get("/audit/sessions", SUPERVISOR))["sessions"]) == len(problems) - 1

        await gateway.runtime.map_cache.refresh()
        assert (await gateway.get("/places", text="915 I St"))["places"][0]["match"] == "exact"
        await gateway.wait(10)
        assert as_it_read["queued"] in [text for *_, text in gateway.sent()]


async def test_every_old_snapshot_is_upgraded_by_its_next_change(as_it_read, tmp_path, outside):
    async with running_gateway(tmp_path, outside) as gateway:
        for session_id in as_it_read["sessions"]:
            await gateway.do({"id": session_id}, "hold", SUPERVISOR, on=True, notes="Subpoena")
            stored = await gateway.runtime.database.read(sessions.get, session_id)
            assert stored.snapshot_version == snapshots.CURRENT_VERSION

        assert not any((await problems_in(gateway)).values())


async def test_an_upgrade_does_not_hide_a_tampered_snapshot(as_it_read, tmp_path, outside):
    session_id = next(iter(as_it_read["sessions"]))
    tamper = text("UPDATE sessions SET snapshot = json_set(snapshot, '$.relayed_to', 'chp') WHERE id = :id")

    async with running_gateway(tmp_path, outside) as gateway:
        await gateway.runtime.database.write(lambda uow: uow.sql.execute(tamper, {"id": session_id}))
        assert (await problems_in(gateway))[session_id] == "the snapshot was altered"

        await gateway.do({"id": session_id}, "hold", SUPERVISOR, on=True, notes="Subpoena")
        assert (await problems_in(gateway))[session_id] == "the snapshot disagrees with the events"
