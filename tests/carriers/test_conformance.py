"""What must hold for every provider. What also depends on the database is in test_storing."""

import asyncio

import httpx
import pytest

from tests.support.carriers import BANDWIDTH, PROVIDERS, TELNYX, WRONG_SECRET, last_message, reply
from tests.support.gateway import due, error_of, texts
from tests.support.live_client import watching
from tests.support.parameters import on_sqlite, through
from tests.support.people import CALLER, LINE

pytestmark = [on_sqlite, through(*PROVIDERS)]


def refusal(via):
    return (401, "bad_credentials") if via is BANDWIDTH else (403, "bad_signature")


async def test_a_text_opens_a_session_and_the_reply_goes_back_from_the_line_that_was_texted(gateway, via):
    await reply(gateway, via, "¿Dónde está? 你在哪里")

    assert gateway.sent(via) == [(LINE, CALLER, "¿Dónde está? 你在哪里")]
    assert (await last_message(gateway))["status"] == "sent"


async def test_each_number_has_its_own_session_and_answers_for_itself(gateway, via):
    for line in (LINE, "+19165550101"):
        await reply(gateway, via, "Where?", line=line)

    assert [line for line, _, _ in gateway.sent(via)] == [LINE, "+19165550101"]


async def test_a_forged_unsigned_or_altered_webhook_stores_nothing(gateway, via):
    path, fields = f"/carriers/{via.name}/messages", via.text("help")
    body, headers = via.sign(path, fields)
    unsigned = {name: value for name, value in headers.items() if name != via.signature_header}
    # Bandwidth has a password and no signature, so only TLS guards its body.
    altered = [] if via is BANDWIDTH else [(body.replace(b"help", b"kelp"), headers)]

    for request in (
        via.sign(path, fields, WRONG_SECRET),
        (body, unsigned),
        (body, headers | {via.signature_header: "garbage, v1,é"}),
        *altered,
    ):
        assert await error_of(await gateway.post_raw(path, *request)) == refusal(via)
    assert await gateway.sessions() == []


async def test_a_forged_status_changes_nothing(gateway, via):
    path, fields = via.status((await reply(gateway, via))["id"], "delivered")

    assert await error_of(await gateway.post_raw(path, *via.sign(path, fields, WRONG_SECRET))) == refusal(via)
    assert (await last_message(gateway))["status"] == "sent"


async def test_a_malformed_or_oversized_webhook_is_told_why(gateway, via):
    for field, blank in ((via.id_field, {"carrier_id": ""}), (via.sender_field, {"sender": ""})):
        response = await gateway.webhook(via, via.text("help", **blank))
        assert response.status == 400
        assert (await response.json())["error"]["message"].startswith(f"{field} is missing")

    assert await error_of(await gateway.webhook(via, via.text("x" * 256 * 1024))) == (413, "too_large")
    assert await gateway.sessions() == []


async def test_a_retry_after_the_end_opens_no_new_session(gateway, via):
    await gateway.finish(await gateway.documented(via=via, carrier_id="first"))
    await gateway.text(via=via, carrier_id="first")

    assert [session["state"] for session in await gateway.sessions()] == ["ended"]


async def test_a_webhook_signed_for_the_public_address_with_an_awkward_query_is_accepted(gateway, via):
    path = f"/carriers/{via.name}/messages?z=1&a=Couldn%27t+find"

    assert (await gateway.webhook(via, via.text("ends in a space "), path)).status == 200
    assert texts(await gateway.latest()) == ["ends in a space "]


async def test_an_empty_body_with_three_attachments_is_a_session_a_notice_and_one_refusal(gateway, via):
    session = await gateway.text("", via=via, attachments=3)
    await gateway.deliver()

    assert session["messages"][0]["attachments"] == 3
    assert ["did not go through" in text for _, _, text in gateway.sent(via)] == [True]
    assert "mms.example" not in str(session)


@pytest.mark.parametrize(
    ("statuses", "shown", "alarms"),
    [
        (["delivered", "sent"], "delivered", []),
        (["sent", "undelivered"], "failed", ["not_delivered"]),
        (["teleported"], "sent", []),
    ],
)
async def test_statuses_in_any_order(gateway, via, statuses, shown, alarms):
    message = await reply(gateway, via)
    for status in statuses:
        await gateway.status(via, message, status)

    session = await gateway.latest()
    assert (session["messages"][-1]["status"], session["alarms"]) == (shown, alarms)


async def test_a_status_that_beats_the_answer_to_the_send_is_kept(gateway, via):
    message = (await gateway.do(await gateway.answered(via=via), "send", text="Where?"))["messages"][-1]
    await gateway.status(via, message, "delivered")
    await gateway.deliver()

    assert (await last_message(gateway))["status"] == "delivered"


async def test_a_status_for_a_message_that_is_not_ours_is_no_error(gateway, via):
    await gateway.status(via, {"id": "someone-elses"}, "failed")

    assert await gateway.sessions() == []


@pytest.mark.parametrize("trouble", [httpx.ReadTimeout("slow"), httpx.Response(504)], ids=["timeout", "504"])
async def test_a_send_that_may_have_gone_is_unknown_and_never_repeated_unasked(gateway, via, trouble):
    gateway.sends[via].side_effect = [trouble, trouble]
    await reply(gateway, via)
    await gateway.wait(15)

    session = await gateway.latest()
    assert session["messages"][-1]["status"] == "unknown"
    assert "resend_unknown" in due(session)
    # Telnyx drops the repeat of a request that timed out, by its idempotency key.
    assert len(gateway.sent(via)) == (2 if via is TELNYX and isinstance(trouble, Exception) else 1)


@pytest.mark.parametrize("trouble", [httpx.ConnectError("down"), httpx.Response(429)], ids=["down", "429"])
async def test_a_send_that_cannot_have_gone_is_retried_ahead_of_the_next(gateway, via, trouble):
    gateway.sends[via].side_effect = [trouble, via.accepted(None), via.accepted(None)]
    await reply(gateway, via, "First")
    await gateway.do(await gateway.latest(), "send", text="Second")
    await gateway.deliver()
    assert "retrying" in (await gateway.latest())["messages"][1]["detail"]

    await gateway.wait(1)

    assert [text for _, _, text in gateway.sent(via)] == ["First", "First", "Second"]
    assert [message["status"] for message in (await gateway.latest())["messages"][1:]] == ["sent", "sent"]


async def test_a_reply_that_cannot_leave_for_ten_minutes_fails_aloud(gateway, via):
    gateway.sends[via].side_effect = httpx.ConnectError("down")
    await reply(gateway, via)
    await gateway.wait(601)

    assert (await last_message(gateway))["status"] == "failed"
    assert "not_delivered" in (await gateway.latest())["alarms"]


async def test_a_refused_send_fails_at_once(gateway, via):
    gateway.sends[via].side_effect = [httpx.Response(400, json={"code": 21211, "message": "Invalid"})]
    await reply(gateway, via)

    assert "resend_failed" in due(await gateway.latest())


async def test_a_command_that_the_panel_repeats_sends_one_sms(gateway, via):
    session = await gateway.answered(via=via)
    await asyncio.gather(*(gateway.do(session, "send", id="same", text="Where?") for _ in range(3)))
    await gateway.deliver()

    assert len(gateway.sent(via)) == 1


async def test_a_tapped_reaction_is_marked_as_one(gateway, via):
    ours = await reply(gateway, via)
    session = await gateway.text("Liked “Does he have a gun?”", via=via)

    assert session["messages"][-1]["reaction"] == {"how": "Liked", "message": ours["id"]}


async def test_a_text_that_comes_while_the_panel_is_cut_off_is_there_on_reconnecting(gateway, via):
    async with watching(gateway) as screen:
        await screen.shows(await gateway.text("before", via=via))
    session = await gateway.text("during", via=via)

    async with watching(gateway) as screen:
        assert texts(screen.sessions[session["id"]]) == ["before", "during"]


async def test_odd_senders_are_accepted(gateway, via):
    senders = {
        "55501": ("55501", False),
        "911-555-0123": ("911-555-0123", False),
        "+1 416 555 0123": ("+14165550123", True),
        "+44 20 5555 0123": ("+442055550123", True),
        "(916) 555-0123": (CALLER, True),
    }
    for sender, stored in senders.items():
        session = await gateway.text(via=via, sender=sender)
        assert (session["caller"], session["can_be_called"]) == stored
