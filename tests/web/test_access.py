"""Who may do what."""

import pytest

from tests.support.gateway import error_of
from tests.support.people import ADMIN, DAY, DETECTIVE, FIRE, NIGHT, PASSWORD, SHERIFF, SUPERVISOR


@pytest.fixture
def database():
    return "sqlite:///text911.db"


async def sign_in(gateway, name="day", password=PASSWORD, **headers):
    return await gateway.client.post(
        "/api/v1/login", json={"username": name, "password": password}, headers=headers
    )


_READERS = {"dispatcher", "supervisor", "detective"}
_EVIDENCE = {"supervisor", "detective"}
# Written out again here, so that a new route fails until someone has decided who may use it.
_RULES = {
    None: "POST /carriers/{name}/messages, POST /carriers/{name}/status, POST login, GET /healthz, "
    "POST /carriers/{name}/transfers, POST /peers/{name}, POST /cad/status, GET openapi.json, GET /metrics, "
    "GET /readyz, GET /, GET /board, GET /floor, GET /search, GET /transcript, GET /reports, GET /records, "
    "GET /users, POST /nodes/spool, GET /static, GET /leaflet, GET login, GET sso/start, GET sso/callback",
    frozenset({*_READERS, "admin"}): "GET me, GET profile, POST renew, POST logout, POST active, "
    "POST account/password, GET account/second_factor, POST account/second_factor",
    frozenset(_READERS): "GET desk, GET sessions, GET sessions/{id}, POST sessions/{id}/commands, GET live, "
    "GET incidents, GET incidents/{id}, GET incidents/{id}/eido, GET map, GET map/features, GET places, "
    "GET map/nearest, GET queue",
    frozenset({"dispatcher", "supervisor"}): "POST desk, POST drafts, POST groups/commands, GET feedback",
    frozenset(_EVIDENCE): "GET sessions/{id}/attachments, GET sessions/{id}/transcript, GET audit/sessions, "
    "GET audit/export, GET sessions/{id}/redaction",
    frozenset({"supervisor"}): "GET audit/reports, GET audit/reports/{name}.csv, GET audit/accesses, "
    "GET audit/verification, POST audit/verification, GET audit/retention, GET audit/accesses.csv, "
    "GET audit/queue",
    frozenset({"admin"}): "GET users, POST users, POST users/{id}, POST tokens, POST tokens/{id}/revoke",
}


async def test_every_route_has_a_rule_and_keeps_it_for_every_role_and_for_none(gateway):
    rules = {tuple(each.split()): roles for roles, listed in _RULES.items() for each in listed.split(", ")}
    served = {
        (route.method, route.resource.canonical.removeprefix("/api/v1/"))
        for route in gateway.client.app.router.routes()
        if route.method != "HEAD"
    }
    assert served == rules.keys()
    session = await gateway.text()

    for (method, path), roles in sorted(rules.items(), key=lambda rule: rule[0][1] == "logout"):
        if roles is None:
            continue
        url = "/" + path.format(id=session["id"], name="days")
        for headers in ({}, {"Authorization": "Bearer guess"}):
            assert (await gateway.client.request(method, f"/api/v1{url}", headers=headers)).status == 401, (
                path
            )
        for user in (DAY, SUPERVISOR, DETECTIVE, ADMIN):
            status = (await gateway.request(method, url, user)).status
            assert status in ((200, 204, 400, 404, 422) if user.role in roles else (403,)), (path, user.role)


@pytest.mark.parametrize(
    "command",
    [
        {"type": "review", "comment": "x"},
        {"type": "hold", "on": True, "notes": "x"},
        {"type": "acknowledge_alarms"},
    ],
)
async def test_only_a_supervisor_oversees(gateway, command):
    session, fields = await gateway.text(), dict(command)
    kind = fields.pop("type")

    responses = [
        await gateway.attempt(session, kind, user, **fields) for user in (DAY, DETECTIVE, SUPERVISOR)
    ]

    assert [response.status for response in responses] == [403, 403, 200]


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
