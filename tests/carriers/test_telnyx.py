"""What is particular to Telnyx."""

import json
import re
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from tests.support.carriers import PUBLIC_URL, SECRET, TELNYX, last_message, reply
from tests.support.gateway import error_of
from tests.support.parameters import on_sqlite
from tests.support.people import LINE, OTHER_CALLER

pytestmark = on_sqlite

PATH = "/carriers/telnyx/messages"


async def test_a_webhook_signed_long_ago_or_far_ahead_is_refused(gateway):
    for hours in (-1, 1):
        request = TELNYX.sign(PATH, TELNYX.text("help"), at=datetime.now(UTC) + timedelta(hours=hours))
        assert await error_of(await gateway.post_raw(PATH, *request)) == (403, "bad_signature")


async def test_a_send_has_our_key_and_names_our_id_in_its_callback(gateway):
    ours = await reply(gateway, TELNYX)

    request = gateway.sends[TELNYX].calls.last.request
    assert request.headers["Authorization"] == f"Bearer {SECRET}"
    assert (
        json.loads(request.content)["webhook_url"]
        == f"{PUBLIC_URL}/carriers/telnyx/status?message={ours['id']}"
    )


async def test_a_status_sent_to_the_profiles_url_finds_the_message_by_telnyxs_id(gateway):
    gateway.sends[TELNYX].side_effect = [httpx.Response(200, json={"data": {"id": "theirs"}})]
    await reply(gateway, TELNYX)
    await gateway.webhook(TELNYX, TELNYX.status("", "expired", 40014)[1])

    assert (await last_message(gateway))["detail"] == "The message expired before delivery (error 40014)"


async def test_a_refused_send_says_why_in_words(gateway):
    gateway.sends[TELNYX].side_effect = [httpx.Response(422, json={"errors": [{"code": "40310"}]})]
    await reply(gateway, TELNYX)

    assert (await last_message(gateway))["detail"] == "The number is invalid or unknown (error 40310)"


async def test_a_group_text_is_answered_from_our_number(gateway):
    await reply(gateway, TELNYX, to=[{"phone_number": OTHER_CALLER}, {"phone_number": LINE}])

    assert gateway.sent(TELNYX)[0][0] == LINE


async def test_a_send_whose_response_is_lost_is_repeated_exactly_under_one_key(gateway):
    gateway.sends[TELNYX].side_effect = [httpx.ReadTimeout("slow"), *[TELNYX.accepted(None)] * 2]
    await reply(gateway, TELNYX, "Where?")
    session = await gateway.latest()
    await gateway.do(session, "send", text="Where?")
    await gateway.deliver()

    first, repeat, other = (call.request for call in gateway.sends[TELNYX].calls)
    key = first.headers["Idempotency-Key"]
    assert (session["messages"][-1]["status"], session["alarms"]) == ("sent", [])
    assert (repeat.content, repeat.headers["Idempotency-Key"]) == (first.content, key)
    assert other.headers["Idempotency-Key"] != key
    assert re.fullmatch(r"[A-Za-z0-9_:-]{1,255}", key)


@pytest.mark.parametrize("answer", [httpx.ConnectError("down"), httpx.Response(409)], ids=["down", "409"])
async def test_a_repeat_that_fails_leaves_the_first_send_unknown(gateway, answer):
    gateway.sends[TELNYX].side_effect = [httpx.ReadTimeout("slow"), answer]
    await reply(gateway, TELNYX)
    await gateway.wait(15)

    assert ((await last_message(gateway))["status"], len(gateway.sent(TELNYX))) == ("unknown", 2)


async def test_a_send_is_not_repeated_once_the_caller_has_asked_for_silence(gateway):
    async def time_out(request):
        keys.append(request.headers["Idempotency-Key"])
        await gateway.text("I am hiding, do not text me", via=TELNYX)
        raise httpx.ReadTimeout("slow")

    keys = []
    gateway.sends[TELNYX].side_effect = time_out
    await reply(gateway, TELNYX)

    assert len(keys) == 1
    assert (await gateway.latest())["messages"][1]["status"] == "unknown"


async def test_a_keyword_that_the_profile_adds_is_warned_of(gateway):
    session = await gateway.text("alto", via=TELNYX, autoresponse_type="STOP")

    assert "until the caller texts START" in session["messages"][0]["notices"][0]
