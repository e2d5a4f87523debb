"""What Bandwidth and Telnyx have in common."""

from tests.support.carriers import BANDWIDTH, TELNYX, last_message, reply
from tests.support.gateway import error_of, texts
from tests.support.parameters import on_sqlite, through

pytestmark = [on_sqlite, through(BANDWIDTH, TELNYX)]


async def test_either_route_takes_either_event(gateway, via):
    path, status = via.status((await reply(gateway, via))["id"], "delivered")

    assert (await gateway.webhook(via, status, path.replace("/status", "/messages"))).status == 200
    assert (await last_message(gateway))["status"] == "delivered"
    assert (await gateway.webhook(via, via.text("he has a knife"), path)).status == 204
    assert texts(await gateway.latest()) == ["help", "he has a knife"]


async def test_a_bad_optional_field_never_refuses_a_text(gateway, via):
    for junk in (None, 7, "soon", [[]], {"a": None}):
        session = await gateway.text(via=via, to=junk, owner=junk, time=junk, received_at=junk, media=junk)

    assert texts(session) == ["help"] * 5


async def test_a_text_that_is_missing_or_a_number_is_still_shown_with_its_time(gateway, via):
    at = "2026-01-05T22:00:00Z"
    await gateway.text(None, via=via)
    session = await gateway.text(911, via=via, time=at, received_at=at)

    assert (texts(session), session["messages"][-1]["sent_at"]) == (["", "911"], at)


async def test_a_body_that_is_no_event_is_told_why(gateway, via):
    assert await error_of(await gateway.webhook(via, b"{not json")) == (400, "bad_json")
    for body in (b"{}", b"null", b"[7]"):
        assert await error_of(await gateway.webhook(via, body)) == (400, "bad_field")


async def test_an_opt_out_is_an_emergency_text_with_a_warning_and_a_blocked_reply_says_why(gateway, via):
    message, code = await reply(gateway, via), {BANDWIDTH: 4775, TELNYX: 40300}[via]
    path, status = via.status(message["id"], "undelivered", code)
    await gateway.webhook(via, status, path)
    *_, blocked, stop = (await gateway.text("Stop ", via=via))["messages"]

    assert blocked["detail"].startswith("The caller opted out, so our replies are blocked")
    assert blocked["detail"].endswith(f"(error {code})")
    assert "opt-out" in stop["notices"][0]


async def test_an_answer_that_cannot_be_read_leaves_the_message_unknown(gateway, via):
    gateway.sends[via].mock(side_effect=None).respond(200, text="<html>")
    await reply(gateway, via)

    assert (await last_message(gateway))["status"] == "unknown"
