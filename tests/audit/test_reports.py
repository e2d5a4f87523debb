from tests.support.gateway import error_of, running_gateway
from tests.support.people import DAY, OTHER_CALLER, SUPERVISOR


async def test_the_figures_of_a_small_day(gateway):
    await gateway.shift(DAY, "log_on")
    await gateway.finish(await gateway.documented())
    slow = await gateway.text(sender=OTHER_CALLER)
    await gateway.wait(17)
    await gateway.do(await gateway.do(slow, "accept"), "transfer", agency="folsom")
    await gateway.shift(DAY, "log_off", reason="Ill")
    await gateway.wait(1800)

    made = (await gateway.get("/audit/reports", SUPERVISOR, since="2026-01-04"))["reports"]

    rows = {name: report["rows"] for name, report in made.items()}
    assert rows["days"] == [["2026-01-04", 0], ["2026-01-05", 2]]
    assert [row for row in rows["hours"] if row[1]] == [["14", 2]]
    assert rows["answer_time"][1:3] == [["15 s", 50, 1, 90], ["20 s", 100, 2, 95]]
    assert (rows["location_time"][0], rows["cad_time"][0]) == (["30 s", 100, 1], ["30 s", 100, 2])
    assert rows["transfers"] == [["Folsom Police Department", 1]]
    assert ["532.25 B.2.a", 1, 0, 1] in rows["clauses"]
    assert [(name, missed) for name, _, _, missed in rows["dispatchers"]] == [("day", 3)]
    assert rows["unstaffed"] == [["2026-01-05 14:03-08:00", 0.5, "2026-01-05 14:33-08:00"]]
    for name, report in made.items():
        table = await gateway.request("GET", f"/audit/reports/{name}.csv?since=2026-01-04", SUPERVISOR)
        assert len((await table.text()).splitlines()) == 1 + len(report["rows"])


async def test_a_period_that_runs_backwards_is_refused(gateway):
    response = await gateway.request("GET", "/audit/reports?since=2026-02-01&until=2026-01-01", SUPERVISOR)

    assert await error_of(response) == (422, "bad_period")


async def test_a_session_is_judged_by_the_profile_of_its_day(tmp_path, outside):
    async with running_gateway(tmp_path, outside, timers={"answer_target_seconds": 30}) as gateway:
        session = await gateway.text()
        await gateway.wait(20)
        await gateway.do(session, "accept")

    async with running_gateway(tmp_path, outside) as gateway:
        findings = (await gateway.get(f"/sessions/{session['id']}/transcript", SUPERVISOR))["compliance"]

    assert [each["verdict"] for each in findings if each["rule"] == "532.25 B.2.a"] == ["met"]
