"""The map and the location service, behind the API."""

import httpx
import pytest

from gateway.workers.load import LoadMonitor
from tests.support.carriers import SECRET, verified
from tests.support.gateway import due, error_of
from tests.support.people import CALLER
from tests.support.sample_map import load_town, spot

_URL = "http://locate.example/"
_CIRCLE = "<presence><Circle><pos>38.58 -121.49</pos><radius>40</radius></Circle></presence>"


@pytest.fixture
def settings():
    return {"location_service": {"url": _URL, "secret": SECRET}}


async def test_an_address_split_over_two_texts_is_suggested(gateway):
    await load_town(gateway)
    await gateway.study(await gateway.text("help im at 2516"))

    location = (await gateway.study(await gateway.text("10th ave apt 3")))["location"]

    assert location["text"] is None
    assert [(each["address"], each["details"]) for each in location["suggestions"]] == [
        ("2516 10th Ave", ["Apt 3"])
    ]


async def test_a_text_that_breaks_the_study_is_kept_and_not_tried_for_ever(gateway, monkeypatch):
    monkeypatch.setattr("gateway.analysis.batches.analyze", lambda *_: 1 / 0)

    session = await gateway.study(await gateway.text("915 I St"))

    assert (session["messages"][0]["text"], session["location"]["suggestions"]) == ("915 I St", [])


async def test_the_map_fills_in_only_what_it_is_sure_of_and_the_dispatcher_wins(gateway):
    await load_town(gateway)
    session = await gateway.answered()

    async def confirm(text, **more):
        location = (await gateway.do(session, "confirm_location", text=text, **more))["location"]
        return location["jurisdiction"], location["lat"] is not None

    assert await confirm("915 I St") == ("Sacramento", True)
    assert await confirm("1210 10th") == ("Sacramento", False)
    assert await confirm("2100 Northgate Way") == (None, False)
    assert await confirm("1400 N St", jurisdiction="Folsom") == ("Folsom", True)
    assert await confirm("under the bridge", **spot(-5, 10)._asdict()) == ("West Sacramento", True)
    assert "transfer" in due(await gateway.fresh(session))


@pytest.mark.parametrize(
    ("location", "radius_m"),
    [({"pidf": _CIRCLE}, 40), ({"lat": 38.58, "lon": -121.49, "radius_m": "far"}, None)],
)
async def test_the_carriers_location_is_shown(gateway, location, radius_m):
    carrier = (await gateway.text(location=location))["location"]["carrier"]

    assert (carrier["lat"], carrier["radius_m"]) == (38.58, radius_m)


async def test_a_3__the_number_is_looked_up_unasked_and_again_on_a_rebid(gateway, outside):
    answers = [
        httpx.Response(200, json={"lat": 38.5, "lon": -121.4, "radius_m": 900}),
        httpx.Response(200, text=_CIRCLE),
    ]
    service = outside.post(_URL).mock(side_effect=answers)
    session = await gateway.answered()

    await gateway.deliver()
    first = (await gateway.do(session, "rebid"))["location"]["lookup"]
    await gateway.deliver()

    second = (await gateway.fresh(session))["location"]["lookup"]
    assert [(each["pending"], each["location"]["radius_m"]) for each in (first, second)] == [
        (True, 900),
        (False, 40),
    ]
    assert verified(service.calls[0].request.content, service.calls[0].request.headers)["caller"] == CALLER


async def test_the_number_is_looked_up_after_each_text_and_only_news_is_recorded(gateway, outside):
    fixes = [httpx.Response(200, json={"lat": lat, "lon": -121.4}) for lat in (38.5, 38.5, 38.6)]
    outside.post(_URL).mock(side_effect=fixes)
    seen = []

    for text in ("help", "in a car", "still driving"):
        session = await gateway.text(text)
        await gateway.wait(1)
        seen.append((await gateway.fresh(session))["location"]["lookup"])

    assert (seen[1], seen[2]["location"]["lat"]) == (seen[0], 38.6)


async def test_one_lookup_serves_all_the_texts_that_are_waiting_for_one(gateway, outside):
    service = outside.post(_URL).respond(json={"lat": 38.5, "lon": -121.4})
    for text in ("help", "in a car", "still driving"):
        await gateway.text(text)
    await gateway.wait(5)

    assert service.call_count == 1


async def test_under_load_a_ringing_call_is_looked_up_once_and_again_when_it_is_answered(
    gateway, outside, monkeypatch
):
    monkeypatch.setattr(LoadMonitor, "strained", True)
    service = outside.post(_URL).respond(json={"lat": 38.5, "lon": -121.4})
    for text in ("help", "in a car", "still driving"):
        session = await gateway.text(text)
        await gateway.wait(5)
    assert service.call_count == 1

    await gateway.do(session, "accept")
    await gateway.wait(5)
    assert service.call_count == 2


@pytest.mark.parametrize(
    ("answer", "trouble"),
    [
        (httpx.Response(404), "nothing"),
        (httpx.Response(200, text="?"), "not be read"),
        (httpx.Response(500), "500"),
    ],
)
async def test_a_lookup_that_fails_says_so(gateway, outside, answer, trouble):
    outside.post(_URL).mock(return_value=answer)
    session = await gateway.text()

    for _ in range(3):
        await gateway.wait(5)

    assert trouble in (await gateway.fresh(session))["location"]["lookup"]["trouble"]


@pytest.mark.parametrize("settings", [{}])
async def test_with_no_service_a_rebid_is_refused(gateway):
    assert await error_of(await gateway.attempt(await gateway.answered(), "rebid")) == (
        422,
        "no_location_service",
    )


async def test_the_part_of_the_map_in_view_is_drawn(gateway):
    await load_town(gateway)
    lat, lon = spot(9.5, 8.6)
    view = {"west": lon - 0.001, "east": lon + 0.001, "south": lat - 0.0008, "north": lat + 0.0008}

    drawn = await gateway.get("/map/features", **view)

    assert {each["name"] for each in drawn["streets"]} == {"H St", "I St", "9th St", "10th St"}
    assert [each["name"] for each in drawn["landmarks"]] == ["City Hall"]
    assert (await gateway.request("GET", "/map/features", params=view | {"east": -130})).status == 422
