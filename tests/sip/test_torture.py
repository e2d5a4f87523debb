"""RFC 4475's valid messages, and messages of our own that are odd in the same ways."""

import pytest

from gateway.sip.addresses import Uri
from gateway.sip.messages import Request, parse_datagram
from gateway.sip.mime import Part, leaves
from tests.sip.wire import lines, multipart, part, read_sip, request, sip
from tests.support.process import ROOT

_EXAMPLES = ROOT.parent / "shared/data/rfc4475"
_ODD_METHOD = "!interesting-Method0123456789_*+`.%indeed'~"
# The method or status, the Call-ID, the CSeq, the top Via's host, port and branch, and the body's length.
_EXPECTED = {
    "wsinv": ("INVITE", "wsinv.ndaksdj@192.0.2.1", 9, ("192.0.2.2", None, "390skdjuw"), 150),
    "intmeth": (
        _ODD_METHOD,
        "intmeth.word%ZK-!.*_+'@word`~)(><:\\/\"][?}{",
        139122385,
        ("host1.example.com", None, "z9hG4bK-.!%66*_+`'~"),
        0,
    ),
    "esc01": (
        "INVITE",
        "esc01.239409asdfakjkn23onasd0-3234",
        234234,
        ("host5.example.net", None, "z9hG4bKkdjuw"),
        150,
    ),
    "escnull": (
        "REGISTER",
        "escnull.39203ndfvkjdasfkq3w4otrq0adsfdfnavd",
        14398234,
        ("host5.example.com", None, "z9hG4bKkdjuw"),
        0,
    ),
    "esc02": (
        "RE%47IST%45R",
        "esc02.asdfnqwo34rq23i34jrjasdcnl23nrlknsdf",
        29344,
        ("host.example.com", None, "z9hG4bK209%fzsnel234"),
        0,
    ),
    "lwsdisp": (
        "OPTIONS",
        "lwsdisp.1234abcd@funky.example.com",
        60,
        ("funky.example.com", None, "z9hG4bKkdjuw"),
        0,
    ),
    "longreq": (
        "INVITE",
        f"longreq.one{'really' * 20}longcallid",
        3882340,
        ("sip33.example.com", None, ""),
        150,
    ),
    "dblreq": (
        "REGISTER",
        "dblreq.0ha0isndaksdj99sdfafnl3lk233412",
        8,
        ("192.0.2.125", None, "z9hG4bKkdjuw23492"),
        0,
    ),
    "semiuri": ("OPTIONS", "semiuri.0ha0isndaksdj", 8, ("192.0.2.1", None, "z9hG4bKkdjuw"), 0),
    "transports": (
        "OPTIONS",
        "transports.kijh4akdnaqjkwendsasfdj",
        60,
        ("t1.example.com", None, "z9hG4bKkdjuw"),
        0,
    ),
    "mpart01": (
        "MESSAGE",
        "3d9485ad0c49859b@Zmx1ZmZ5LW1hYy0xNi5sb2NhbA..",
        1,
        ("127.0.0.1", 5070, "z9hG4bK-d87543-4dade06d0bdb11ee-1--d87543-"),
        553,
    ),
    "unreason": (200, "unreason.1234ksdfak3j2erwedfsASdf", 35, ("192.0.2.198", None, "z9hG4bK1324923"), 154),
    "noreason": (100, "noreason.asndj203insdf99223ndf", 35, ("192.0.2.105", None, "z9hG4bK2398ndaoe"), 0),
}


def summary(message):
    via, is_request = message.via, isinstance(message, Request)
    assert message.cseq[1] == (message.method if is_request else "INVITE")
    kind = message.method if is_request else message.status
    return kind, message.call_id, message.cseq[0], (via.host, via.port, via.branch), len(message.body)


@pytest.mark.parametrize("name", _EXPECTED)
def test_each_valid_message_in_rfc_4475(name):
    if not _EXAMPLES.is_dir():
        pytest.skip("the RFC's examples are not in ../shared/data")
    data = (_EXAMPLES / f"{name}.dat").read_bytes()

    assert summary(parse_datagram(data)) == _EXPECTED[name]
    assert read_sip(data)[0] == parse_datagram(data)


def test_spaces_folds_odd_case_and_leading_zeros():
    data = lines(
        "INVITE sip:text@psap.example;odd SIP/2.0",
        *("tO\t:", " sip:911@psap.example  ;  TAG = ours"),
        *('fRoM  : "Ana \\\\\\"; <x>"   <sip:ana@tcc.example>', "\t;", " tag =  theirs"),
        *("i:spaced", "Subject:", "Unheard-Of: ,;,;;"),
        *("CSEQ: 0042", "\tINVITE"),
        *("v : SIP / 2.0", "  / TCP", "\t192.0.2.10 : 5070 ; branch = old ,", " SIP/2.0/UDP second.example"),
        *("L  :  004", ""),
    )

    message = parse_datagram(data + b"help")

    assert summary(message) == ("INVITE", "spaced", 42, ("192.0.2.10", 5070, "old"), 4)
    assert (message.tag("to"), message.tag("from")) == ("ours", "theirs")
    assert message.address("from").uri == "sip:ana@tcc.example"


@pytest.mark.parametrize("method", ["~Odd.9_'`*+%!-", "IN%56ITE"])
def test_any_token_is_a_method_and_is_not_unescaped(method):
    call_id = '}{<"a,b;c\\>@(:)'

    message = request(method, "sip:a!$&'*?,/;=:~@psap.example", Call_ID=call_id)

    assert summary(message)[:3] == (method, call_id, 1)


@pytest.mark.parametrize("name", ['"\\\x00\\\x07"', '"Nguyễn Hà"', '"a,b;c<d>"', "Ana", "Perez, Ana "])
def test_a_display_name_hides_no_tag_and_is_copied_exactly(name):
    sender = f"{name}<sip:ana@tcc.example>;tag=theirs"

    message = request(From=sender)

    assert message.tag("from") == "theirs"
    assert lines(f"From: {sender}") in bytes(message.response(200, "ours"))


@pytest.mark.parametrize(
    ("uri", "user"),
    [
        ("sip:tel%3Aana%40home@tcc.example", "tel:ana@home"),
        ("sip:a%00b@tcc.example", "a\0b"),
        ("sip:ana;at=x%40y@tcc.example", "ana"),
    ],
)
def test_escapes_and_semicolons_in_a_user_name(uri, user):
    parsed = Uri.parse(request(uri=uri).uri)

    assert (parsed.user, parsed.host) == (user, "tcc.example")


def test_long_values_and_many_vias_of_any_transport():
    vias = [f"SIP/2.0/{('SCTP', 'TLS', 'PIGEON')[hop % 3]} hop{hop}.example" for hop in range(70)]

    message = request(Via="\r\nv: ".join(vias), Call_ID="long" * 500)

    assert summary(message) == ("INVITE", "long" * 500, 1, ("hop0.example", None, ""), 0)
    assert message.response(200, "ours").headers.values("via") == vias


def test_a_second_request_in_a_datagram_is_ignored():
    assert parse_datagram(sip("OPTIONS") + sip(body=b"v=0")) == request("OPTIONS")


def test_a_binary_part():
    binary = bytes(range(256)) + b"\r\n\r\n"
    body = multipart(part("text/plain", b"help"), part("application/octet-stream", binary))

    message = request("MESSAGE", body=body, Content_Type="multipart/mixed;boundary=b1")

    assert [each.body for each in leaves(Part(message.headers, message.body))] == [b"help", binary]


@pytest.mark.parametrize("reason", ["", " ", " 2 + 2 = всё хорошо"])
def test_any_reason_phrase_or_none(reason):
    data = lines(f"SIP/2.0 200{reason}") + sip().partition(b"\r\n")[2]

    assert summary(parse_datagram(data)) == (200, "call@tcc.example", 1, ("192.0.2.10", None, "z9hG4bK1"), 0)
