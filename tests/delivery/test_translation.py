import asyncio
import json

import httpx
import pytest

from gateway.workers.load import LoadMonitor
from tests.support.gateway import texts

_SPANISH = "hay un hombre en 915 I St y no se quiere ir"
_LIBRE = {"kind": "libretranslate", "url": "http://translate.example", "api_key": "key"}
_GOOGLE = {"kind": "google", "url": "http://translate.example", "api_key": "key"}


@pytest.fixture
def settings():
    return {"translator": _LIBRE}


def shout(request):
    """A translator of either kind, whose work can be told from the original."""
    asked = json.loads(request.content)
    assert asked["format"] == "text"
    done = [f"{asked['target']}:{each.upper()}" for each in asked["q"]]
    if request.url.path == "/translate":
        assert asked["api_key"] == "key"
        return httpx.Response(200, json={"translatedText": done})
    assert (request.url.path, request.headers["X-goog-api-key"]) == ("/language/translate/v2", "key")
    return httpx.Response(200, json={"data": {"translations": [{"translatedText": each} for each in done]}})


@pytest.fixture
def translator(outside):
    return outside.post(host="translate.example").mock(side_effect=shout)


async def settled(gateway, session):
    await gateway.study(session)
    await gateway.deliver()
    return await gateway.fresh(session)


@pytest.mark.parametrize("settings", [{"translator": _LIBRE}, {"translator": _GOOGLE}])
async def test_both_ways_with_the_originals_kept_and_the_address_untouched(gateway, translator):
    session = await settled(gateway, await gateway.answered(_SPANISH))
    await gateway.do(session, "send", text="Stay inside 915 I St and lock the door")
    theirs, _, ours = (await settled(gateway, session))["messages"]

    assert (theirs["text"], theirs["translation"]["by"]) == (_SPANISH, "machine")
    assert theirs["translation"]["english"] == "en:HAY UN HOMBRE EN 915 I St en:Y NO SE QUIERE IR"
    assert [text for *_, text in gateway.sent()] == [
        "Stay inside 915 I St and lock the door",
        "es:STAY INSIDE 915 I St es:AND LOCK THE DOOR",
    ]
    assert ours["translation"]["english"] == "Stay inside 915 I St and lock the door"


async def test_what_is_already_in_the_other_language_is_left_alone(gateway, translator):
    session = await gateway.do(
        await gateway.answered("please send the police"), "set_language", language="es"
    )
    await gateway.do(session, "send", text="La policía ya va en camino, quédese adentro")
    await gateway.do(session, "send", text="Stay inside", translate=False)

    await settled(gateway, session)

    assert not translator.called


async def test_a_translator_that_hangs_delays_no_text(gateway, translator):
    session = await settled(gateway, await gateway.answered(_SPANISH))
    release = asyncio.Event()

    async def hang(request):
        await release.wait()
        return shout(request)

    translator.mock(side_effect=hang)
    for text in ("Stay inside", "Lock the door"):
        await gateway.do(session, "send", text=text)
    async with asyncio.timeout(30):
        while len(gateway.sent()) < 2:
            await gateway.runtime.outbox_worker.dispatch_due()

    assert [text for *_, text in gateway.sent()] == ["Stay inside", "Lock the door"]
    release.set()
    await gateway.runtime.outbox_worker.drain()


@pytest.mark.parametrize(
    ("answer", "trouble"),
    [
        (httpx.Response(400), "may not support this language"),
        (httpx.Response(400, json={"error": {"details": [{"reason": "API_KEY_INVALID"}]}}), "our API key"),
        (httpx.Response(200, json={"translatedText": ["one piece of two"]}), "could not be read"),
        (httpx.ConnectError("down"), "cannot be reached"),
    ],
)
async def test_a_failure_is_shown_and_mended_with_the_next_text(gateway, translator, answer, trouble):
    translator.mock(side_effect=[answer])
    session = await settled(gateway, await gateway.answered(_SPANISH))
    assert trouble in session["messages"][0]["translation_trouble"]

    translator.mock(side_effect=shout)
    session = await settled(gateway, await gateway.text("vengan rapido"))

    assert texts(session) == [_SPANISH, "vengan rapido"]
    assert all(each["translation"] and not each["translation_trouble"] for each in session["messages"])


async def test_under_load_a_ringing_calls_later_texts_are_translated_once_it_is_answered(
    gateway, translator, monkeypatch
):
    def translated(session):
        return [bool(each["translation"]) for each in session["messages"]]

    monkeypatch.setattr(LoadMonitor, "strained", True)
    await settled(gateway, await gateway.text(_SPANISH))
    session = await settled(gateway, await gateway.text("ahora tiene un cuchillo en la mano"))
    assert translated(session) == [True, False]

    assert translated(await settled(gateway, await gateway.do(session, "accept"))) == [True, True]
