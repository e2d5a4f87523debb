import asyncio

import pytest

from tests.support.carriers import SECRET, TCC, verified
from tests.support.gateway import due, error_of
from tests.support.people import ADMIN, DAY, NIGHT

ALERTS = "http://alerts.example/"


@pytest.fixture
def settings():
    return {"alerts": {"url": ALERTS, "secret": SECRET}}


@pytest.fixture(autouse=True)
def alerts(outside):
    return outside.post(ALERTS).respond(204)


async def seats(gateway):
    return {seat["name"]: seat for seat in (await gateway.get("/desk", NIGHT))["dispatchers"]}


async def test_with_nobody_on_the_alert_webhook_fires_without_the_callers_words_or_number(gateway, alerts):
    await gateway.text("my knife was stolen yesterday")
    await gateway.wait(1)
    await gateway.wait(60)

    payloads = [verified(call.request.content, call.request.headers) for call in alerts.calls]
    assert [payload["alarm"] for payload in payloads] == ["nobody_on", "unanswered"]
    assert "knife" not in str(payloads)
    assert "5550123" not in str(payloads)
    assert len(gateway.sent()) == 1


async def test_of_two_dispatchers_accepting_at_once_one_gets_it_and_is_logged_on(gateway):
    session = await gateway.text()
    responses = await asyncio.gather(*(gateway.attempt(session, "accept", user) for user in (DAY, NIGHT)))

    assert sorted(response.status for response in responses) == [200, 409]
    assert list(await seats(gateway)) == [(await gateway.latest())["dispatcher"]]


async def test_b_2_b__a_dispatcher_can_be_not_ready_and_is_warned_past_three_sessions(gateway):
    await gateway.shift(DAY, "not_ready")
    for number in range(4):
        assert not (await seats(gateway))["day"]["overloaded"]
        await gateway.answered(sender=f"+1916555013{number}")

    seat = (await seats(gateway))["day"]
    assert (seat["ready"], seat["sessions"], seat["overloaded"]) == (False, 4, True)


async def test_logging_off_briefs_the_relief_on_every_open_session(gateway):
    session = await gateway.answered()
    assert await error_of(await gateway.shift(DAY, "log_off")) == (409, "no_relief")
    await gateway.shift(NIGHT, "log_on")
    assert await error_of(await gateway.shift(DAY, "log_off")) == (409, "no_briefing")

    await gateway.shift(DAY, "log_off", relief="night", briefing="No location yet")

    assert (await gateway.fresh(session))["handover"]["briefing"] == "No location yet"
    assert (await gateway.do(session, "acknowledge_briefing", NIGHT))["dispatcher"] == "night"
    assert list(await seats(gateway)) == ["night"]


async def test_a_session_is_not_handed_to_someone_who_is_not_there(gateway):
    response = await gateway.attempt(await gateway.answered(), "hand_over", to="night", briefing="Yours")

    assert await error_of(response) == (422, "relief_not_on")


async def test_a_vanished_browsers_sessions_ring_after_the_grace_period_until_it_is_back(gateway):
    session = await gateway.answered()
    await gateway.wait(0)
    await gateway.wait(29)
    assert (await gateway.fresh(session, NIGHT))["alarms"] == []

    await gateway.wait(2)
    assert "take_session" in due(await gateway.fresh(session, NIGHT))

    await gateway.get("/me", DAY)
    await gateway.wait(0)
    assert (await gateway.fresh(session, NIGHT))["alarms"] == []


async def test_a_forgotten_board_or_report_tab_is_not_presence(gateway):
    await gateway.shift(DAY, "log_on")
    headers = await gateway.headers(DAY)
    async with gateway.client.ws_connect("/api/v1/live?passive", headers=headers):
        for _ in range(3):
            await gateway.get("/incidents")
            await gateway.client.get("/api/v1/me", headers=headers | {"Text911-Passive": "1"})
            await gateway.wait(20)
        await gateway.webhook(TCC, TCC.text("help"))
        await gateway.wait(1)

    assert (await gateway.latest())["alarms"] == ["nobody_on"]


async def test_a_disabled_user_is_off_the_desk_and_cannot_be_handed_a_session(gateway):
    await gateway.shift(NIGHT, "log_on")
    session = await gateway.answered()
    await gateway.request("POST", "/users/NIGHT", ADMIN, json={"disabled": True})

    assert (await gateway.attempt(session, "hand_over", to="night", briefing="Yours")).status in (409, 422)
    assert [each["name"] for each in (await gateway.get("/desk"))["dispatchers"]] == ["day"]
