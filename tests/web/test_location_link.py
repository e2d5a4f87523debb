import pytest

from tests.support.gateway import error_of, texts

_FIX = {"lat": 38.58, "lon": -121.49, "radius_m": 8}


@pytest.fixture
def settings():
    return {"location_link": {"enabled": True, "url": "https://loc.example"}}


async def linked(gateway):
    session = await gateway.do(await gateway.documented(), "send_location_link")
    address, _, token = texts(session, "out")[-1].split()[-1].partition("#")
    assert address == "https://loc.example/l"
    return session, token


async def visit(gateway, token, position=None):
    return await gateway.client.post("/l", json={"token": token, "position": position})


async def test_a_position_reaches_the_session_and_the_page_learns_only_its_words(gateway, caplog):
    session, token = await linked(gateway)

    answer = await (await visit(gateway, token, _FIX)).json()

    location = (await gateway.fresh(session))["location"]
    assert location["gps"]["position"]["radius_m"] == 8
    assert {**location, "gps": None, "warnings": []} == {**session["location"], "warnings": []}
    assert answer.keys() == {"language", "words", "is_usable"}
    assert token not in caplog.text


async def test_a_wrong_token_and_an_ended_sessions_look_alike(gateway):
    session, token = await linked(gateway)
    wrong = await error_of(await visit(gateway, token[::-1], _FIX))
    await gateway.finish(session)

    assert await error_of(await visit(gateway, token, _FIX)) == wrong == (404, "link_ended")


@pytest.mark.parametrize("fix", [{"lat": 0, "lon": 0}, {"lat": 91, "lon": 0}, _FIX | {"radius_m": 5e6}])
async def test_a_position_that_means_nothing_is_not_shown(gateway, fix):
    session, token = await linked(gateway)

    assert (await visit(gateway, token, fix)).status in (200, 422)
    assert (await gateway.fresh(session))["location"]["gps"] is None


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        ({"failure": "denied"}, "denied"),
        ({"failure": "no_fix"}, "no_fix"),
        ({"position": _FIX | {"radius_m": 5e6}}, "no_fix"),
    ],
)
async def test_the_dispatcher_is_told_why_there_is_no_position(gateway, report, cause):
    session, token = await linked(gateway)

    answer = await (await gateway.client.post("/l", json={"token": token, **report})).json()

    fresh = await gateway.fresh(session)
    assert fresh["location"]["gps_trouble"]["cause"] == cause
    assert fresh["activity"][-1]["text"].startswith("The GPS link was opened, but")
    assert answer.keys() == {"language", "words", "is_usable"}


@pytest.mark.parametrize("settings", [{}])
async def test_it_is_off_unless_the_settings_turn_it_on(gateway):
    refused = await gateway.attempt(await gateway.answered(), "send_location_link")

    assert await error_of(refused) == (422, "no_location_link")
    assert (await gateway.client.get("/l")).status == 404
