"""Transfers through the link. The session stays ours until the other agency has the call."""

import pytest

from tests.support.gateway import due, error_of

SHERIFF = "sip:text@sheriff.example"


@pytest.fixture
def link():
    command = {"command": "#T EG", "confirmation": "(?i)transferred to elk grove"}
    return {"transfers": {"sheriff": {"refer": SHERIFF}, "elk_grove": command}}


async def notify(call, status, which=""):
    answer = await call.request(
        "NOTIFY", ("message/sipfrag", f"SIP/2.0 {status} Whatever\r\n"), headers=[f"Event: refer{which}"]
    )
    assert answer.kind == 200


async def test_a_refer_follows_the_notice_and_only_the_dispatchers_end_sends_bye(desk, tcc):
    call = await tcc.call()
    session = await desk.do(await desk.answer(call), "transfer", agency="sheriff")
    await desk.deliver()
    assert (call.requests[0]["Refer-To"], "Sheriff" in call.replies[0]) == (f"<{SHERIFF}>", True)
    await notify(call, 100)
    await desk.work()
    assert (await desk.latest())["state"] == "transferring"

    await notify(call, 486, ";id=999")
    await notify(call, 200, f";id={call.requests[0]['CSeq'].split()[0]}")
    session = await desk.session_where(lambda each: each["state"] == "transferred")
    await desk.deliver()
    assert (call.methods, "left_by_link" in due(session)) == (["REFER"], True)
    await desk.do(session, "end", seen=session["seq"])
    await desk.deliver()
    assert (call.methods, len(call.replies)) == (["REFER", "BYE"], 1)


@pytest.mark.parametrize(("answer", "outcome"), [(405, None), (202, 486)])
async def test_a_transfer_that_fails_comes_back_with_an_alarm(desk, tcc, answer, outcome):
    call = await tcc.call()
    call.answers["REFER"] = answer
    await desk.do(await desk.answer(call), "transfer", agency="sheriff")
    await desk.deliver()
    if outcome:
        await notify(call, outcome)

    session = await desk.session_where(lambda each: each["alarms"] == ["peer_lost"])
    assert (session["state"], str(outcome or answer) in str(session["activity"])) == ("locating", True)


async def test_a_refer_that_times_out_at_a_proxy_may_still_succeed(desk, tcc):
    call = await tcc.call()
    call.answers["REFER"] = 408
    await desk.do(await desk.answer(call), "transfer", agency="sheriff")
    await desk.deliver()
    await notify(call, 200)

    await desk.session_where(lambda each: each["state"] == "transferred")


async def test_a_command_is_confirmed_by_the_providers_words_and_their_bye_is_then_no_alarm(desk, tcc):
    call = await tcc.call()
    await desk.do(await desk.answer(call), "transfer", agency="elk_grove")
    await desk.deliver()
    await call.send("Transferred to Elk Grove?? why")
    assert (call.replies[-1], (await desk.latest())["state"]) == ("#T EG", "transferring")

    await call.send("Transferred to Elk Grove")
    await call.request("BYE")
    session = await desk.session_where(lambda each: each["link"]["state"] == "ended")
    assert (session["state"], session["alarms"]) == ("transferred", [])


async def test_a_transfer_canceled_before_it_left_is_not_made(desk, tcc):
    call = await tcc.call()
    session = await desk.do(await desk.answer(call), "transfer", agency="sheriff")
    await desk.do(session, "cancel_transfer")
    await desk.deliver()

    assert call.methods == []
    assert await error_of(await desk.attempt(session, "confirm_transfer")) == (409, "no_transfer")


async def test_late_news_of_a_canceled_refer_does_not_confirm_the_next_transfer(desk, tcc):
    call = await tcc.call()
    session = await desk.do(await desk.answer(call), "transfer", agency="sheriff")
    await desk.deliver()
    await desk.do(session, "cancel_transfer")
    await desk.do(session, "transfer", agency="elk_grove")
    await desk.deliver()
    await notify(call, 200)

    session = await desk.session_where(lambda each: "after all" in each["activity"][-1]["text"])
    assert (session["state"], "Sheriff" in session["activity"][-1]["text"]) == ("transferring", True)
