"""Offers and answers within a call, the order of requests, and the choice of transport."""

import asyncio
import socket
from unittest.mock import AsyncMock, Mock

import pytest

from gateway.carriers.protocol import MaybeSent, NotSent, Route, Undeliverable
from gateway.carriers.sip.settings import LinkSettings
from gateway.carriers.sip.transport import SipTransport, UdpFlow
from gateway.util.listen_address import Address
from tests.sip.wire import sip
from tests.support.gateway import texts
from tests.support.people import CALLER
from tests.support.tcc import HOST, Heard, link_settings

ROUTE = Route("session", "911", CALLER)


@pytest.fixture
def carrier(desk):
    return desk.runtime.links.carriers["esinet"]


async def acknowledge(call, answer, sdp=""):
    """Returns once the gateway has read the ACK."""
    call.sip.write(call.written("ACK", (sdp and "application/sdp", sdp), cseq=answer["CSeq"].split()[0]))
    await call.request("OPTIONS")


async def test_a_late_offer_is_refused_but_a_late_text_is_kept(desk, tcc, carrier):
    call = await tcc.call(cseq=10)
    stale = ("application/sdp", call.sdp().replace(call.id, "stale"))

    assert [(await call.request(each, stale, cseq=5)).kind for each in ("INVITE", "UPDATE")] == [500, 500]
    await carrier.send(ROUTE, "m1", "Where are you?")
    assert (await call.request("MESSAGE", ("text/plain", "help"), cseq=6)).kind == 200
    assert (call.replies, texts(await desk.latest())) == (["Where are you?"], ["help"])


async def test_an_update_may_not_cross_the_offer_in_the_gateways_200(tcc):
    call = await tcc.call()
    offer, update = await call.request("INVITE"), ("application/sdp", call.sdp())

    assert (await call.request("UPDATE", update)).kind == 491
    await acknowledge(call, offer, call.sdp())
    assert (await call.request("UPDATE", update)).kind == 200


async def test_a_passive_answer_in_an_ack_restores_a_lost_connection(desk, tcc):
    call = await tcc.call()
    await desk.answer(call)
    call.msrp.close()
    await desk.session_where(lambda each: each["alarms"])

    await acknowledge(call, await call.request("INVITE"), call.sdp("passive"))

    await desk.session_where(lambda each: not each["alarms"])


async def test_a_new_connection_that_overtakes_the_ack_is_kept(tcc, carrier):
    call = await tcc.call()
    offer = await call.request("INVITE")
    call.path = call.path.replace(HOST, "localhost")
    await call.connect()
    await acknowledge(call, offer, call.sdp())

    await carrier.send(ROUTE, "m1", "Where are you?")
    assert call.chunks[0]["To-Path"] == call.path


@pytest.mark.parametrize("direction", ["sendonly", "inactive"])
async def test_a_reply_waits_while_the_call_is_on_hold(tcc, carrier, direction):
    call = await tcc.call()
    await call.invite(("application/sdp", call.sdp(after=f"a={direction}\r\n")))
    with pytest.raises(NotSent, match="on hold"):
        await carrier.send(ROUTE, "m1", "Where are you?")

    offer = await call.request("INVITE")
    await acknowledge(call, offer, call.sdp())
    await carrier.send(ROUTE, "m1", "Where are you?")
    assert (offer.text.splitlines()[-1], call.replies) == ("a=setup:actpass", ["Where are you?"])


async def test_a_bye_waits_for_the_ack(tcc, carrier):
    call = await tcc.new_call()
    answer = await call.request("INVITE", ("application/sdp", call.sdp()))
    with pytest.raises(NotSent):
        await carrier.hang_up(ROUTE)

    call.to = answer["To"]
    await acknowledge(call, answer)
    await carrier.hang_up(ROUTE)
    assert call.methods == ["BYE"]


@pytest.mark.parametrize(
    ("status", "error", "dialogs"), [(481, Undeliverable, 0), (403, Undeliverable, 1), (408, MaybeSent, 1)]
)
async def test_what_a_failed_message_says_of_its_dialog(tcc, carrier, status, error, dialogs):
    call = await tcc.new_call()
    await call.invite()
    await call.request("MESSAGE", ("text/plain", "help"))
    call.answers["MESSAGE"] = status

    with pytest.raises(error):
        await carrier.send(ROUTE, "m1", "Where are you?")
    assert carrier.health("").dialogs == dialogs


async def test_a_request_too_large_for_a_datagram_goes_by_tcp(tcc, carrier):
    call, loop = await tcc.new_call(), asyncio.get_running_loop()
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((HOST, 0))
        udp.setblocking(False)
        invite = call.written("INVITE", ("application/sdp", call.sdp()), via=f"SIP/2.0/UDP {HOST};rport")
        text = call.written("MESSAGE", ("text/plain", "help"), via=f"SIP/2.0/UDP {HOST};rport")
        for each in (invite.replace(b";transport=tcp", b""), text):
            udp.sendto(each, (HOST, tcc.port))
        async with asyncio.timeout(30):  # not a target: only so that a hang fails
            while Heard((await loop.sock_recv(udp, 65_536)).decode())["CSeq"] != "2 MESSAGE":
                pass

            await carrier.send(ROUTE, "m1", "请" * 500)

    assert (call.requests[0]["Via"].split()[0], call.requests[0].text) == ("SIP/2.0/TCP", "请" * 500)


async def test_a_peer_that_takes_no_tcp_gets_udp_and_is_not_tried_again():
    network = Mock(connect=AsyncMock(side_effect=NotSent))
    transport = SipTransport(LinkSettings(**link_settings()), network, lambda: None)
    flow = UdpFlow(network, Address("192.0.2.10", 5060))

    assert [await transport.tcp_instead_of(flow) for _ in range(2)] == [flow, flow]
    assert network.connect.call_count == 1


@pytest.mark.parametrize(
    ("via", "ports"), [("", {5060, 40_000}), (":5070", {5070, 40_000}), (":5070;rport", {40_000})]
)
async def test_which_ports_a_udp_response_goes_to(via, ports):
    network = Mock(listen_for_datagrams=AsyncMock())
    transport = SipTransport(LinkSettings(**link_settings()), network, lambda: None)
    await transport.listen(lambda request, flow: transport.respond(request, request.response(200, "ours")))
    _, receive = network.listen_for_datagrams.call_args.args

    receive(sip("OPTIONS", Via=f"SIP/2.0/UDP 192.0.2.10{via};branch=z9hG4bK1"), Address("192.0.2.10", 40_000))

    assert {each.args[1].port for each in network.send_datagram.call_args_list} == ports
