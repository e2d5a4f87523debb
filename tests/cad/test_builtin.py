from datetime import UTC, datetime

from tests.support.gateway import error_of
from tests.support.people import FIRE, OTHER_CALLER


async def board(gateway):
    return (await gateway.get("/incidents"))["incidents"]


async def test_incidents_are_numbered_at_once_and_again_from_one_in_the_agencys_new_year(gateway):
    session = await gateway.documented()
    for utc in (datetime(2027, 1, 1, 7, tzinfo=UTC), datetime(2027, 1, 1, 8, tzinfo=UTC)):
        gateway.runtime.clock.now = utc
        session = await gateway.do(session, "open_incident", type_code="415")

    assert [each["number"] for each in session["incidents"]] == ["26-000001", "26-000002", "27-000001"]


async def test_the_board_puts_no_priority_first_and_shows_each_agency_only_its_own(gateway):
    session = await gateway.documented("211R")
    for code in ("211P", "415"):
        await gateway.do(session, "open_incident", type_code=code)

    assert [each["type_code"] for each in await board(gateway)] == ["415", "211P", "211R"]
    assert await gateway.get("/incidents", FIRE) == {"incidents": [], "ended": []}
    assert await error_of(await gateway.request("GET", "/incidents/26-000001", FIRE)) == (404, "no_incident")


async def test_many_texters_link_to_one_incident_and_follow_its_changes(gateway):
    first = await gateway.documented("211T")
    second = await gateway.do(
        await gateway.answered("I saw it too", sender=OTHER_CALLER), "link_incident", incident="26-000001"
    )
    await gateway.do(first, "update_incident", incident=first["incidents"][0]["id"], type_code="211P")

    assert (await gateway.finish(second))["incidents"][0]["type_code"] == "211P"
    assert len(await board(gateway)) == 1
    report = await gateway.get("/incidents/26-000001")
    assert report["linked_calls"][0]["transcript"][0]["text"] == "I saw it too"
