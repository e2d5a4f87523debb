from tests.support.gateway import error_of
from tests.support.live_client import watching
from tests.support.people import FIRE, FIRE_CHIEF, OTHER_CALLER, SUPERVISOR


async def test_an_agency_that_declined_learns_nothing_more_by_any_route(gateway):
    session = await gateway.do(await gateway.answered("smoke"), "transfer", agency="fire")
    path = f"/sessions/{session['id']}"
    async with watching(gateway, FIRE) as screen:
        await gateway.do(session, "decline_transfer", FIRE)
        await gateway.text("zebra", attachments=1)
        await gateway.do(session, "note", text="zebra")
        await gateway.do(session, "confirm_location", text="1 Zebra St")
        later = await gateway.do(await gateway.answered(sender=OTHER_CALLER), "transfer", agency="fire")
        await screen.shows(later)
    await gateway.do(session, "review", FIRE_CHIEF, comment="Rightly declined")

    shown = [str(screen.sessions)]
    for route in (
        path,
        f"{path}/transcript",
        f"{path}/attachments",
        "/sessions",
        "/audit/sessions",
        "/audit/export",
    ):
        shown.append(await (await gateway.request("GET", route, FIRE_CHIEF)).text())
    assert [each for each in shown if "zebra" in each.lower() or "mms.example" in each] == []
    assert ("smoke" in shown[1], "Rightly declined" in shown[2]) == (True, True)
    for user, found in ((FIRE_CHIEF, 0), (SUPERVISOR, 1)):
        assert len((await gateway.get("/audit/sessions", user, words="zebra"))["sessions"]) == found
    assert await error_of(await gateway.attempt(session, "note", FIRE, text="Hi")) == (
        409,
        "not_your_session",
    )
