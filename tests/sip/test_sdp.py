import pytest

from gateway.sip import sdp
from tests.sip.wire import MSRP_MEDIA, OURS, THEIRS, answer_to, offer, stream_in

_AUDIO = "m=audio 4000 RTP/AVP 0 8"


def test_the_answer():
    answer = answer_to(offer(*MSRP_MEDIA))

    assert answer[:6] == [
        *("v=0", "o=text911 7 1 IN IP4 192.0.2.50", "s=-", "c=IN IP4 192.0.2.50", "t=0 0"),
        "m=message 2855 TCP/MSRP *",
    ]
    accepted = set(answer[6].removeprefix("a=accept-types:").split())
    assert {"text/plain", "message/cpim", "multipart/mixed", "multipart/alternative"} <= accepted
    assert "*" not in answer[6]
    assert answer[-2:] == [f"a=path:{OURS}", "a=setup:passive"]


def test_every_other_section_is_refused_with_port_0_in_order():
    description = offer(
        _AUDIO, "m=message 0 TCP/MSRP *", *MSRP_MEDIA, "m=text 4002/2 RTP/AVP 98", *MSRP_MEDIA
    )

    assert [line for line in answer_to(description) if line.startswith("m=")] == [
        "m=audio 0 RTP/AVP 0 8",
        "m=message 0 TCP/MSRP *",
        "m=message 2855 TCP/MSRP *",
        "m=text 0 RTP/AVP 98",
        "m=message 0 TCP/MSRP *",
    ]
    assert stream_in(description).has_voice


@pytest.mark.parametrize(
    "media",
    [
        (),
        (_AUDIO,),
        MSRP_MEDIA[:1],
        ("m=message 0 TCP/MSRP *", MSRP_MEDIA[1]),
        ("m=",),
        ("m=message 9 TCP/WSS/MSRP *", MSRP_MEDIA[1]),
    ],
)
def test_an_offer_with_no_usable_stream(media):
    assert stream_in(offer(*media)) is None


def test_tls_is_chosen_only_if_the_gateway_has_it():
    description = offer("m=message 9 TCP/TLS/MSRP *", "a=path:msrps://tcc.example/s;tcp", *MSRP_MEDIA)

    assert (stream_in(description).secure, stream_in(description).port) == (True, 2855)
    assert "m=message 2855 TCP/TLS/MSRP *" in answer_to(description)
    assert sdp.choose_stream(sdp.parse(description), [sdp.PLAIN]).path == THEIRS


def test_each_language_is_answered_in_the_other_direction():
    answer = answer_to(offer(*MSRP_MEDIA, "a=hlang-send:es-MX en", "a=hlang-recv:en es *"))

    assert answer[-2:] == ["a=hlang-send:en", "a=hlang-recv:es-MX"]


@pytest.mark.parametrize(
    ("port", "attributes", "address"),
    [
        (7000, (), ("relay.example", 2856)),
        (7000, ("a=msrp-cema",), ("192.0.2.10", 7000)),
        (7000, ("a=msrp-cema", "c=IN IP4 192.0.2.77"), ("192.0.2.77", 7000)),
        (70_000, ("a=msrp-cema",), ("relay.example", 2856)),
    ],
)
def test_cema_moves_the_address_from_the_path_to_the_media_line(port, attributes, address):
    path = f"msrp://relay.example:2856/r;tcp {THEIRS}"
    description = offer(f"m=message {port} TCP/MSRP *", f"a=path:{path}", *attributes)

    stream = stream_in(description)

    assert (stream.path, (stream.host, stream.port)) == (path, address)
    assert ("a=msrp-cema" in answer_to(description)) == bool(attributes)


@pytest.mark.parametrize("cema", [(), ("a=msrp-cema",)])
def test_ipv6(cema):
    description = offer(MSRP_MEDIA[0], "a=path:msrp://[2001:db8::1]:9/t;tcp", *cema, host="IP6 2001:db8::1")

    answer = answer_to(description, "msrp://[2001:db8::50]:2855/ours;tcp")

    assert (stream_in(description).host, stream_in(description).port) == ("2001:db8::1", 9)
    assert {"c=IN IP6 2001:db8::50", "a=path:msrp://[2001:db8::50]:2855/ours;tcp"} <= set(answer)


@pytest.mark.parametrize(
    ("session", "media", "answered"),
    [
        ("", "a=sendonly", ["a=recvonly"]),
        ("a=inactive", "", ["a=inactive"]),
        ("a=sendonly", "a=recvonly", ["a=sendonly"]),
        ("a=inactive", "a=sendrecv", []),
    ],
)
def test_a_direction_is_mirrored_and_the_sections_overrides_the_sessions(session, media, answered):
    answer = answer_to(offer(session, *MSRP_MEDIA, media))

    assert answer[answer.index("a=setup:passive") + 1 :] == answered


@pytest.mark.parametrize(
    ("types", "is_plain"),
    [
        ("", True),
        ("*", True),
        ("Text/* message/cpim", True),
        ("message/cpim text/plain", False),
        ("text/plain;charset=UTF-8", True),
        ("message/cpim", False),
    ],
)
def test_whether_a_reply_may_go_unwrapped(types, is_plain):
    assert stream_in(offer(*MSRP_MEDIA, f"a=accept-types:{types}")).takes_plain_text is is_plain


@pytest.mark.parametrize(("offered", "answered"), [("3034423619 0", "3034423619 0"), ("soon", "0 0")])
def test_the_answer_repeats_the_offers_times(offered, answered):
    assert f"t={answered}" in answer_to(offer(*MSRP_MEDIA).replace(b"t=0 0", f"t={offered}".encode()))


def test_bare_line_feeds_indents_and_odd_case():
    stream = stream_in(f"v=0\n  m=MESSAGE 9 tcp/msrp *\n  a=Path: {THEIRS} \n a=setup:ActPass".encode())

    assert (stream.path, stream.setup) == (THEIRS, "actpass")


def test_a_stream_survives_being_stored():
    stream = stream_in(offer(_AUDIO, *MSRP_MEDIA, "a=accept-types:téxt/plain", "a=hlang-send:es"))

    assert sdp.Stream.model_validate_json(stream.model_dump_json()) == stream
