"""Local accounts: passwords, second factors, and the cjis policy."""

import asyncio
from datetime import timedelta

import pyotp
import pytest

from gateway.auth import throttle
from gateway.sign_in_settings import SignInSettings
from tests.support.carriers import TCC
from tests.support.gateway import error_of
from tests.support.parameters import on_sqlite
from tests.support.people import ADMIN, DAY, DETECTIVE, PASSWORD, SUPERVISOR

_NEW = "plum trolley mailbox"
_LOCKOUT = pytest.mark.parametrize("settings", [{"sign_in": {"lockout_failures": 3}}])
_CJIS = pytest.mark.parametrize("settings", [{"sign_in": {"policy": "cjis"}}])


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr(throttle, "_FIRST_PAUSE_SECONDS", 0)


class Person:
    def __init__(self, gateway, name="day"):
        self.gateway, self.name, self.password = gateway, name, PASSWORD
        self.app = self.token = None

    async def attempt(self, **given):
        body = {"username": self.name, "password": self.password, "accept_notice": True} | given
        return await self.gateway.client.post("/api/v1/login", json=body)

    async def sign_in(self, **given):
        signed_in = await (await self.attempt(**given)).json()
        self.token = signed_in["token"]
        return signed_in["user"]

    async def call(self, path, body=None, *, cookie=False):
        headers = {"Cookie": f"text911={self.token}"} if cookie else {"Authorization": f"Bearer {self.token}"}
        method = "GET" if body is None else "POST"
        return await self.gateway.client.request(method, f"/api/v1{path}", json=body, headers=headers)

    async def choose(self, password):
        response = await self.call("/account/password", {"password": self.password, "new_password": password})
        self.password = password if response.ok else self.password
        return response

    async def enroll(self):
        offered = await (await self.call("/account/second_factor")).json()
        self.app = pyotp.parse_uri(offered["uri"])
        body = {"password": self.password, "secret": offered["secret"], "code": self.next_code()}
        return (await (await self.call("/account/second_factor", body)).json())["recovery_codes"]

    def next_code(self):
        self.gateway.runtime.clock.now += timedelta(seconds=30)
        return self.app.at(self.gateway.runtime.clock.now)

    async def set_up(self):
        await self.sign_in()
        await self.choose(_NEW)
        await self.enroll()
        return self


async def logged(gateway):
    found = (await gateway.get("/audit/accesses", SUPERVISOR))["accesses"]
    return [(each["name"], each["action"], each["detail"].partition(";")[0]) for each in reversed(found[2:])]


async def test_sign_ins_failures_and_refusals_are_logged_without_what_was_typed(gateway):
    day = Person(gateway)
    await day.attempt(username=PASSWORD)
    await day.attempt(password="wrong")
    await day.sign_in()
    await day.call("/users")
    await day.call("/logout", {})

    assert await logged(gateway) == [
        ("(unknown)", "sign-in failed", "no such user"),
        ("day", "sign-in failed", "wrong password"),
        ("day", "sign in", "password"),
        ("day", "refused", "GET /api/v1/users: wrong_role"),
        ("day", "sign out", ""),
    ]


@on_sqlite
async def test_by_default_any_password_will_do_and_nothing_locks(gateway):
    day = Person(gateway)
    for _ in range(6):
        await day.attempt(password="wrong")
    assert (await day.sign_in(accept_notice=False))["setup"] == []
    assert (await day.choose("a")).ok
    assert (await day.attempt()).cookies["text911"]["secure"]  # since public_url is https


@on_sqlite
async def test_a_new_password_ends_other_sign_ins_unless_one_may_have_a_call(gateway):
    day = Person(gateway)
    await day.sign_in()
    session = await gateway.documented()
    await day.choose(_NEW)
    await gateway.finish(session)

    await day.choose("another one again")
    assert [(await gateway.request("GET", "/me")).status, (await day.call("/me")).status] == [401, 200]


async def test_no_code_is_accepted_twice_even_at_once(gateway):
    day = Person(gateway)
    await day.sign_in()
    recovery, *_ = await day.enroll()
    assert await error_of(await day.attempt()) == (401, "code_required")
    assert await error_of(await day.attempt(code=day.app.at(gateway.runtime.clock.now))) == (401, "bad_code")

    for code in (day.next_code(), recovery.upper()):
        responses = await asyncio.gather(day.attempt(code=code), day.attempt(code=code))
        assert sorted(each.status for each in responses) == [200, 401]
    assert await error_of(await day.call("/renew", {"password": PASSWORD})) == (401, "code_required")

    await gateway.request("POST", "/users/day", ADMIN, json={"reset_second_factor": True})
    assert ("day", "sign in", "password and recovery code") in await logged(gateway)
    assert (await day.call("/me")).status == 401
    assert (await day.attempt()).ok


@_LOCKOUT
async def test_a_lockout_gives_no_reason_spares_open_sign_ins_and_ends(gateway):
    day = Person(gateway)

    async def lock():
        for _ in range(3):
            await day.attempt(password="wrong")
        assert await error_of(await day.attempt()) == (401, "bad_sign_in")

    await day.sign_in()
    await lock()
    assert (await day.call("/sessions")).ok
    assert ("day", "locked", "3 failures") in await logged(gateway)
    await gateway.wait(15 * 60)
    assert (await day.attempt()).ok

    await lock()
    await gateway.request("POST", "/users/day", ADMIN, json={"unlock": True})
    assert (await day.attempt()).ok


@on_sqlite
@_LOCKOUT
async def test_wrong_codes_lock_an_account_although_the_password_is_right(gateway):
    day = Person(gateway)
    await day.sign_in()
    await day.enroll()
    for _ in range(3):
        await day.attempt(code="000000")

    assert await error_of(await day.attempt(code=day.next_code())) == (401, "bad_sign_in")


@_CJIS
async def test_cjis_shows_nothing_until_the_notice_a_password_and_a_second_factor(gateway):
    day = Person(gateway)
    assert await error_of(await day.attempt(accept_notice=False)) == (401, "notice_required")
    assert (await day.sign_in())["setup"] == ["password", "second_factor"]
    for weak in ("a", "x7#kq", "password", "Password1!", "12345678", "my day at text911", PASSWORD):
        assert await error_of(await day.choose(weak)) == (422, "weak_password"), weak
    await day.choose(_NEW)
    assert await error_of(await day.call("/sessions")) == (403, "setup_required")

    await day.enroll()
    assert (await day.call("/sessions")).ok

    await gateway.wait(366 * 86_400)
    assert (await day.sign_in(code=day.next_code()))["setup"] == ["password"]


@on_sqlite
@_CJIS
async def test_an_idle_screen_locks_although_its_page_polls(gateway):
    detective = await Person(gateway, DETECTIVE.name).set_up()
    statuses = []
    for path, body in (("/active", {}), ("/incidents", None), ("/incidents", None)):
        await gateway.wait(20 * 60)
        statuses.append((await detective.call(path, body, cookie=True)).status)

    assert statuses == [204, 200, 401]


@on_sqlite
@_CJIS
async def test_neither_the_idle_lock_nor_expiry_cuts_off_a_dispatcher_in_mid_call(gateway):
    day = await Person(gateway).set_up()
    await day.call("/desk", {"type": "log_on"})

    async def status_after(hours):
        gateway.runtime.presence.heard_from(DAY)
        await gateway.wait(hours * 3600)
        return (await day.call("/sessions", cookie=True)).status

    assert await status_after(2) == 200
    await gateway.webhook(TCC, TCC.text("help"))
    (session,) = (await (await day.call("/sessions")).json())["sessions"]
    await day.call(f"/sessions/{session['id']}/commands", {"id": "1", "type": "accept"})
    assert await status_after(24) == 200


def test_a_setting_overrides_the_policys_default():
    settings = SignInSettings.model_validate({"policy": "cjis", "lockout_failures": 0})

    assert (settings.lockout_failures, settings.idle_minutes) == (0, 30)
    assert (settings.lifetime(16), settings.lifetime(8)) == (timedelta(hours=12), timedelta(hours=8))
