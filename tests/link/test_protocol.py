"""How the listener answers a provider's SIP and MSRP, including inputs that break other stacks."""

import asyncio
import socket

import pytest

from tests.support.gateway import texts
from tests.support.tcc import HOST, Heard, answer_to, multipart

AUDIO = "m=audio 4000 RTP/AVP 0 8\r\n"
RTT = "m=text 4002 RTP/AVP 98 100\r\na=rtpmap:98 t140/1000\r\n"


def media_lines(answer):
    return [line.split()[:2] for line in answer.text.splitlines() if line.startswith("m=")]


@pytest.fixture
def udp():
    with socket.socket(type=socket.SOCK_DGRAM) as datagrams:
        datagrams.bind((HOST, 0))
        datagrams.setblocking(False)
        yield datagrams


async def datagram_on(udp):
    data = await asyncio.wait_for(asyncio.get_running_loop().sock_recv(udp, 65_536), 30)
    head, _, body = data.partition(b"\r\n\r\n")
    return Heard(head.decode(), body)


@pytest.mark.parametrize(
    "uri", ["urn:service:sos", "urn:services:sos", "urn:service:sos.police", "sip:911@psap.example"]
)
async def test_a_call_is_answered_whatever_its_request_uri(desk, tcc, uri):
    call = await tcc.call(uri=uri, cseq=2**31)

    assert await call.send("help", headers=["Content-Disposition: render"]) == 200
    assert texts(await desk.latest()) == ["help"]


@pytest.mark.parametrize(
    "media", [AUDIO, RTT, AUDIO + RTT, "m=message 9 TCP/TLS/MSRP *\r\na=path:msrps://a/b;tcp\r\n", None]
)
async def test_a_call_with_no_msrp_that_we_speak_is_refused_so_that_it_is_routed_elsewhere(desk, tcc, media):
    offer = ("application/sdp", f"v=0\r\nc=IN IP4 {HOST}\r\n{media}") if media else (None, "")

    assert (await (await tcc.new_call()).invite(offer)).kind == 486
    assert 'reason="no_text_media"} 1.0' in await (await desk.client.get("/metrics")).text()


async def test_every_other_media_line_is_refused_in_order_so_no_port_is_open_for_stun_or_rtp(desk, tcc):
    call = await tcc.new_call()
    answer = await call.invite(("application/sdp", call.sdp(before=AUDIO, after=f"a=hlang-send:es\r\n{RTT}")))
    await call.connect()
    await call.send("ayuda")

    assert [(kind, port == "0") for kind, port in media_lines(answer)] == [
        ("m=audio", True),
        ("m=message", False),
        ("m=text", True),
    ]
    assert "a=hlang-recv:es" in answer.text
    assert [each["label"] for each in (await desk.latest())["link"]["details"]] == ["Voice", "Language"]


async def test_calls_share_both_connections_and_frames_arrive_joined_or_cut(desk, tcc):
    first = await tcc.call()
    second = await tcc.new_call("+19165550150", first.sip)
    await second.invite()
    await second.connect(first.msrp)
    frames = [first.frame("one"), second.frame("two")]
    data = b"".join(frames)
    first.msrp.write(data[:-9])
    assert await first.status_of(frames[0]) == 200
    first.msrp.write(data[-9:])

    assert await second.status_of(frames[1]) == 200
    assert [texts(await desk.latest(each.caller)) for each in (first, second)] == [["one"], ["two"]]


async def test_chunks_in_any_order_make_one_text_and_a_resent_message_is_stored_once(desk, tcc):
    call, body = (
        await tcc.call(),
        "From: <tel:+19165550123>\r\n\r\nContent-Type: text/plain\r\n\r\n🔥 fuego".encode(),
    )
    cut, size = len(body) - 8, len(body)
    chunks = [(body[:cut], f"1-{cut}/{size}", "+"), (body[cut:], f"{cut + 1}-{size}/{size}", "$")]
    for piece, span, flag in (*chunks, *reversed(chunks)):
        assert await call.send(piece, kind="message/cpim", message="m1", span=span, flag=flag) == 200
    await call.send("a reused id", message="m1")

    assert texts(await desk.latest()) == ["🔥 fuego", "a reused id"]


@pytest.mark.parametrize("how", ["abandoned", "connection lost", "bye"])
async def test_an_unfinished_text_is_stored_with_a_notice(desk, tcc, how):
    call = await tcc.call()
    await call.send("he is at the", span="1-12/40", flag="#" if how == "abandoned" else "+")
    if how == "connection lost":
        call.msrp.close()
    elif how == "bye":
        await call.request("BYE")

    [message] = (await desk.session_where(lambda each: each["messages"]))["messages"]
    assert (message["text"], "Only part" in message["notices"][0]) == ("he is at the", True)


async def test_a_video_too_large_to_keep_is_still_an_attachment_and_the_connection_lives(desk, tcc):
    call = await tcc.call()

    assert await call.send(bytes(3_000_000), kind="video/mp4") == 413
    assert await call.send("did you get it") == 200
    assert (await desk.latest())["messages"][0]["attachments"] == 1


async def test_msrp_errors_and_report_requests(desk, tcc):
    call = await tcc.call()
    assert await call.send("", method="NICKNAME") == 501
    ours, call.msrp = call.msrp, await tcc.connect_msrp(call.their_path)
    assert await call.send("hijack") == 506
    call.msrp = ours
    for wanted in ("no", "partial"):
        ours.write(call.frame(wanted, headers=[f"Failure-Report: {wanted}"]))
    call.path = f"msrp://relay.example:2855/r1;tcp {call.path}"
    await call.send("tell me", message="m7", headers=["Success-Report: yes"])

    report = await ours.take(lambda heard: True)
    assert (report.kind, report["Message-ID"], report["To-Path"], report["Byte-Range"]) == (
        "REPORT",
        "m7",
        call.path,
        "1-7/7",
    )
    assert (ours.heard, texts(await desk.latest())) == ([], ["no", "partial", "tell me"])


async def test_the_gateway_connects_if_the_provider_is_passive_but_only_to_an_allowed_address(desk, tcc):
    call = await tcc.new_call()
    assert "a=setup:active" in (await call.invite(("application/sdp", call.sdp("passive")))).text
    await desk.until(lambda: call.msrp)
    assert await call.send("help") == 200

    other = await tcc.new_call("+19165550150")
    other.path = other.path.replace(HOST, "127.0.0.2")
    await other.invite(("application/sdp", other.sdp("passive")))
    session = await desk.session_where(lambda each: each["alarms"], other.caller)
    assert "do not allow" in session["link"]["reason"]


async def test_a_refresh_leaves_msrp_alone(desk, tcc):
    call = await tcc.new_call()
    first = await call.invite()
    await call.connect()
    session = await desk.answer(call)
    timer = ["Supported: timer", "Session-Expires: 1800"]

    again, no_offer = await call.invite(headers=timer), await call.invite((None, ""))
    assert (again.body, again["Session-Expires"]) == (first.body, "1800;refresher=uac")
    assert f"a=path:{call.their_path}" in first.text
    assert "a=setup:actpass" in no_offer.text
    assert (await call.request("UPDATE")).kind == 200
    assert (await call.request("INVITE", ("application/sdp", f"v=0\r\n{AUDIO}"))).kind == 488
    await desk.do(session, "send", text="Where are you?")
    await desk.until(lambda: call.replies)
    assert (await desk.latest())["alarms"] == []


async def test_requests_outside_any_call(desk, tcc):
    call = await tcc.new_call()
    call.sip.write(b"\r\n\r\n")
    expected = {"OPTIONS": 200, "BYE": 481, "CANCEL": 481, "UPDATE": 481, "REGISTER": 405, "SUBSCRIBE": 405}

    assert {method: (await call.request(method)).kind for method in expected} == expected
    call.sip.write(incomplete := call.written("OPTIONS").replace(b"Call-ID", b"X-ID"))
    assert (await call.response_to(incomplete)).kind == 400


async def test_a_cancel_that_crosses_the_answer_cancels_nothing(desk, tcc):
    call = await tcc.call()
    ours, call.to = call.to, "<urn:service:sos>"
    answer = await call.request("CANCEL", cseq=1)

    assert (answer.kind, answer["To"]) == (200, ours)
    assert await call.send("help") == 200


async def test_over_udp_the_answer_repeats_until_its_ack_and_the_bye_follows_the_route(desk, tcc, udp):
    call, gateway, ours = await tcc.new_call(), (HOST, tcc.port), udp.getsockname()[1]
    via, routes = "SIP/2.0/UDP tcc.example;rport", [f"<sip:{HOST}:{ours};lr>", "<sip:edge.example;lr>"]
    invite = call.written(
        "INVITE", ("application/sdp", call.sdp()), via=via, headers=[f"Record-Route: {', '.join(routes)}"]
    )
    udp.sendto(invite, gateway)
    answer = await datagram_on(udp)
    assert await datagram_on(udp) == answer
    udp.sendto(invite, gateway)
    assert await datagram_on(udp) == answer
    assert (answer.all("Record-Route"), f"rport={ours}" in answer["Via"]) == (routes, True)
    call.acknowledge(answer)
    await call.connect()
    session = await desk.answer(call)
    await desk.do(session, "open_incident", type_code="211P")
    await desk.do(session, "end", seen=session["seq"], reason="A test")
    await desk.work()

    while (bye := await datagram_on(udp)).kind != "BYE":
        pass
    assert await datagram_on(udp) == bye
    udp.sendto(answer_to(bye, 200), gateway)
    assert (bye.all("Route"), bye["From"]) == (routes, answer["To"])


@pytest.mark.parametrize("spans", [("1-17/22", "18-22/22"), ("1-19/24", "1-5/5"), ("0-18/24", "19-23/24")])
async def test_wrong_byte_ranges_never_overwrite_words_and_a_repeated_chunk_is_no_new_text(desk, tcc, spans):
    call = await tcc.call()
    await call.send("ayúdame señor 900", message="m1", span=spans[0], flag="+")
    for _ in range(1 + (spans[1] != "1-5/5")):
        assert await call.send(" I St", message="m1", span=spans[1]) == 200

    assert texts(await desk.latest()) == ["ayúdame señor 900 I St"]
    assert not desk.runtime.links.is_receiving(call.caller)


async def test_a_repeated_last_chunk_gets_its_success_report_again(desk, tcc):
    call, asks = await tcc.call(), {"message": "m1", "headers": ["Success-Report: yes"]}
    await call.send("he", span="1-2/4", flag="+", **asks)

    for _ in range(2):
        await call.send("lp", span="3-4/4", **asks)
        assert (await call.msrp.take(lambda heard: heard.kind == "REPORT"))["Byte-Range"] == "1-4/4"
    assert texts(await desk.latest()) == ["help"]


async def test_the_rest_of_a_text_that_a_lost_connection_cut_is_on_disk_before_its_answer(desk, tcc):
    call = await tcc.call()
    await call.send("he is not", message="m1", span="1-9/19", flag="+")
    call.msrp.close()
    await desk.session_where(lambda each: each["alarms"])
    await call.connect()
    await call.send(" breathing", message="m1", span="10-19/19")

    assert texts(await desk.latest()) == ["he is not", "… breathing"]


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("text/plain", "don’t text me".encode("cp1252")),
        ("text/plain;charset=iso-8859-1", "don’t text me".encode("cp1252")),
        ("text/plain;charset=iso-8859-1", "don’t text me".encode()),
        ("multipart/mixed;boundary=wrong", multipart(("text/plain", "don’t text me"))[1]),
        ("multipart/mixed", multipart(("application/smil", "<smil/>"), ("text/plain", "don’t text me"))[1]),
        multipart(("text/plain", "don’t text me"), ("text/html", "<b>don’t text me</b>")),
    ],
)
async def test_mislabeled_content_is_still_read(desk, tcc, kind, body):
    await (await tcc.call()).send(body, kind=kind)

    session = await desk.latest()
    assert (texts(session), session["no_text"], session["messages"][0]["attachments"]) == (
        ["don’t text me"],
        True,
        0,
    )
