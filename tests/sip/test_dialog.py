import pytest

from gateway.sip.dialog import Dialog, new_via
from gateway.sip.messages import parse_datagram
from tests.sip.wire import request

_CONTACT = "sip:tcc@192.0.2.10;transport=tcp"


def answered(**changes):
    return Dialog.answering(request(**{"Contact": f"<{_CONTACT}>"} | changes), "ours")


def bye(dialog):
    return parse_datagram(bytes(dialog.request("BYE", 2, new_via("TCP", "192.0.2.50:5060"))))


def test_a_request_swaps_the_two_sides_and_goes_to_the_contact():
    sent = bye(answered())

    assert (sent.uri, sent.call_id, sent.cseq) == (_CONTACT, "call@tcc.example", (2, "BYE"))
    assert (sent.tag("from"), sent.tag("to")) == ("ours", "theirs")
    assert sent.via.branch.startswith("z9hG4bK")
    assert (sent.headers.get("max-forwards"), sent.headers.values("route")) == ("70", [])


@pytest.mark.parametrize("mark", ["lr", "lr=on", "LR"])
def test_loose_routing_keeps_the_target_in_the_request_line(mark):
    routes = [f"<sip:near.example:5070;{mark}>", "<sip:far.example;lr>"]
    dialog = answered(Record_Route=", ".join(routes))

    assert (bye(dialog).uri, bye(dialog).headers.values("route")) == (_CONTACT, routes)
    assert (dialog.next_hop.host, dialog.next_hop.port) == ("near.example", 5070)


def test_strict_routing_puts_the_target_last():
    dialog = answered(Record_Route="<sip:near.example>, <sip:far.example;lr>")

    assert (bye(dialog).uri, dialog.next_hop.host) == ("sip:near.example", "near.example")
    assert bye(dialog).headers.values("route") == ["<sip:far.example;lr>", f"<{_CONTACT}>"]


@pytest.mark.parametrize(
    ("changes", "uri"),
    [
        ({"Contact": None}, "sip:+19165550123@tcc.example"),
        ({"Contact": "<sip:tcc@192.0.2.10; transport=tcp>"}, _CONTACT),
        ({"Contact": f"<{_CONTACT}?Subject=a>"}, _CONTACT),
        ({"Record_Route": "<sip:a?b@near.example;method=INVITE;x=1?Subject=a>"}, "sip:a?b@near.example;x=1"),
        ({"Contact": None, "From": "<>;tag=theirs"}, "sip:anonymous@anonymous.invalid"),
    ],
)
def test_a_careless_contact_still_gives_a_valid_request(changes, uri):
    assert bye(answered(**changes)).uri == uri


@pytest.mark.parametrize(
    ("changes", "sips"),
    [
        ({}, False),
        ({"uri": "sips:911@psap.example"}, True),
        ({"Contact": "<sips:tcc.example>"}, True),
        ({"Record_Route": "<sips:near.example;lr>, <sip:far.example;lr>"}, True),
        ({"Record_Route": "<sip:near.example;lr>", "Contact": "<sips:tcc.example>"}, False),
    ],
)
def test_when_the_gateways_contact_must_be_sips(changes, sips):
    assert answered(**changes).sips is sips


def test_a_dialog_survives_being_stored():
    dialog = answered(From='"Nguyễn" <sip:n@tcc.example>;tag=theirs', Record_Route="<sip:near.example;lr>")

    stored = Dialog.model_validate_json(dialog.model_dump_json())

    assert stored == dialog
    assert '"Nguyễn"'.encode() in bytes(bye(stored))


def test_a_reply_to_a_lone_message_is_outside_any_dialog():
    sent = bye(Dialog.replying_to(request("MESSAGE")))

    assert (sent.uri, sent.tag("to")) == ("sip:+19165550123@tcc.example", "")
    assert sent.tag("from")
    assert sent.call_id != "call@tcc.example"
