"""A call over SIP, as the dispatcher and the provider see it."""

import pytest

from tests.support.gateway import due, error_of, texts
from tests.support.people import CALLER, SUPERVISOR
from tests.support.tcc import multipart


def statuses(session):
    return [each["status"] for each in session["messages"] if each["direction"] == "out"]


async def finish(desk, session):
    await desk.do(session, "confirm_location", text="915 I St")
    await desk.do(session, "open_incident", type_code="211P")
    return await desk.finish(session)


async def test_a_whole_call_ends_with_a_bye_after_the_last_reply(desk, tcc):
    call = await tcc.call()
    session = await desk.answer(call, "ayúdame 900 I St")
    assert (session["caller"], session["line"], texts(session)) == (CALLER, "911", ["ayúdame 900 I St"])
    assert session["location"]["carrier"]["radius_m"] == 1200
    call.answers["SEND"] = None
    await desk.do(session, "send", text="¿Dónde está?")
    ended = await finish(desk, session)

    for count in (1, 2):
        await desk.until(lambda count=count: len(call.chunks) == count)
        await desk.work()
        assert call.methods == []
        call.answer_chunk(call.chunks[-1])
    await desk.until(lambda: call.methods == ["BYE"])
    await desk.until(lambda: not desk.runtime.links.carriers["esinet"].health("").dialogs)

    assert call.replies == texts(ended, "out")
    assert (statuses(await desk.latest()), (await desk.latest())["alarms"]) == (["sent", "sent"], [])
    assert await call.send("still there?") == 481


async def test_their_bye_raises_an_alarm_and_ends_nothing_and_a_new_dialog_joins_the_session(desk, tcc):
    first = await tcc.call()
    session = await desk.answer(first)
    assert (await first.request("BYE")).kind == 200

    cut_off = await desk.session_where(lambda each: each["alarms"] == ["link_lost"])
    assert (cut_off["state"], cut_off["link"]["state"]) == ("locating", "ended")
    assert "link_ended" in due(cut_off)
    await desk.do(session, "send", text="Are you there?")
    await desk.session_where(lambda each: statuses(each) == ["failed"])

    second = await tcc.call()
    await desk.session_where(lambda each: "link_lost" not in each["alarms"])
    await second.send("im back")
    await desk.do(session, "send", text="Where are you?")
    await desk.until(lambda: second.replies == ["Where are you?"])
    assert (texts(await desk.fresh(session)), len(await desk.sessions())) == (["help", "im back"], 1)


async def test_a_reply_waits_out_a_lost_connection(desk, tcc):
    call = await tcc.call()
    session = await desk.answer(call)
    call.msrp.close()
    assert "link_lost" in due(await desk.session_where(lambda each: each["alarms"] == ["link_lost"]))
    await desk.do(session, "send", text="Where are you?")
    await desk.session_where(lambda each: each["messages"][-1]["detail"])

    await call.invite()
    await call.connect()
    await desk.wait(1)
    await desk.session_where(lambda each: (statuses(each), each["alarms"]) == (["sent"], []))
    assert call.replies == ["Where are you?"]


async def test_the_end_of_a_replaced_dialog_is_no_alarm_and_an_earlier_one_takes_over_from_the_newest(
    desk, tcc
):
    first, second, third = [await tcc.call() for _ in range(3)]
    session = await desk.answer(third)
    for each in (first, third):
        await each.request("BYE")
    await desk.until(lambda: desk.runtime.links.carriers["esinet"].health("").dialogs == 1)
    await desk.work()
    await desk.do(session, "send", text="Where are you?")

    await desk.until(lambda: second.replies)
    assert (await desk.latest())["alarms"] == []


async def test_a_text_that_follows_the_end_keeps_the_dialog_for_its_new_session(desk, tcc):
    call = await tcc.call()
    ended = await finish(desk, await desk.answer(call))
    again = await desk.answer(call, "wait he came back")
    await desk.deliver()
    await desk.do(again, "send", text="Where is he?")
    await desk.deliver()

    assert again["id"] != ended["id"]
    assert (call.methods, call.replies[-1], again["location"]["carrier"]["lat"]) == (
        [],
        "Where is he?",
        38.5816,
    )


@pytest.mark.parametrize(
    ("answer", "report", "status"),
    [
        (200, None, "sent"),
        (200, 200, "delivered"),
        (200, 408, "failed"),
        (403, None, "failed"),
        (408, None, "unknown"),
    ],
)
async def test_a_response_or_report_becomes_the_replys_status_and_no_report_is_answered(
    desk, tcc, answer, report, status
):
    call = await tcc.call()
    call.answers["SEND"] = answer
    await desk.do(await desk.answer(call), "send", text="Where are you?")
    await desk.deliver()
    if report:
        call.report(call.chunks[0], report)

    session = await desk.session_where(lambda each: statuses(each) == [status])
    assert session["alarms"] == ["not_delivered"] * (status in ("failed", "unknown"))
    await call.send("")
    assert call.msrp.heard == []


async def test_a_long_reply_is_delivered_only_once_every_chunk_is_reported(desk, tcc):
    call = await tcc.call()
    await desk.do(await desk.answer(call), "send", text="请" * 1000, reason="A long one")
    await desk.deliver()

    for chunk, status in zip(reversed(call.chunks), ("sent", "delivered"), strict=True):
        call.report(chunk, 200)
        await call.send("")
        await desk.work()
        await desk.session_where(lambda each, status=status: statuses(each) == [status])


async def test_a_late_answer_corrects_an_unknown_status(desk, tcc, monkeypatch):
    monkeypatch.setattr("gateway.delivery.senders.carrier.ATTEMPT_TIMEOUT_SECONDS", 0.05)
    call = await tcc.call()
    call.answers["SEND"] = None
    await desk.do(await desk.answer(call), "send", text="Where are you?")
    await desk.session_where(lambda each: statuses(each) == ["unknown"])
    call.answer_chunk(call.chunks[0])

    await desk.session_where(lambda each: (statuses(each), each["alarms"]) == (["sent"], []))
    assert len(call.chunks) == 1


async def test_a_reply_in_flight_when_the_connection_drops_is_unknown_and_not_repeated(desk, tcc):
    call = await tcc.call()
    call.answers["SEND"] = None
    await desk.do(await desk.answer(call), "send", text="Where are you?")
    await desk.until(lambda: call.chunks)
    call.msrp.close()

    session = await desk.session_where(
        lambda each: statuses(each) == ["unknown"] and len(each["alarms"]) == 2
    )
    assert set(session["alarms"]) == {"link_lost", "not_delivered"}


async def test_a_long_reply_goes_in_whole_characters_and_as_cpim_if_that_is_all_they_take(desk, tcc):
    call = await tcc.new_call()
    await call.invite(("application/sdp", call.sdp(types="message/cpim")))
    await call.connect()
    await desk.do(await desk.answer(call), "send", text="请" * 1500, reason="A long one")
    await desk.deliver()

    assert [each["Content-Type"] for each in call.chunks] == ["message/cpim"] * 3
    assert "".join(call.replies).endswith("charset=utf-8\r\n\r\n" + "请" * 1500)


async def test_a_reply_cannot_be_taken_for_a_command(desk, tcc):
    call = await tcc.call()
    await desk.do(await desk.answer(call), "send", text="#2 or #3?")
    await desk.deliver()

    assert call.replies == ["911: #2 or #3?"]


async def test_a_photo_is_refused_as_the_directive_says_and_its_caption_is_kept(desk, tcc):
    call = await tcc.call()
    kind, body = multipart(("image/jpeg", b"\xff\xd8" * 3000), ("text/plain", "this is him"))
    assert await call.send(body, kind=kind) == 200
    await desk.until(lambda: call.replies)

    session = await desk.latest()
    assert (texts(session), session["messages"][0]["attachments"]) == (["this is him"], 1)
    assert call.replies == [desk.runtime.profile.wordings["media_refused"].text]


async def test_signals_are_answered_and_are_not_texts(desk, tcc):
    call = await tcc.call()
    typing = (
        "From: <tel:+19165550123>\r\n\r\nContent-Type: application/im-iscomposing+xml\r\n\r\n<isComposing/>"
    )
    for kind, body in (
        ("application/im-iscomposing+xml", "<isComposing/>"),
        ("message/cpim", typing),
        ("text/x-msrp-heartbeat", "HB"),
    ):
        assert await call.send(body, kind=kind) == 200

    assert await desk.sessions() == []


@pytest.mark.parametrize("link", [{"connect_seconds": 0.1}])
async def test_a_call_with_no_text_is_shown_unless_it_is_a_test_or_the_caller_has_a_session(desk, tcc):
    await tcc.call("+19165550150", uri="urn:service:test.sos")
    await tcc.call()
    session = await desk.session_where(lambda each: each["messages"])
    assert "no text came" in session["messages"][0]["notices"][0]

    await (await tcc.new_call()).invite()  # it never connects, so the first call stays in use
    unconnected = await tcc.new_call("+19165550151")
    await unconnected.invite()
    await desk.session_where(lambda each: "link_lost" in each["alarms"], unconnected.caller)
    assert (len(await desk.sessions()), len((await desk.latest())["messages"])) == (2, 1)
    assert "link_lost" not in (await desk.latest())["alarms"]


async def test_a_call_that_ends_before_any_text_is_shown_with_an_alarm(desk, tcc):
    await (await tcc.call()).request("BYE")

    assert (await desk.session_where(lambda each: each["alarms"]))["alarms"] == ["link_lost"]


@pytest.mark.parametrize(
    ("sender", "headers", "caller"),
    [
        (
            '"Doe, J" <sip:anonymous@anonymous.invalid>',
            ["P-Asserted-Identity: <sip:x@a.example>, <tel:+1-916-555-0150>"],
            "+19165550150",
        ),
        ("sip:9165550150@tcc.example", [], "+19165550150"),
        ("<sip:%2B19165550150;cpc=ordinary@tcc.example>", [], "+19165550150"),
        ("<tel:9115550150;phone-context=+1>", [], "9115550150"),
    ],
)
async def test_the_caller_is_the_asserted_identity_or_else_the_sender(desk, tcc, sender, headers, caller):
    call = await tcc.new_call()
    call.sender = sender
    await call.invite(headers=headers)
    await call.connect()
    await call.send("help")

    assert [each["caller"] for each in await desk.sessions()] == [caller]


@pytest.mark.parametrize("sender", ["anonymous", "911", "0000000000"])
async def test_strangers_with_no_number_do_not_share_a_session(desk, tcc, sender):
    for text in ("one", "two"):
        await (await tcc.call(sender)).send(text)

    assert [each["can_be_called"] for each in await desk.sessions()] == [False, False]


async def test_a_message_request_is_a_text_and_is_answered_in_kind(desk, tcc):
    alone = await tcc.new_call()
    data = alone.written("MESSAGE", ("text/plain", "help"))
    for _ in range(2):
        alone.sip.write(data)
        assert (await alone.response_to(data)).kind == 200
    session = await desk.do(await desk.latest(), "accept")
    await desk.do(session, "send", text="Where are you?")
    await desk.work()

    reply = await alone.sip.take(lambda heard: heard.kind == "MESSAGE")
    alone.on_sip(alone.sip, reply)
    assert (reply.text, reply.words[1], texts(session)) == (
        "Where are you?",
        f"sip:{CALLER}@tcc.example;user=phone",
        ["help"],
    )
    await desk.session_where(lambda each: statuses(each) == ["sent"])


async def test_a_message_request_within_a_dialog_joins_its_texts(desk, tcc):
    call = await tcc.call()
    await call.send("help")

    assert (await call.request("MESSAGE", ("text/plain", "915 I St"))).kind == 200
    assert texts(await desk.latest()) == ["help", "915 I St"]


async def test_the_link_takes_no_webhook(desk):
    assert await error_of(await desk.client.post("/carriers/esinet/messages", data="{}")) == (
        404,
        "no_carrier",
    )


async def test_the_record_of_a_call_verifies_and_exports(desk, tcc):
    call = await tcc.call()
    session = await desk.answer(call)
    await call.request("BYE")
    await desk.session_where(lambda each: each["alarms"])

    response = await desk.request("GET", f"/sessions/{session['id']}/transcript", SUPERVISOR)
    assert "The provider closed the conversation" in await response.text()


async def test_a_session_whose_dialog_was_never_stored_raises_an_alarm(desk, tcc):
    await (await tcc.call()).send("help")
    for _ in range(2):
        assert (await desk.latest())["alarms"] == []
        await desk.runtime.link_lease.report_unrecorded()

    assert (await desk.latest())["alarms"] == ["link_lost"]


async def test_replies_follow_the_dialog_that_the_caller_last_used(desk, tcc):
    first, second = await tcc.call(), await tcc.call()
    await (await tcc.new_call()).request("MESSAGE", ("application/im-iscomposing+xml", "<isComposing/>"))
    await desk.do(await desk.answer(first), "send", text="Where are you?")
    await desk.deliver()

    assert (first.replies, second.replies) == (["Where are you?"], [])


async def test_an_ended_session_leaves_the_callers_next_call_alone(desk, tcc):
    old = await tcc.call()
    session = await desk.answer(old)
    old.msrp.close()
    await desk.session_where(lambda each: each["alarms"])
    await finish(desk, session)
    await desk.deliver()
    new = await tcc.call()
    await desk.wait(1)
    await desk.work()
    await desk.wait(2)

    assert (new.replies, new.methods, old.methods) == ([], [], ["BYE"])
    assert statuses(await desk.fresh(session)) == ["failed"]
    assert await new.send("new emergency") == 200


async def test_the_bye_and_automatic_replies_wait_for_a_text_that_is_half_here(desk, tcc):
    call = await tcc.call()
    session = await desk.answer(call)
    await call.send("he is back. dont ", message="m1", span="1-17/24", flag="+")
    await call.send("photo", kind="image/jpeg")
    await desk.do(session, "open_incident", type_code="211P")
    await desk.do(session, "end", seen=(await desk.latest())["seq"], reason="A test")
    await desk.deliver()
    assert await call.send("text me", message="m1", span="18-24/24") == 200
    await desk.wait(1)

    assert (call.replies, call.methods, texts(await desk.latest())) == ([], [], ["he is back. dont text me"])


async def test_no_refusal_is_sent_for_a_photo_whose_caption_may_have_been_cut_off(desk, tcc):
    call = await tcc.call()
    kind, body = multipart(("image/jpeg", bytes(1_200_000)), ("text/plain", "dont text me"))
    await call.send(body, kind=kind)
    await desk.deliver()

    assert (call.replies, "send_held" in due(await desk.do(await desk.latest(), "accept"))) == ([], True)


async def test_strangers_whose_provider_reuses_a_call_id_do_not_share_a_session(desk, tcc):
    first, second = await tcc.call("anonymous"), await tcc.new_call("anonymous")
    invite = second.written("INVITE", ("application/sdp", second.sdp()))
    second.sip.write(invite.replace(f"Call-ID: {second.id}".encode(), f"Call-ID: {first.id}".encode()))
    second.acknowledge(await second.response_to(invite))
    await second.connect()

    assert [await each.send("help") for each in (first, second)] == [200, 200]
    assert len(await desk.sessions()) == 2
