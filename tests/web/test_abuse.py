"""Floods, guessing, old sign-ins and bodies out of all proportion."""

import asyncio
import json
from datetime import timedelta
from types import SimpleNamespace

import pytest

from gateway.auth import throttle
from gateway.directive.inputs import CallerText
from gateway.web import errors
from tests.support.carriers import TCC, signed
from tests.support.gateway import error_of, texts
from tests.support.live_client import watching
from tests.support.people import CALLER, DAY, LINE, OTHER_CALLER, PASSWORD


@pytest.fixture
def database():
    return "sqlite:///text911.db"


async def sign_in(gateway, password, **more):
    return await gateway.client.post("/api/v1/login", json={"username": "day", "password": password}, **more)


async def flood(gateway, callers):
    texts = (
        CallerText(carrier_id=str(n), caller=each, line=LINE, text=str(n)) for n, each in enumerate(callers)
    )
    await asyncio.gather(*(gateway.runtime.intake.receive("tcc", each) for each in texts))


async def test_a_flood_is_kept_in_order_and_another_caller_goes_ahead_of_it(gateway):
    commits = []
    gateway.runtime.database.listeners.append(commits.append)

    await flood(gateway, [CALLER] * 600 + [OTHER_CALLER])

    assert OTHER_CALLER in [each.session.caller for each in commits[0].decisions.values()]
    assert texts(await gateway.latest()) == [str(n) for n in range(600)]


async def test_a_panel_gets_only_the_two_ends_of_a_flooded_session(gateway):
    await flood(gateway, [CALLER] * 2100)

    async with watching(gateway) as screen:
        (session,) = screen.sessions.values()

    assert (texts(session)[0], texts(session)[-1], session["omitted"]) == ("0", "2099", 101)


async def test_guesses_are_turned_away_while_the_dispatchers_own_browser_gets_in(gateway, monkeypatch):
    monkeypatch.setattr(throttle, "_FIRST_PAUSE_SECONDS", 0.05)
    browser = (await sign_in(gateway, PASSWORD)).cookies["text911_browser"].value

    *guesses, own = await asyncio.gather(
        *(sign_in(gateway, "guess", headers={"Cookie": "text911_browser=made.up"}) for _ in range(40)),
        sign_in(gateway, PASSWORD, headers={"Cookie": f"text911_browser={browser}"}),
    )

    assert ({each.status for each in guesses}, own.status) == ({401, 429}, 200)
    assert (await sign_in(gateway, PASSWORD)).status == 200


async def test_each_wrong_password_after_the_third_doubles_the_pause(monkeypatch):
    pauses, limiter = [], throttle.SignInThrottle()

    async def sleep(seconds):
        pauses.append(max(seconds, 0))

    monkeypatch.setattr(
        throttle, "asyncio", SimpleNamespace(sleep=sleep, Lock=asyncio.Lock, to_thread=asyncio.to_thread)
    )
    monkeypatch.setattr(throttle, "time", SimpleNamespace(monotonic=lambda: 100))
    for _ in range(8):
        await limiter.attempt("day", None, lambda: False)

    assert pauses == [0, 0, 0, 0.25, 0.5, 1, 2, 2]


async def test_a_sign_in_expires_unless_it_is_renewed_and_later_for_someone_on_the_desk(gateway):
    headers, clock = await gateway.headers(DAY), gateway.runtime.clock

    async def after(hours, path="me", **body):
        clock.now += timedelta(hours=hours)
        method = gateway.client.post if body else gateway.client.get
        return (await method(f"/api/v1/{path}", headers=headers, json=body or None)).status

    assert [await after(15, "renew", password="guess"), await after(0, "renew", password=PASSWORD)] == [
        401,
        200,
    ]
    assert [await after(15, "desk", type="log_on"), await after(8), await after(2)] == [200, 200, 401]

    headers = await gateway.headers(DAY)
    assert [await after(0, "desk", type="log_off", reason="Home"), await after(17)] == [200, 401]


async def test_a_sibling_sites_page_cannot_use_the_cookie_even_without_an_origin(gateway):
    cookie = (await sign_in(gateway, PASSWORD)).cookies["text911"].value
    headers = {"Cookie": f"text911={cookie}", "Sec-Fetch-Site": "same-site"}

    assert await error_of(await gateway.client.post("/api/v1/logout", headers=headers)) == (
        403,
        "wrong_origin",
    )


async def test_nesting_is_limited(gateway):
    async def status(depth):
        body = TCC.text("[[[[" * 20, extra=json.loads("[" * (depth - 1) + "]" * (depth - 1)))
        return (await gateway.post_raw("/carriers/tcc/messages", *signed(body))).status

    assert [await status(32), await status(33)] == [200, 400]
    assert await error_of(await gateway.client.post("/api/v1/login", data="[" * 100_000)) == (400, "bad_json")


async def test_a_body_that_never_ends_is_refused(gateway, monkeypatch):
    monkeypatch.setattr(errors, "_BODY_SECONDS", 0.05)
    reader, writer = await asyncio.open_connection(gateway.client.host, gateway.client.port)
    writer.write(b"POST /api/v1/login HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{")

    assert b" 408 " in await reader.readline()
    writer.close()
