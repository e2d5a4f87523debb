"""What one session's rules say about its group."""

import pytest

from gateway.directive import commands as c
from gateway.directive.rules.groups import GroupClose, check_for_group
from gateway.directive.rules.incidents import ResolvedLink
from gateway.directive.session import Location
from gateway.errors import Rejection
from tests.support.call import Call
from tests.support.people import DAY

_SEND, _CLOSE = c.Send(id="c", preset="already_reported"), c.Close(id="c")
_SCENE = Location(text="10th St & J St", confirmed=True)


def left_out(call, command, seen=None):
    try:
        check_for_group(call.session, command, call.seq if seen is None else seen, call.profile)
    except Rejection as rejection:
        return rejection.code
    return None


def linked(text, fire_knows_of=()):
    incident = Call.documented().incidents[0].replace(id="other-1")
    link = ResolvedLink(id="c", incident=incident, fire_knows_of=fire_knows_of)
    return Call.heard(text).report(link, DAY)


def test_a_split_and_a_merge_are_recorded_even_before_the_session_is_answered():
    call = Call().do("join_group", session="s0")
    assert call.group_choice.with_session == "s0"

    assert call.do("leave_group").group_choice.with_session is None
    assert call.refused("join_group", session=call.id).code == "own_group"


def test_a_caller_who_is_split_off_after_being_linked_needs_an_incident_of_their_own():
    call = linked("my husband is beating me 915 I St")
    assert "open_incident" not in call.due()

    assert "open_incident" in call.do("leave_group").due()
    assert "No call for service" in call.summary.cautions["end"]


@pytest.mark.parametrize(
    "text", ["shooter, we are hiding", "shooting, DO NOT REPLY", "id like to order a pizza"]
)
def test_a_caller_who_may_be_hiding_is_linked_but_never_texted_or_ended_with_the_rest(text):
    call = linked(text)

    assert left_out(call, c.LinkIncident(id="c", incident="x")) is None
    assert {left_out(call, each) for each in (_SEND, _CLOSE, c.End(id="c", seen=call.seq))} == {"silent"}


def test_an_unseen_text_leaves_its_session_out():
    call = linked("shots fired")
    seen = call.seq
    assert left_out(call, _SEND) is None

    assert left_out(call.text("he went inside"), _SEND, seen) == "unread_text"


def test_a_session_with_no_incident_or_with_a_warning_is_not_closed():
    assert left_out(Call.heard("shots fired"), _CLOSE) == "no_incident"
    assert left_out(linked("he was shot and is not breathing"), _CLOSE) == "needs_attention"


@pytest.mark.parametrize(
    ("text", "read_back"), [("shots fired at 915 I St", "915 I St"), ("shots fired", "10th St & J St")]
)
def test_the_closing_reads_back_the_callers_place_or_else_the_incidents(text, read_back):
    call = linked(text).report(GroupClose(id="c", incident_location=_SCENE), DAY)

    assert read_back in call.sent[-1]
    assert not call.verified


def test_the_closing_keeps_a_location_that_a_dispatcher_set():
    call = Call.documented().report(GroupClose(id="c", incident_location=_SCENE), DAY)

    assert (call.location.text, call.verified) == ("915 I St", True)


def test_fire_is_told_of_a_fire_once_and_of_every_patient():
    witness = linked("the house across the street is on fire", ("fire",))
    assert not witness.due_steps("police")
    assert "close" not in witness.summary.cautions
    assert witness.text("my neighbor is not breathing").due_steps("police")

    assert linked("the house across the street is on fire").due_steps("police")
    assert linked("my wife is not breathing", ("medical",)).due_steps("police")


def test_a_witness_linked_to_the_advised_incident_of_a_fire_needs_no_call_for_service():
    advised = Call.documented("ADV").incidents[0].replace(id="other-1")
    call = Call.heard("the house is on fire").report(
        ResolvedLink(id="c", incident=advised, fire_knows_of=("fire",)), DAY
    )

    assert "end" not in call.summary.cautions
