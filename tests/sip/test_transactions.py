import pytest

from gateway.sip import transactions
from gateway.sip.dialog import Dialog
from gateway.sip.transactions import TRANSITIONS, Event, State, Transactions, ack_for_failure
from tests.sip.wire import request

# Each wait doubles, up to 4 seconds, and the last ends within 32.
_SCHEDULE = [0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5]
_OTHER_BRANCH = "SIP/2.0/UDP 192.0.2.10;branch=z9hG4bK2"


class Wire:
    """A flow that notes what is written to it, and when."""

    def __init__(self, transport="UDP"):
        self.transport, self.layer = transport, Transactions()
        self.now, self.times, self.written = 0, [], []

    def write(self, data):
        self.times.append(self.now)
        self.written.append(data)

    def wait_until(self, end):
        while self.now < end:
            self.now += 0.25
            self.layer.tick(self.now)

    def receive(self, message):
        return self.layer.receive_request(message, self, self.now)

    def answer(self, message, status=200):
        assert self.receive(message)
        self.layer.respond(message, message.response(status, "ours"), self.now)

    def send(self, method):
        dialog = Dialog.answering(request(Record_Route="<sip:edge.example;lr>"), "ours")
        sent = dialog.request(method, 5, "SIP/2.0/UDP 192.0.2.50;branch=z9hG4bKours")
        self.layer.send_request(sent, self, self.now)
        return sent

    def hear(self, sent, status):
        return self.layer.receive_response(sent.response(status, "theirs"))


def test_the_state_table():
    assert set(TRANSITIONS) == set(State)
    assert {(state, *step) for state, steps in TRANSITIONS.items() for step in steps.items()} == {
        (State.TRYING, Event.ANSWERED, State.COMPLETED),
        (State.TRYING, Event.ANSWERED_INVITE, State.AWAITING_ACK),
        (State.AWAITING_ACK, Event.GOT_ACK, State.COMPLETED),
        (State.CALLING, Event.GOT_PROVISIONAL, State.PROCEEDING),
        (State.CALLING, Event.GOT_FINAL, State.COMPLETED),
        (State.PROCEEDING, Event.GOT_FINAL, State.COMPLETED),
    }


@pytest.mark.parametrize(
    ("transport", "method", "status", "times"),
    [
        ("UDP", "INVITE", 200, _SCHEDULE),
        ("TCP", "INVITE", 200, _SCHEDULE),
        ("UDP", "INVITE", 488, _SCHEDULE),
        ("TCP", "INVITE", 488, [0]),
        ("UDP", "BYE", 200, [0]),
    ],
)
def test_when_a_response_is_repeated(transport, method, status, times):
    wire = Wire(transport)

    wire.answer(request(method), status)
    wire.wait_until(60)

    assert (wire.times, len(set(wire.written))) == (times, 1)


@pytest.mark.parametrize(("status", "changes"), [(200, {"Via": _OTHER_BRANCH}), (488, {})])
def test_an_ack_stops_the_repeats_and_counts_once(status, changes):
    wire, ack = Wire(), request("ACK", **changes)
    wire.answer(request(), status)
    wire.wait_until(1)

    assert not wire.receive(request("ACK", CSeq="2 ACK"))
    assert [wire.receive(ack), wire.receive(ack)] == [True, False]
    wire.wait_until(60)
    assert wire.times == [0, 0.5]


@pytest.mark.parametrize("method", ["INVITE", "MESSAGE"])
def test_a_repeated_request_is_absorbed_and_gets_the_same_answer(method):
    wire, message = Wire(), request(method)

    assert [wire.receive(message), wire.receive(message)] == [True, False]
    assert wire.written == []
    for status in (200, 500):
        wire.layer.respond(message, message.response(status, "ours"), 0)
    assert not wire.receive(message)
    assert wire.written == [bytes(message.response(200, "ours"))] * 2


def test_a_repeat_on_a_new_connection_is_answered_there():
    old, new = Wire("TCP"), Wire("TCP")
    old.answer(request("BYE"))

    assert not old.layer.receive_request(request("BYE"), new, 1)
    assert (len(old.written), new.written) == (1, old.written)


@pytest.mark.parametrize(
    "changes", [{"Via": _OTHER_BRANCH}, {"CSeq": "2 INVITE"}, {"Call_ID": "other"}, {"From": "<sip:a>;tag=2"}]
)
def test_a_request_that_differs_is_new(changes):
    wire = Wire()
    wire.answer(request())

    assert wire.receive(request(**changes))


def test_a_request_is_remembered_for_32_seconds():
    wire = Wire()
    wire.answer(request("BYE"))

    wire.wait_until(31.75)
    assert not wire.receive(request("BYE"))
    wire.wait_until(32)
    assert wire.receive(request("BYE"))


def test_a_flood_pushes_out_the_oldest(monkeypatch):
    monkeypatch.setattr(transactions, "_MAX_REMEMBERED", 2)
    wire = Wire()
    for name in "abc":
        wire.answer(request(Call_ID=name))

    wire.wait_until(0.5)

    assert wire.times.count(0.5) == 2
    assert [wire.receive(request(Call_ID=name)) for name in "cba"] == [False, False, True]


def test_a_cancel_finds_its_invite_and_is_a_transaction_of_its_own():
    wire = Wire()
    wire.answer(request())

    assert wire.receive(request("CANCEL"))
    assert wire.layer.has_invite_for(request("CANCEL"))
    assert not wire.layer.has_invite_for(request("CANCEL", CSeq="2 CANCEL"))


@pytest.mark.parametrize(
    ("transport", "method", "status", "times"),
    [
        ("UDP", "BYE", None, _SCHEDULE),
        ("UDP", "BYE", 100, [0, 0.5, 1.5, 5.5, 9.5, 13.5, 17.5, 21.5, 25.5, 29.5]),
        ("UDP", "BYE", 200, [0, 0.5]),
        ("UDP", "INVITE", None, [0, 0.5, 1.5, 3.5, 7.5, 15.5, 31.5]),
        ("UDP", "INVITE", 100, [0, 0.5]),
        ("TCP", "BYE", None, [0]),
        ("TLS", "INVITE", None, [0]),
    ],
)
def test_when_a_request_is_repeated(transport, method, status, times):
    wire = Wire(transport)
    sent = wire.send(method)
    wire.wait_until(1)

    if status:
        wire.hear(sent, status)
    wire.wait_until(60)

    assert (wire.times, set(wire.written)) == (times, {bytes(sent)})


def test_only_the_first_final_response_counts():
    wire = Wire()
    sent = wire.send("BYE")

    assert not wire.hear(request("BYE"), 200)
    assert [wire.hear(sent, status) for status in (100, 100, 200, 200, 100)] == [
        False,
        False,
        True,
        False,
        False,
    ]
    assert wire.written == [bytes(sent)]


@pytest.mark.parametrize("status", [200, 486])
def test_the_ack_is_sent_again_for_each_repeat_of_the_response_and_never_on_a_timer(status):
    wire, ack = Wire(), request("ACK")
    invite = wire.send("INVITE")

    assert [wire.hear(invite, status), wire.hear(invite, status)] == [True, False]
    wire.layer.acknowledge(invite, ack, 0)
    wire.wait_until(10)
    assert not wire.hear(invite, status)
    assert wire.written == [bytes(invite), bytes(ack), bytes(ack)]


def test_a_slow_response_is_still_acknowledged_for_32_seconds():
    wire, ack = Wire("TCP"), request("ACK")
    invite = wire.send("INVITE")
    wire.wait_until(30)
    wire.hear(invite, 200)
    wire.layer.acknowledge(invite, ack, wire.now)

    for end in (61, 62):
        wire.wait_until(end)
        wire.hear(invite, 200)

    assert wire.times == [0, 30, 61]


def test_the_wait_for_an_ack_ends_with_the_transaction():
    wire = Wire()
    wire.answer(request())

    assert wire.layer.awaits_ack("call@tcc.example", "theirs", 1)
    wire.wait_until(32)
    assert not wire.layer.awaits_ack("call@tcc.example", "theirs", 1)


def test_the_ack_for_a_failure_follows_the_invite():
    invite = Wire().send("INVITE")

    ack = ack_for_failure(invite, invite.response(486, "theirs"))

    assert (ack.method, ack.uri, ack.cseq, ack.via) == ("ACK", invite.uri, (5, "ACK"), invite.via)
    assert (ack.headers.get("route"), ack.tag("to"), ack.is_complete) == (
        "<sip:edge.example;lr>",
        "theirs",
        True,
    )
