from aiohttp import WSMsgType

from tests.support.gateway import error_of
from tests.support.live_client import watching
from tests.support.people import ADMIN, DAY, FIRE_ADMIN, PASSWORD, SUPERVISOR


async def signs_in(gateway, name, password):
    return (await gateway.client.post("/api/v1/login", json={"username": name, "password": password})).ok


async def change(gateway, name, by=ADMIN, **changes):
    return await gateway.request("POST", f"/users/{name}", by, json=changes)


async def test_an_admin_adds_a_user_and_resets_a_password_and_neither_is_logged_with_it(gateway):
    await gateway.request(
        "POST", "/users", ADMIN, json={"name": "new", "role": "detective", "password": "first one"}
    )
    await gateway.get("/me")
    await change(gateway, "DAY", password="second one")

    assert await signs_in(gateway, "new", "first one")
    assert [await signs_in(gateway, "day", each) for each in (PASSWORD, "second one")] == [False, True]
    assert (await gateway.request("GET", "/me")).status == 401
    log = (await gateway.get("/audit/accesses", SUPERVISOR, name="admin"))["accesses"]
    assert [each["detail"] for each in log[:2]] == ["password reset", "police detective"]


async def test_a_disabled_users_socket_closes_and_they_stay_out_until_enabled(gateway):
    async with watching(gateway, DAY) as screen:
        await change(gateway, "day", disabled=True)
        while (frame := await screen.socket.receive(30)).type is WSMsgType.TEXT:
            pass

    assert (frame.type, frame.data) == (WSMsgType.CLOSE, 4401)
    assert not await signs_in(gateway, "day", PASSWORD)
    await change(gateway, "day", disabled=False)
    assert await signs_in(gateway, "day", PASSWORD)


async def test_a_guest_agencys_admin_reaches_only_its_own_and_no_admin_locks_themselves_out(gateway):
    intruder = {"name": "x", "role": "supervisor", "agency": "police", "password": "x"}

    assert {each["agency"] for each in (await gateway.get("/users", FIRE_ADMIN))["users"]} == {"fire"}
    assert await error_of(await change(gateway, "day", FIRE_ADMIN, password="x")) == (404, "no_user")
    assert await error_of(await gateway.request("POST", "/users", FIRE_ADMIN, json=intruder)) == (
        403,
        "wrong_agency",
    )
    assert await error_of(await change(gateway, "admin", disabled=True)) == (422, "own_account")


async def test_a_role_and_an_agency_are_changed_but_not_in_mid_call(gateway):
    session = await gateway.documented()
    assert await error_of(await change(gateway, "day", role="detective")) == (422, "in_a_call")

    await gateway.finish(session)
    users = (await (await change(gateway, "day", role="supervisor", agency="fire")).json())["users"]

    assert [(each["role"], each["agency"]) for each in users if each["name"] == "day"] == [
        ("supervisor", "fire")
    ]
    assert (await gateway.request("GET", "/me")).status == 401
    assert await error_of(await change(gateway, "fire", FIRE_ADMIN, agency="police")) == (403, "wrong_agency")
    assert await error_of(await change(gateway, "admin", role="dispatcher")) == (422, "own_account")


async def test_an_api_token_outlasts_a_shift_and_a_new_password_but_not_its_revocation(gateway):
    issued = await gateway.request("POST", "/tokens", ADMIN, json={"user": "day", "label": "CAD bridge"})
    headers = {"Authorization": f"Bearer {(await issued.json())['token']}"}
    await gateway.wait(30 * 86_400)
    await change(gateway, "day", password="second one")
    assert (await gateway.client.get("/api/v1/sessions", headers=headers)).status == 200

    (token,) = (await gateway.get("/users", ADMIN))["tokens"]
    assert (token["label"], bool(token["used_at"])) == ("CAD bridge", True)
    (listed,) = (await gateway.get("/audit/accesses", SUPERVISOR, action="list"))["accesses"]
    assert listed["detail"] == f"[API token {token['id']}]"
    assert (await gateway.request("POST", f"/tokens/{token['id']}/revoke", FIRE_ADMIN)).status == 404
    await gateway.request("POST", f"/tokens/{token['id']}/revoke", ADMIN)
    assert (await gateway.client.get("/api/v1/sessions", headers=headers)).status == 401
