from datetime import timedelta

import pytest

from gateway.directive.inputs import LinkReport
from gateway.directive.link import CallData, Link
from gateway.directive.send_gate import Facts, Outgoing, Unread, decide
from tests.support.call import START, Call

SECOND = timedelta(seconds=1)
KINDS = ("reply", "automatic_reply", "call")


def actions(call=None, *, seq=1, age=0, withdrawn=False, wording=None, **facts):
    """What happens to a dispatcher's reply, an automatic reply and a callback."""
    call = call or Call()
    usual = {
        "same_number": [],
        "suspect_near": False,
        "unread": Unread.NONE,
        "node_started_at": START,
        "restored_at": None,
    }
    known = Facts(session=call.session, now=START + age * SECOND, **usual | facts)
    return " ".join(
        decide(Outgoing(kind, seq, START, withdrawn, wording), known, call.profile.timers).action
        for kind in KINDS
    )


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({}, "go go go"),
        ({"age": 16}, "go go expire"),
        ({"age": 601, "unread": Unread.CERTAIN}, "expire expire expire"),
        ({"withdrawn": True}, "hold hold hold"),
        ({"unread": Unread.CERTAIN}, "wait wait wait"),
        ({"unread": Unread.POSSIBLE}, "go wait go"),
        ({"unread": Unread.POSSIBLE, "node_started_at": START + SECOND}, "wait wait wait"),
        ({"restored_at": START + SECOND}, "go hold go"),
        ({"restored_at": START - SECOND}, "go go go"),
    ],
)
def test_what_goes_waits_is_held_and_expires(facts, expected):
    assert actions(**facts) == expected


def test_a_mark_stops_what_was_queued_before_it():
    silent, no_call = Call().do("mark", silent=True), Call().do("mark", no_call=True)

    assert (actions(silent), actions(silent, seq=silent.seq + 1)) == ("hold hold hold", "go hold go")
    assert (actions(no_call), actions(no_call, seq=no_call.seq + 1)) == ("go go hold", "go go go")
    assert actions(same_number=[silent.session]) == actions(Call(recovered=True)) == "go hold go"


def test_only_the_unanswered_notice_is_held_for_a_suspect_nearby():
    assert actions(suspect_near=True) == "go go go"
    assert actions(suspect_near=True, wording="unanswered") == "go hold go"


def test_a_reply_fails_once_the_provider_has_closed_the_link_unless_a_new_text_is_being_stored():
    data = CallData(dialog="a", started_at=START)
    call = Call(call=data).report(LinkReport(link=Link(call=data, state="ended")))

    assert (actions(call), actions(call, unread=Unread.CERTAIN)) == ("expire expire go", "wait wait wait")
