"""Who may do what."""

import pytest

from gateway.web.live import Feed
from gateway.web.routes import routes
from tests.support.gateway import error_of
from tests.support.people import ADMIN, DAY, DETECTIVE, FIRE, NIGHT, PASSWORD, SHERIFF, SUPERVISOR


@pytest.fixture
def database():
    return "sqlite:///text911.db"


async def sign_in(gateway, name="day", password=PASSWORD, **headers):
    return await gateway.client.post(
        "/api/v1/login", json={"username": name, "password": password}, headers=headers
    )


async def test_every_api_route_but_signing_in_needs_a_sign_in(gateway):
    for method, path, *_ in routes(Feed(gateway.centre)):
        if path.startswith("/api/") and not path.endswith(("/login", "/openapi.json")):
            for headers in ({}, {"Authorization": "Bearer guess"}):
                response = await gateway.client.request(
                    method, path.replace("{", "").replace("}", ""), headers=headers
                )
                assert await error_of(response) == (401, "not_signed_in"), path


async def test_a_wrong_name_and_a_wrong_password_read_the_same(gateway):
    responses = [await sign_in(gateway, "nobody"), await sign_in(gateway, password="wrong")]

    assert [await error_of(response) for response in responses] == [(401, "bad_sign_in")] * 2
    assert (await sign_in(gateway, " DAY ")).status == 200


async def test_a_browser_gets_a_cookie_that_no_script_or_other_site_can_use(gateway):
    cookie = (await sign_in(gateway)).cookies["text911"]
    headers = {"Cookie": f"text911={cookie.value}"}

    assert (cookie["httponly"], cookie["samesite"]) == (True, "Strict")
    assert (await gateway.client.get("/api/v1/me", headers=headers)).status == 200
    for path in ("/api/v1/me", "/api/v1/live"):
        elsewhere = await gateway.client.get(path, headers=headers | {"Origin": "https://other.example"})
        assert await error_of(elsewhere) == (403, "wrong_origin")


async def test_signing_out_ends_the_token(gateway):
    await gateway.request("POST", "/logout")

    assert (await gateway.request("GET", "/me")).status == 401


async def test_each_role_has_its_own_reach(gateway):
    session = await gateway.text("", attachments=1)

    async def statuses(path):
        users = DAY, SUPERVISOR, DETECTIVE, ADMIN
        return [
            (await gateway.request("GET", f"/sessions/{session['id']}{path}", user)).status for user in users
        ]

    assert await statuses("") == [200, 200, 200, 403]
    assert await statuses("/transcript") == await statuses("/attachments") == [403, 200, 200, 403]
    assert await error_of(await gateway.attempt(session, "accept", DETECTIVE)) == (403, "wrong_role")
    assert "mms.example" in str(await gateway.get(f"/sessions/{session['id']}/attachments", DETECTIVE))


async def test_another_agency_sees_a_session_only_once_it_is_offered_and_then_whole(gateway):
    session = await gateway.answered("my dad fell")
    assert await gateway.sessions(FIRE) == []
    assert await error_of(await gateway.attempt(session, "accept", FIRE)) == (404, "no_session")

    await gateway.do(session, "transfer", agency="fire")
    accepted = await gateway.do(session, "accept", FIRE)

    assert (accepted["agency"], accepted["messages"][0]["text"]) == ("fire", "my dad fell")
    assert (await gateway.fresh(session, NIGHT))["dispatcher"] == "fire"
    assert (await gateway.request("GET", f"/sessions/{session['id']}", SHERIFF)).status == 404


async def test_nothing_of_the_demo_is_served(gateway):
    for path in ("/demo", "/demo/phones", "/demo/static/phones.js"):
        assert (await gateway.client.get(path)).status == 404
