"""Races and unstorable characters, for every provider on PostgreSQL, where they matter most."""

import asyncio

import pytest

from tests.support.carriers import PROVIDERS, TCC, TWILIO
from tests.support.gateway import texts

pytestmark = pytest.mark.parametrize(
    ("via", "database"),
    [*((provider, "postgresql") for provider in PROVIDERS), (TCC, "sqlite")],
    indirect=["database"],
    ids=lambda value: getattr(value, "name", None),
)


async def test_three_first_texts_at_once_make_one_session(gateway, via):
    await asyncio.gather(*(gateway.webhook(via, via.text(text)) for text in ("one", "two", "three")))

    assert len(await gateway.sessions()) == 1
    assert sorted(texts(await gateway.latest())) == ["one", "three", "two"]


async def test_one_id_twice_at_once_is_one_message_but_the_same_words_twice_are_two(gateway, via):
    fields = via.text("HELP")
    responses = await asyncio.gather(gateway.webhook(via, fields), gateway.webhook(via, fields))

    assert [response.status for response in responses] == [200, 200]
    assert texts(await gateway.text("HELP", via=via)) == ["HELP", "HELP"]


async def test_a_signed_text_is_never_refused_for_what_it_says(gateway, via):
    said = [
        "",
        " ",
        "STOP",
        "<script>alert(1)</script>",
        "'; DROP TABLE events; --",
        "{address} %s",
        "a\r\nb",
    ]
    for text in (*said, "🆘" * 1600, "me\x00here"):
        session = await gateway.text(text, via=via)

    assert texts(session) == [*said, "🆘" * 1600, "me\N{REPLACEMENT CHARACTER}here"]
    assert session["state"] == "waiting"
    if via is not TWILIO:  # a form can't carry half an emoji
        assert texts(await gateway.text("help \ud83d", via=via))[-1] == "help \N{REPLACEMENT CHARACTER}"
