"""Inputs that have broken other SIP and MSRP stacks."""

from gateway.carriers.sip.call_data import parts_of
from gateway.sip.addresses import Uri
from gateway.sip.messages import Ping
from gateway.sip.mime import leaves
from tests.sip.wire import (
    MSRP_MEDIA,
    THEIRS,
    assembled,
    chunk,
    frame,
    lines,
    multipart,
    offer,
    part,
    read_msrp,
    read_sip,
    request,
    sip,
    stream_in,
)


def test_the_service_urn_has_no_port():
    invite = request(uri="urn:service:sos", To="<urn:service:sos>")

    assert invite.is_complete
    assert Uri.parse(invite.uri) == Uri("urn", "", "", None, {})
    assert invite.address("to").uri == "urn:service:sos"


def test_a_misspelled_urn_is_still_a_call():
    invite = request(uri="urn:services:sos")

    assert (invite.uri, invite.is_complete) == ("urn:services:sos", True)


def test_the_offer_is_found_in_a_multipart_invite():
    body = multipart(
        part("application/pidf+xml", b"<presence/>"), part("Application/SDP", offer(*MSRP_MEDIA))
    )

    location, description = parts_of(request(body=body, Content_Type='multipart/mixed; boundary="b1"'))

    assert (location.media_type, description.media_type) == ("application/pidf+xml", "application/sdp")
    assert stream_in(description.body).path == THEIRS


def test_a_body_that_is_not_ascii_is_counted_in_bytes():
    body = "ayúdame 🔥".encode()

    first, second = read_sip(sip("MESSAGE", body=body) + sip("BYE"))

    assert (first.body, second.method) == (body, "BYE")
    assert b"Content-Length: 13\r\n" in bytes(first.response(200, "ours", body=body))


def test_a_keep_alive_leaves_the_next_message_whole():
    found = read_sip(b"\r\n\r\n" + sip() + b"\r\n" + sip("BYE") + b"\r\n\r", b"\n")

    assert found == [Ping(), request(), request("BYE"), Ping()]


def test_a_folded_header_is_one_line():
    invite = request(Geolocation="<cid:loc@tcc.example>,\r\n\t<https://lis.tcc.example/r8>")

    assert invite.headers.values("geolocation") == ["<cid:loc@tcc.example>", "<https://lis.tcc.example/r8>"]


def test_a_cseq_of_two_to_the_31st():
    invite = request(CSeq=f"{2**31} INVITE")

    assert (invite.cseq, invite.is_complete) == ((2**31, "INVITE"), True)


def test_msrp_content_disposition():
    fields = 'Content-Disposition: inline; filename="a.txt"', "Content-Type: text/plain"

    assert assembled(frame(*fields, body=b"help")).content.text == "help"


def test_two_frames_in_one_read():
    assert [each.body for each in read_msrp(frame(body=b"one") + frame(body=b"two"))] == [b"one", b"two"]


def test_one_frame_across_reads():
    data = frame(body=b"help")

    assert read_msrp(data[:-3]) == []
    assert [each.body for each in read_msrp(*(bytes([byte]) for byte in data))] == [b"help"]


def test_several_media_lines_keep_their_own_attributes():
    second = "m=message 9 TCP/MSRP *", "a=path:msrp://192.0.2.11:9/other;tcp", "a=setup:passive"

    stream = stream_in(offer("m=audio 4000 RTP/AVP 0", "a=sendonly", *MSRP_MEDIA, *second))

    assert (stream.path, stream.setup, stream.direction) == (THEIRS, "", None)


def test_a_report_is_never_answered():
    (report,) = read_msrp(frame("Status: 000 408 Timeout", "Failure-Report: yes", method="REPORT"))

    assert report.reported_status == 408
    assert (report.response(200), report.response(481)) == (None, None)


def test_an_emoji_split_between_chunks():
    body = "fire 🔥".encode()

    assembly = assembled(chunk("1-7/9", body[:7]), chunk("8-9/9", body[7:], "$"))

    assert (assembly.is_whole, assembly.content.text) == (True, "fire 🔥")


def test_cpim_is_unwrapped_after_its_chunks_are_joined():
    body = lines("From: <tel:+19165550123>", "To: <urn:service:sos>", "") + part("text/plain", b"help")

    assembly = assembled(chunk("1-*/*", body[:30], "+", "message/CPIM"), chunk("31-*/*", body[30:], "$"))

    assert [(each.media_type, each.text) for each in leaves(assembly.content)] == [("text/plain", "help")]
