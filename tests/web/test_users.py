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
    log = (await gateway.get("/audit/accesses", SUPERVISOR))["accesses"][1:]
    assert [each["detail"] for each in log] == ["password reset", "police detective"]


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
