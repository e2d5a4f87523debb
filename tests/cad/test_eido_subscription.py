import asyncio
import json
import re
from datetime import timedelta

import pytest
from aiohttp import WSMsgType

from gateway.errors import DatabaseDown
from tests.support.eido import SUBPROTOCOL, TOKEN, Subscriber, notes, objects
from tests.support.gateway import due, error_of, running_gateway
from tests.support.people import OTHER_CALLER


@pytest.fixture
def settings():
    return {"cad": {"kind": "eido", "token": TOKEN}}


@pytest.fixture
async def cad(gateway):
    return await Subscriber.connect(gateway.client)


async def delivered(gateway, *replies):
    """Runs the outbox, once its pause is over, while subscribers reply. Returns what each reply gives."""
    return (await asyncio.gather(gateway.wait(5), *replies))[1:]


async def later(gateway, seconds):
    gateway.runtime.clock.now += timedelta(seconds=seconds)
    await gateway.runtime.cad.maintain_subscriptions()


async def standing(gateway):
    [incident] = (await gateway.latest())["incidents"]
    return incident["status"], incident["trouble"]


async def urn_of(gateway, session):
    return (await gateway.get(f"/incidents/{session['incidents'][0]['id']}/eido"))["$id"]


async def test_an_acknowledged_incident_is_entered_under_the_number_that_cad_was_given(gateway, cad):
    assert not gateway.runtime.cad.reachable
    assert (await cad.subscribe(), cad.socket.protocol, cad.granted["expires"]) == ([], SUBPROTOCOL, 3600)
    assert gateway.runtime.cad.reachable
    await gateway.documented()

    [[eido]] = await delivered(gateway, cad.take())

    number = (await gateway.latest())["incidents"][0]["number"]
    assert re.fullmatch(r"T260105-\w{6}", number)
    assert eido["incidentComponent"]["internalIncidentId"] == number
    assert (await gateway.get(f"/incidents/{number}/eido"))["$id"] == eido["$id"]
    await gateway.wait(60)
    assert await cad.has_heard_everything()


async def test_an_event_frame_never_spells_the_name_of_another_frame(gateway, cad):
    text = "employee was terminated, has a gun\terminate \\terminate unsubscribeResponse"
    await gateway.documented(text=text)
    await cad.request()

    frame = await cad.socket.receive_str()

    assert not re.search("terminate|subscribeResponse", frame)
    [eido] = json.loads(frame)["event"]["notification"]
    assert any(text in each.get("notesActionComments", "") for each in objects(eido))


async def test_an_incident_stays_queued_and_says_why_until_a_2xx_comes(gateway, cad):
    session = await gateway.documented()
    await gateway.deliver()
    assert await standing(gateway) == ("queued", "No CAD is subscribed")
    assert "cad_queued" in due(await gateway.fresh(session))

    await cad.subscribe()
    await delivered(gateway, cad.take(500))
    assert await standing(gateway) == ("queued", "CAD returned status 500")

    async def drop():
        await cad.hear("event")
        await cad.socket.close()

    await delivered(gateway, drop())
    assert await standing(gateway) == ("queued", "CAD disconnected before it responded")
    assert not gateway.runtime.cad.reachable

    back = await Subscriber.connect(gateway.client)
    await back.subscribe()
    await delivered(gateway, back.take(202))
    assert await standing(gateway) == ("entered", None)


async def test_an_answer_to_a_try_that_was_given_up_does_not_stand_for_the_next(gateway, cad):
    await cad.subscribe()
    incident = await gateway.runtime.queries.incident((await gateway.documented())["incidents"][0]["id"])
    trying = asyncio.create_task(gateway.runtime.cad.deliver("incident.opened", "key", incident))
    unanswered = await cad.hear("event")
    trying.cancel()

    async def answer_the_old_one_first():
        event = await cad.hear("event")
        await cad.answer(unanswered, 200)
        await cad.answer(event, 503)

    await delivered(gateway, answer_the_old_one_first())

    assert await standing(gateway) == ("queued", "CAD returned status 503")


async def test_an_incident_that_ended_while_cad_was_away_reaches_it_after_a_restart(
    tmp_path, outside, settings
):
    async with running_gateway(tmp_path, outside, **settings) as first:
        session = await first.documented()
        await first.do(session, "cancel_incident", incident=session["incidents"][0]["id"], notes="A mistake")
        await first.finish(session)
        await first.deliver()

    async with running_gateway(tmp_path, outside, **settings) as second:
        cad = await Subscriber.connect(second.client)
        assert await cad.subscribe() == []

        async def take_all():
            return [await cad.take() for _ in ("opened", "cancelled", "ended")]

        [[[eido], *_]] = await delivered(second, take_all())

        assert "session is ending" in notes(eido)[1]
        assert await standing(second) == ("entered", None)


async def test_a_new_subscription_starts_with_the_incidents_that_are_active(gateway, cad):
    await cad.subscribe()
    ended = await gateway.documented()
    await delivered(gateway, cad.take())
    await gateway.finish(ended)
    await delivered(gateway, cad.take())
    under_way = await gateway.documented(sender=OTHER_CALLER)
    await delivered(gateway, cad.take())
    await later(gateway, 3600)
    await cad.hear("terminate")
    queued = await gateway.finish(await gateway.documented())

    first = await (await Subscriber.connect(gateway.client)).subscribe()

    assert [eido["$id"] for eido in first] == [await urn_of(gateway, each) for each in (under_way, queued)]


async def test_one_acknowledgement_is_enough_when_another_subscriber_is_silent(gateway, cad):
    silent = await Subscriber.connect(gateway.client)
    await silent.subscribe()
    await cad.subscribe()
    await gateway.documented()

    event, notification = await delivered(gateway, silent.hear("event"), cad.take())

    assert (event["notification"], await standing(gateway)) == (notification, ("entered", None))


async def test_a_single_subscription_follows_one_incident_and_does_not_stand_for_cad(gateway, cad):
    session = await gateway.documented()
    await gateway.deliver()
    [eido] = await cad.subscribe(incidentId=await urn_of(gateway, session))
    await gateway.documented(sender=OTHER_CALLER)
    await gateway.wait(5)
    await later(gateway, 1)
    assert await cad.has_heard_everything()

    await gateway.text("he ran north")
    await later(gateway, 1)

    assert "he ran north" in notes((await cad.take())[0])[1]
    assert await standing(gateway) == ("queued", "No CAD is subscribed")
    assert (await cad.subscribe(incidentId=eido["incidentComponent"]["$id"]))[0]["$id"] == eido["$id"]


async def test_a_subscription_lasts_while_it_is_renewed_and_is_then_terminated(gateway, cad):
    await cad.subscribe(expires=600, requestType="eido", requestAccepts=None, qualFilter="anything")
    for _ in range(2):
        await later(gateway, 400)
        assert (await cad.ask("subscribe", subscriptionId=cad.id))["expires"] == 600
    assert (await cad.ask("subscribe", subscriptionId="unknown"))["statusCode"] == 481

    await later(gateway, 600)

    assert (await cad.hear("terminate"))["subscriptionId"] == cad.id
    assert await cad.hung_up_on()
    assert not gateway.runtime.cad.reachable


async def test_after_unsubscribing_nothing_is_sent(gateway, cad):
    await cad.subscribe()

    assert (await cad.ask("unsubscribe", subscriptionId=cad.id))["statusCode"] == 200

    await gateway.documented()
    await gateway.deliver()
    assert await cad.has_heard_everything()
    assert await standing(gateway) == ("queued", "No CAD is subscribed")


async def test_a_silence_of_min_rate_brings_an_empty_notification(gateway, cad):
    await cad.subscribe(minRate=1, expires=10**30)
    assert (cad.granted["minRate"], cad.granted["expires"]) == (5, 86_400)
    await later(gateway, 4)
    assert await cad.has_heard_everything()

    await later(gateway, 1)

    assert await cad.take() == []


async def test_every_bad_frame_is_answered_and_the_subscription_goes_on(gateway, cad):
    await cad.subscribe()
    nonsense = (
        b"",
        b"\xff",
        b"[]",
        b"{}",
        b"[" * 70_000,
        b'{"a": 1, "b": 2}',
        b'{"hello": {}}',
        b'{"eventResponse": 7}',
    )
    for frame in nonsense:
        await cad.socket.send_frame(frame, WSMsgType.TEXT)
        assert (await cad.hear("error"))["statusCode"] == 400
    await cad.socket.send_bytes(b'{"subscribe": {}}')
    assert (await cad.hear("subscribeResponse"))["statusText"] == "requestId is missing"
    for status, fields in (
        (400, {"requestType": "other"}),
        (400, {"requestSubType": "single"}),
        (400, {"expires": -1}),
        (404, {"incidentId": "urn:emergency:uid:incidentid:0123456789:text.psap.example"}),
        (404, {"incidentId": "\x00"}),
        (406, {"requestAccepts": "text/xml"}),
        (406, {"requestAccepts": 'application/emergency.eido+json; version="2"'}),
    ):
        assert (await cad.request(**fields))["statusCode"] == status, fields
    await cad.answer({"transactionId": "unknown"}, 200)
    await gateway.documented()

    await delivered(gateway, cad.take())

    assert await standing(gateway) == ("entered", None)


async def test_the_first_notification_comes_once_the_database_is_back(gateway, cad, monkeypatch):
    async def down(*_):
        raise DatabaseDown

    urn = await urn_of(gateway, await gateway.documented())
    with monkeypatch.context() as patch:
        patch.setattr(gateway.runtime.database, "read", down)
        assert (await cad.request(incidentId=urn))["statusCode"] == 503
        assert (await cad.request())["statusCode"] == 200
        assert await cad.has_heard_everything()

    await later(gateway, 1)

    assert [eido["$id"] for eido in await cad.take()] == [urn]


async def test_only_the_token_lets_a_subscriber_in(gateway):
    for given in ("", "Bearer guess", "Bearer é", f"Basic {TOKEN}"):
        refused = await gateway.client.get("/cad/eido", headers={"Authorization": given})
        assert await error_of(refused) == (401, "bad_token")


async def test_stopping_terminates_each_subscription(gateway, cad):
    await cad.subscribe()

    await gateway.client.server.close()

    assert (await cad.hear("terminate"))["subscriptionId"] == cad.id
    assert await cad.hung_up_on()
