from gateway.audit import retention
from tests.support.gateway import running_gateway
from tests.support.people import SUPERVISOR


async def test_a_purge_spares_holds_and_the_record_still_verifies(installation, database, outside):
    installation.configure(database=database)
    assert "sets no retention_days" in installation.run("audit", "purge").stderr
    (installation.folder / "ours").mkdir()
    (installation.folder / "ours/profile.toml").write_text('extends = "sacramento"\nretention_days = 30')
    installation.settings.write_text(installation.settings.read_text().replace('"sacramento"', '"ours"'))
    async with running_gateway(installation.folder, outside, database=database, profile="ours") as gateway:
        gateway.runtime.clock.now = gateway.runtime.clock.now.replace(year=2020)
        old, held = [await gateway.finish(await gateway.documented(sender=f"+1916555013{n}")) for n in (1, 2)]
        await gateway.do(held, "hold", SUPERVISOR, on=True, notes="Case 12")
        opener = await gateway.finish(await gateway.documented(sender="+19165550133"))
        still_open = await gateway.text()
        await gateway.do(still_open, "accept")
        await gateway.do(still_open, "link_incident", incident=opener["incidents"][0]["id"])
        await gateway.deliver()
        await gateway.wait(31 * 86_400)
        await gateway.runtime.search_indexer.catch_up()
        assert await gateway.get("/audit/retention", SUPERVISOR) == {"days": 30, "due": 1, "kept": 2}

        rehearsed = installation.run("audit", "purge", "--dry-run").stdout
        assert rehearsed.startswith(f"session {old['id']}\nWould delete 1 ")
        assert len(await gateway.sessions()) == 4
        assert installation.run("audit", "purge").stdout.startswith("Deleted 1 ")

        left = (await gateway.get("/audit/sessions", SUPERVISOR))["sessions"]
        assert [each["id"] for each in left] == [still_open["id"], opener["id"], held["id"]]
    verified = installation.run("audit", "verify")
    assert (verified.returncode, verified.stdout.splitlines()[0]) == (0, "Sessions checked: 4. Altered: 0.")


async def test_a_hold_placed_after_the_listing_still_stops_the_purge(gateway):
    session, database = await gateway.finish(await gateway.documented()), gateway.runtime.database
    await gateway.deliver()
    await gateway.wait(2 * 86_400)
    listed = await database.read_snapshot(retention.expired, 1, gateway.runtime.clock())
    await gateway.do(session, "hold", SUPERVISOR, on=True, notes="Subpoena")

    assert listed.due == [session["id"]]
    assert await database.write(lambda uow: retention.purge(uow, listed.due, gateway.runtime.clock())) == 0
