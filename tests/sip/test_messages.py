import pytest

from gateway.sip.addresses import MsrpUri, Uri
from gateway.sip.headers import ProtocolError
from gateway.sip.messages import MAX_MESSAGE_BYTES, BadLength, StreamParser, parse_datagram
from tests.sip.wire import lines, read_sip, request, sip


def test_a_response_copies_what_routes_it_and_adds_a_tag():
    invite = request(
        Via="SIP/2.0/TCP edge.example;branch=z9hG4bK2, SIP/2.0/UDP 192.0.2.10;branch=z9hG4bK1",
        Record_Route="<sip:edge.example;lr>",
        Subject="not copied",
    )

    assert bytes(invite.response(200, "ours", ("Content-Type", "application/sdp"), body=b"v=0\r\n")) == lines(
        "SIP/2.0 200 OK",
        "Via: SIP/2.0/TCP edge.example;branch=z9hG4bK2",
        "Via: SIP/2.0/UDP 192.0.2.10;branch=z9hG4bK1",
        "Record-Route: <sip:edge.example;lr>",
        "From: <sip:+19165550123@tcc.example>;tag=theirs",
        "To: <sip:911@tcc.example>;tag=ours",
        "Call-ID: call@tcc.example",
        "CSeq: 1 INVITE",
        "Content-Type: application/sdp",
        "Content-Length: 5",
        "",
        "v=0",
    )


def test_a_response_keeps_the_tag_of_a_dialog():
    assert request(To="<sip:911@tcc.example>;tag=first").response(200, "second").tag("to") == "first"


def test_any_status_can_be_written():
    invite = request()

    for status in range(100, 700):
        assert parse_datagram(bytes(invite.response(status, "ours"))).status == status


@pytest.mark.parametrize(
    ("sent", "noted"),
    [
        ("192.0.2.99;branch=1", "192.0.2.99;branch=1"),
        ("tcc.example;branch=1", "tcc.example;branch=1;received=192.0.2.99"),
        ("192.0.2.99;rport;branch=1", "192.0.2.99;rport=5099;branch=1;received=192.0.2.99"),
    ],
)
def test_the_true_source_is_noted_in_the_top_via_only(sent, noted):
    earlier = "SIP/2.0/UDP far.example;rport"

    invite = request(Via=f"SIP/2.0/UDP {sent}, {earlier}").received_from("192.0.2.99", 5099)

    assert invite.headers.values("via") == [f"SIP/2.0/UDP {noted}", earlier]


@pytest.mark.parametrize("name", ["Via", "From", "To", "Call_ID", "CSeq"])
def test_a_request_that_lacks_a_header_can_still_be_refused(name):
    invite = request(**{name: None})

    assert not invite.is_complete
    assert bytes(invite.response(400, "ours")).startswith(b"SIP/2.0 400 Bad Request\r\n")


@pytest.mark.parametrize("line_break", ["\r", "\n"])
def test_a_bare_line_break_is_never_copied_into_a_response(line_break):
    response = request(Call_ID=f"a{line_break}Evil: yes").response(200, "ours")

    assert b"Evil" not in bytes(response)


def test_with_no_length_a_datagram_has_a_body_and_a_stream_has_none():
    data = sip("MESSAGE", body=b"help", Content_Length=None)

    assert (parse_datagram(data).body, read_sip(data)[0].body) == (b"help", b"")


@pytest.mark.parametrize(
    ("length", "status"),
    [(5, 400), (-1, 400), ("four", 400), ("9" * 5000, 400), (MAX_MESSAGE_BYTES + 1, 513)],
    ids=["too long", "negative", "a word", "endless", "over the limit"],
)
def test_a_wrong_length_can_be_answered(length, status):
    with pytest.raises(BadLength) as error:
        parse_datagram(sip(body=b"help", Content_Length=length))

    assert (error.value.status, error.value.head.call_id) == (status, "call@tcc.example")


def test_a_stream_takes_the_largest_body_and_refuses_a_larger_one_before_it_comes():
    assert len(read_sip(sip(body=bytes(MAX_MESSAGE_BYTES)))[0].body) == MAX_MESSAGE_BYTES
    parser = StreamParser()
    parser.receive_data(sip(Content_Length=MAX_MESSAGE_BYTES + 1))

    with pytest.raises(BadLength):
        parser.next_event()


def test_endless_headers_are_refused():
    assert read_sip(sip()[:-2], b"a" * MAX_MESSAGE_BYTES) == ["The headers are too long"]


@pytest.mark.parametrize("data", [b"", b"GET / HTTP/1.1\r\n\r\n", b"SIP/2.0 99 Low\r\n\r\n", b"\x16\x03\x01"])
def test_what_is_not_sip(data):
    with pytest.raises(ProtocolError, match="not SIP"):
        parse_datagram(data)


def test_only_the_start_of_an_endless_list_is_read():
    invite = request(Geolocation="a," * 50_000, Contact="<sip:a>" + "".join(f";{at}" for at in range(9000)))

    assert len(invite.headers.values("geolocation")) == 256
    assert len(invite.address("contact").parameters) < 64


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SIPS:[2001:db8::1]:5061;LR", Uri("sips", "", "2001:db8::1", 5061, {"lr": ""})),
        ("sip:a@b.example;transport=tcp?x=y", Uri("sip", "a", "b.example", None, {"transport": "tcp"})),
        ("sip:b.example:65536", Uri("sip", "", "b.example", None, {})),
        ("tel:+1-916-555-0123;cpc=ordinary", Uri("tel", "+1-916-555-0123", "", None, {})),
        ("", Uri("", "", "", None, {})),
    ],
)
def test_uris(text, expected):
    assert Uri.parse(text) == expected


def test_an_msrp_session_id_may_hold_a_slash():
    assert MsrpUri.parse("msrps://ana@[2001:db8::1]:9/a/b+c=;tcp") == MsrpUri("2001:db8::1", 9, "a/b+c=")
