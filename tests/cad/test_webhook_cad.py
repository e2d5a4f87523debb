import asyncio

import httpx
import pytest

from tests.support.carriers import SECRET, WRONG_SECRET, signed, verified
from tests.support.gateway import due, error_of
from tests.support.people import CALLER, OTHER_CALLER
from tests.support.sample_map import load_town

URL = "http://cad.example/incidents"
NUMBERED = httpx.Response(200, json={"number": "SA26-0042"})


@pytest.fixture
def settings():
    return {"cad": {"kind": "webhook", "url": URL, "secret": SECRET}}


@pytest.fixture
def cad(outside):
    return outside.post(URL).mock(NUMBERED)


def received(cad):
    return [verified(call.request.content, call.request.headers) for call in cad.calls]


async def test_cad_gets_a_signed_x_incident_and_the_dispatcher_its_number(gateway, cad):
    assert (await gateway.documented())["incidents"][0]["status"] == "queued"

    await gateway.deliver()

    [payload] = received(cad)
    incident = payload["incident"]
    assert (payload["type"], incident["how_received"], incident["priority"]) == ("incident.opened", "X", 2)
    assert (incident["caller"], incident["location"]["text"]) == (CALLER, "915 I St")
    assert incident["transcript"][0]["text"] == "help"
    assert (await gateway.latest())["incidents"][0]["number"] == "SA26-0042"


async def test_a_corrected_location_and_the_end_each_update_cad(gateway, cad):
    session = await gateway.documented()
    await gateway.deliver()
    await gateway.finish(await gateway.do(session, "confirm_location", text="915 J St"))
    await gateway.deliver()

    assert [each["type"] for each in received(cad)] == [
        "incident.opened",
        "incident.updated",
        "incident.updated",
    ]
    assert received(cad)[1]["incident"]["location"]["text"] == "915 J St"
    assert "session is ending" in received(cad)[2]["incident"]["transcript"][-1]["text"]


async def test_a_cad_that_is_down_holds_nothing_up_and_is_retried_under_one_id(gateway, cad):
    cad.side_effect = [httpx.ConnectError("down"), httpx.Response(400), NUMBERED, NUMBERED]
    session = await gateway.finish(await gateway.documented())
    await gateway.deliver()

    session = await gateway.fresh(session)
    assert (session["state"], due(session), len(gateway.sent())) == ("ended", ["cad_queued"], 1)

    for _ in range(2):
        await gateway.wait(86_400)

    assert len({call.request.headers["webhook-id"] for call in cad.calls[:3]}) == 1
    assert (await gateway.fresh(session))["incidents"][0]["status"] == "entered"


async def test_a_cad_that_hangs_delays_no_text(gateway, cad):
    release = asyncio.Event()

    async def hang(request):
        await release.wait()
        return NUMBERED

    cad.side_effect = hang
    await gateway.do(await gateway.documented(), "send", text="Help is coming")
    await gateway.runtime.outbox_worker.dispatch_due()
    while (session := await gateway.latest())["messages"][-1]["status"] == "queued":
        pass

    assert session["incidents"][0]["trouble"] is None
    release.set()
    await gateway.runtime.outbox_worker.drain()


async def test_a_session_linked_to_a_queued_incident_gets_its_number_too(gateway, cad):
    incident = (await gateway.documented())["incidents"][0]["id"]
    await gateway.do(await gateway.answered(sender=OTHER_CALLER), "link_incident", incident=incident)
    await gateway.deliver()

    assert (await gateway.latest(OTHER_CALLER))["incidents"][0]["number"] == "SA26-0042"
    assert [each["type"] for each in received(cad)] == ["incident.opened", "incident.updated"]


async def test_an_answer_with_no_number_is_not_sent_again(gateway, cad):
    cad.mock(httpx.Response(200, text="OK"))
    await gateway.documented()
    await gateway.wait(10)
    await gateway.wait(10)

    assert (cad.call_count, (await gateway.latest())["incidents"][0]["number"]) == (1, "unnumbered")


async def call_back(gateway, secret=SECRET, **told):
    return await gateway.post_raw("/cad/status", *signed(told, secret))


async def test_cad_tells_every_session_of_an_incident_its_number_and_status(gateway, cad):
    cad.respond(202)
    first = await gateway.documented()
    incident = first["incidents"][0]["id"]
    second = await gateway.do(await gateway.answered(sender=OTHER_CALLER), "link_incident", incident=incident)
    await gateway.deliver()

    await call_back(gateway, incident=f"urn:emergency:uid:incidentid:{incident}:psap.example", number=260042)
    await call_back(gateway, number="260042", status="On scene")

    for session in (first, second):
        (shown,) = (await gateway.fresh(session))["incidents"]
        assert (shown["number"], shown["progress"]) == ("260042", "on_scene")


async def test_a_repeated_callback_does_not_undo_a_corrected_number(gateway):
    incident = (await gateway.documented())["incidents"][0]["id"]
    first, corrected = (signed({"incident": incident, "number": number}) for number in ("SA-1", "SA-2"))

    for callback in (first, corrected, first):
        assert (await gateway.post_raw("/cad/status", *callback)).status == 204

    assert (await gateway.latest())["incidents"][0]["number"] == "SA-2"


async def test_a_forged_or_senseless_callback_is_told_why(gateway):
    incident = (await gateway.documented())["incidents"][0]["id"]

    assert await error_of(await call_back(gateway, WRONG_SECRET, incident=incident)) == (403, "bad_signature")
    assert await error_of(await call_back(gateway, incident=incident, status="lunch")) == (400, "bad_field")
    assert await error_of(await call_back(gateway, status="closed")) == (400, "bad_field")
    assert await error_of(await call_back(gateway, incident="other")) == (404, "no_incident")


async def test_an_incident_entered_by_hand_is_never_sent_and_its_changes_are_prompted(gateway, cad):
    cad.respond(503)
    session = await gateway.documented()
    await gateway.wait(48 * 3600)
    (waiting,) = (await gateway.get("/incidents"))["incidents"]

    await gateway.do(session, "enter_by_hand", incident=waiting["id"], number="SA26-7")
    cad.mock(NUMBERED).calls.clear()
    session = await gateway.do(session, "confirm_location", text="915 J St")
    await gateway.wait(10)

    assert (received(cad), "cad_by_hand" in due(session)) == ([], True)
    assert (await gateway.get("/incidents/SA26-7"))["by_hand"]


async def test_the_callers_later_words_and_place_reach_cad_and_texts_share_a_post(gateway, cad):
    await load_town(gateway)
    session = await gateway.do(
        await gateway.answered("shooter at the school"), "open_incident", type_code="927P"
    )
    await gateway.deliver()
    for words in ("he has a rifle", "915 I St", "hurry"):
        await gateway.text(words)
    await gateway.study(session)
    await gateway.deliver()

    _opened, _for_the_texts, update = (each["incident"] for each in received(cad))
    assert (update["location"]["text"], update["location"]["confirmed"]) == ("915 I St", False)
    assert "“he has a rifle”" in next(
        line for line in update["text"].splitlines() if line.startswith("WEAPON")
    )


async def test_a_returning_caller_joins_the_incident_with_the_number_that_cad_gave_it_meanwhile(gateway, cad):
    await gateway.finish(await gateway.documented())
    session = await gateway.answered("he came back")
    await gateway.deliver()

    assert (await gateway.do(session, "carry_over"))["incidents"][0]["number"] == "SA26-0042"
