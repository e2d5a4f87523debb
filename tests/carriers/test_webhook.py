"""What is particular to the `webhook` kind."""

import json
from datetime import UTC, datetime, timedelta

import httpx

from tests.support.carriers import TCC, signed, verified
from tests.support.gateway import error_of, texts
from tests.support.people import CALLER, LINE

PATH = "/carriers/tcc/messages"


async def test_half_an_emoji_and_bytes_that_are_not_utf8_are_visibly_replaced(gateway):
    await gateway.text("help \ud83d")
    await gateway.post_raw(PATH, *signed(json.dumps(TCC.text("caf?")).encode().replace(b"?", b"\xe9")))

    assert texts(await gateway.latest()) == ["help \ufffd", "caf\ufffd"]


async def test_parts_are_shown_at_once_and_in_order_with_the_gap_marked(gateway):
    async def part(index):
        return await gateway.text(f"part {index}", part={"ref": 7, "index": index, "count": 3})

    assert texts(await part(3)) == ["part 3"]
    await gateway.text("between")
    session = await part(1)
    assert texts(session) == ["part 1", "part 3", "between"]
    assert session["split_texts"][0]["missing"] == [2]

    session = await part(2)
    assert (texts(session), session["split_texts"]) == (["part 1", "part 2", "part 3", "between"], [])


async def test_a_bad_optional_field_never_refuses_a_text(gateway):
    bad_fields = [
        {"sent_at": "yesterday"},
        {"sent_at": 1e30},
        {"location": {"lat": 91, "lon": 0}},
        {"location": {"lat": float("nan"), "lon": 0}},
        {"location": "here"},
        {"part": {"ref": "a", "index": 4, "count": 3}},
        {"part": []},
    ]
    for bad in bad_fields:
        message = (await gateway.text("help", **bad))["messages"][-1]
        assert "could not be read" in message["notices"][0], bad

    await gateway.webhook(TCC, TCC.text("help") | {"attachments": "a photo", "new_field": 1})
    assert len(texts(await gateway.latest())) == len(bad_fields) + 1


async def test_what_is_not_a_json_object_is_refused(gateway):
    for body in (b"", b"{", b"[]", b"[" * 100_000):
        assert await error_of(await gateway.post_raw(PATH, *signed(body))) == (400, "bad_json")


async def test_a_replay_of_an_old_request_is_refused(gateway):
    old = signed(TCC.text("help"), at=datetime.now(UTC) - timedelta(minutes=10))

    assert await error_of(await gateway.post_raw(PATH, *old)) == (403, "bad_signature")


async def test_an_unknown_carrier_is_not_found(gateway):
    assert await error_of(await gateway.post_raw("/carriers/other/messages", b"{}", {})) == (
        404,
        "no_carrier",
    )


async def test_the_provider_is_sent_the_closing_message_and_then_told_of_the_end(gateway):
    session = await gateway.finish(await gateway.documented())
    await gateway.deliver()

    closing, ended = (
        verified(each.request.content, each.request.headers) for each in gateway.sends[TCC].calls
    )
    message, route = session["messages"][-1], {"session": session["id"], "from": LINE, "to": CALLER}
    assert closing == {"type": "message.send", "id": message["id"], **route, "text": message["text"]}
    assert ended == {"type": "session.ended", "id": ended["id"], **route}


async def test_a_retry_keeps_its_webhook_id(gateway):
    gateway.sends[TCC].side_effect = [httpx.Response(503), httpx.Response(204)]
    await gateway.do(await gateway.answered(), "send", text="Where?")
    await gateway.deliver()
    await gateway.wait(1)

    first, second = (call.request.headers["webhook-id"] for call in gateway.sends[TCC].calls)
    assert first == second
