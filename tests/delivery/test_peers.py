"""Two gateways in this process, with the wire between them in the test's hands."""

import pytest

from tests.support.carriers import PUBLIC_URL, TCC, WRONG_SECRET, signed
from tests.support.gateway import Wire, due, error_of, running_gateway, texts
from tests.support.parameters import on_sqlite
from tests.support.peers import PEER, US, as_carrier, as_peer

THEIR_URL = "https://peer.example"


@pytest.fixture
def settings():
    return {"peers": {PEER: as_peer(THEIR_URL)}}


@pytest.fixture
async def peer(gateway, tmp_path, outside):
    (tmp_path / "peer").mkdir()
    back = {"sheriff": as_peer(PUBLIC_URL)}
    settings = {"public_url": THEIR_URL, "carriers": {US: as_carrier(PUBLIC_URL)}, "peers": back}
    async with running_gateway(tmp_path / "peer", outside, **settings) as other:
        for each, url in ((gateway, PUBLIC_URL), (other, THEIR_URL)):
            each.wire = Wire(each)
            outside.post(url__startswith=url).mock(side_effect=each.wire.carry)
        yield other


async def talk(gateway, peer, seconds=0):
    for each in (gateway, peer, gateway, peer):
        await each.wait(seconds / 2)


async def offer(gateway, peer):
    session = await gateway.do(await gateway.answered("he has a knife"), "confirm_location", text="915 I St")
    await gateway.do(session, "transfer", agency=PEER)
    await talk(gateway, peer)
    return session


async def pass_on(gateway, peer):
    ours = await offer(gateway, peer)
    theirs = await peer.do(await peer.latest(), "accept")
    await talk(gateway, peer)
    return ours, theirs


async def finish(peer, session):
    await peer.do(session, "open_incident", type_code="415")
    await peer.finish(session)


async def test_a_session_is_passed_on_talked_through_both_ways_and_ended_by_the_peer(gateway, peer):
    ours, theirs = await pass_on(gateway, peer)
    assert [each["direction"] for each in theirs["messages"]] == ["in", "out"]
    assert theirs["location"]["text"] == "915 I St"

    await peer.do(theirs, "send", text="Which door?")
    await talk(gateway, peer)
    await gateway.status(TCC, (await gateway.latest())["messages"][-1], "delivered")
    await gateway.text("the back")
    await talk(gateway, peer, 60)
    theirs = await peer.latest()
    assert (texts(theirs), theirs["messages"][2]["status"]) == (["he has a knife", "the back"], "delivered")
    assert (await gateway.latest())["state"] == "transferred"

    await finish(peer, theirs)
    await talk(gateway, peer)
    assert (await gateway.fresh(ours))["state"] == "ended"
    assert [text[:11] for _, _, text in gateway.sent()] == ["You are bei", "Which door?", "We have the"]


@on_sqlite
class TestWhenThingsGoWrong:
    async def test_lost_answers_double_nothing(self, gateway, peer):
        _, theirs = await pass_on(gateway, peer)
        gateway.wire.deaf = peer.wire.deaf = True
        await peer.do(theirs, "send", text="Which door?")
        await gateway.text("the back")
        await talk(gateway, peer, 6)
        gateway.wire.deaf = peer.wire.deaf = False
        await talk(gateway, peer, 12)

        theirs = await peer.latest()
        assert (texts(theirs), theirs["alarms"]) == (["he has a knife", "the back"], [])
        assert [text for _, _, text in gateway.sent()][1:] == ["Which door?"]

    async def test_an_offer_to_a_peer_that_is_down_comes_back_and_never_rings_there(self, gateway, peer):
        peer.wire.cut = True
        await offer(gateway, peer)
        assert "cannot be reached" in (await gateway.latest())["prompts"][0]["warning"]
        await talk(gateway, peer, 31)
        peer.wire.cut = False
        await talk(gateway, peer, 12)

        assert ((await gateway.latest())["alarms"], await peer.sessions()) == (["peer_lost"], [])

    async def test_a_peer_that_dies_with_the_session_loses_it_and_is_told_so_later(self, gateway, peer):
        _, theirs = await pass_on(gateway, peer)
        peer.wire.cut = True
        await talk(gateway, peer, 40)
        assert (await gateway.latest())["alarms"] == ["peer_lost"]

        peer.wire.cut = False
        await peer.do(theirs, "send", text="Too late")
        await talk(gateway, peer, 12)
        theirs = await peer.latest()
        assert (due(theirs)[0], theirs["messages"][-1]["status"]) == ("referral_withdrawn", "failed")
        assert "Too late" not in str(gateway.sent())

    async def test_an_acceptance_that_crosses_a_take_back_is_refused(self, gateway, peer):
        await gateway.do(await offer(gateway, peer), "cancel_transfer")
        await peer.do(await peer.latest(), "accept")
        await peer.deliver()

        assert due(await peer.latest()) == ["referral_withdrawn"]
        assert (await gateway.latest())["state"] == "questioning"

    async def test_a_decline_comes_back_with_its_reason(self, gateway, peer):
        await offer(gateway, peer)
        await peer.do(await peer.latest(), "decline_transfer", reason="It is in the county")
        await talk(gateway, peer)

        session = await gateway.latest()
        assert session["alarms"] == ["transfer_declined"]
        assert "declined: It is in the county" in str(session["activity"])

    async def test_a_hand_back_brings_their_marks_and_the_text_that_crossed_it(self, gateway, peer):
        _, theirs = await pass_on(gateway, peer)
        await peer.do(theirs, "mark", no_call=True)
        await peer.do(theirs, "decline_transfer")
        await gateway.text("are you there")
        await talk(gateway, peer)

        ours = await gateway.latest()
        assert (ours["no_call"], ours["alarms"], texts(ours)[-1]) == (
            True,
            ["transfer_declined"],
            "are you there",
        )
        assert [each["state"] for each in await peer.sessions()] == ["ended"]

    async def test_a_text_that_crosses_their_ending_rings_there_again(self, gateway, peer):
        ours, theirs = await pass_on(gateway, peer)
        await gateway.text("he is back")
        await finish(peer, theirs)
        await talk(gateway, peer)

        again = await peer.latest()
        assert (texts(again), again["previous_session"]) == (["he is back"], theirs["id"])
        await finish(peer, await peer.do(again, "accept"))
        await talk(gateway, peer)
        assert (await gateway.fresh(ours))["state"] == "ended"

    async def test_neither_side_lets_a_session_go_round_in_a_loop(self, gateway, peer):
        _, theirs = await pass_on(gateway, peer)
        returning = TCC.text("help", transfer={"agency": "Yolo", "via": [PUBLIC_URL, THEIR_URL]})

        assert await error_of(await peer.attempt(theirs, "transfer", agency="sheriff")) == (
            409,
            "transfer_loop",
        )
        assert await error_of(await gateway.webhook(TCC, returning)) == (409, "transfer_loop")

    async def test_only_the_peer_that_has_a_session_can_text_its_caller(self, gateway, peer):
        await offer(gateway, peer)
        line = (await gateway.latest())["transfer"]["line"]
        send = {"type": "message.send", "id": "1", "session": "s", "from": line, "to": "x", "text": "Hello"}

        async def status(*request):
            return (await gateway.post_raw(f"/peers/{PEER}", *signed(*request))).status

        assert [await status(send, WRONG_SECRET), await status(send), await status({"type": "new"})] == [
            403,
            409,
            204,
        ]

    async def test_a_text_whose_transfer_cannot_be_read_is_still_a_text(self, gateway):
        (message,) = (await gateway.text("help", transfer={"transcript": 7}))["messages"]

        assert (message["text"], "could not be read" in message["notices"][0]) == ("help", True)
