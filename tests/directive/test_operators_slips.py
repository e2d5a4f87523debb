"""A desk that is removed, a clock that is set back, and an agency that no longer has a part in the call."""

from datetime import timedelta

from gateway.directive.access import as_seen_by
from gateway.directive.actors import Actor
from gateway.directive.inputs import ClockSetBack, DesksChanged, PeerUpdate
from tests.support.call import Call
from tests.support.people import FIRE, SHERIFF


def without_desk(call, agency):
    call.profile = call.profile.replace(
        agencies={k: v for k, v in call.profile.agencies.items() if k != agency}
    )
    return call.report(DesksChanged())


def at_the_sheriff():
    return Call.located().wait(0).do("transfer", agency="sheriff").do("accept", SHERIFF)


def test_a_removed_desks_session_rings_here_again_with_no_automatic_text():
    call = without_desk(at_the_sheriff().wait(300), "sheriff")
    sent = call.sent

    assert (call.state, call.agency, call.dispatcher, call.wait(59).alarms) == ("waiting", "police", None, ())
    assert (call.wait(1).alarms, call.sent) == (("unanswered",), sent)
    assert call.do("accept").state == "questioning"


def test_an_offer_to_or_from_a_removed_desk_comes_back():
    offered = without_desk(Call.located().do("transfer", agency="sheriff"), "sheriff")
    offering = without_desk(at_the_sheriff().do("transfer", SHERIFF, agency="fire"), "sheriff")

    assert (offered.transfer, offered.dispatcher, offering.transfer, offering.state) == (
        None,
        "day",
        None,
        "waiting",
    )
    assert {step.agency for step in offering.steps} == {"police"}


def test_a_peer_keeps_a_session_that_a_removed_desk_gave_it():
    call = at_the_sheriff()
    peer = call.profile.agencies["yolo"].replace(route="peer")
    call.profile = call.profile.replace(agencies=call.profile.agencies | {"yolo": peer})
    call.do("transfer", SHERIFF, agency="yolo").report(
        PeerUpdate(what="accepted"), Actor(name="y", role="peer", agency="yolo")
    )

    assert (without_desk(call, "sheriff").state, call.agency) == ("transferred", "police")


def test_other_sessions_are_left_alone():
    for call in (Call.ended(), Call.located().do("transfer", agency="fire")):
        assert call.seq == without_desk(call, "sheriff").seq


def test_timers_restart_when_the_clock_is_set_back():
    waiting, asked = Call(), Call.answered().wait(0)
    for call in (waiting, asked):
        assert call.seq == call.report(ClockSetBack()).seq
        call.now -= timedelta(hours=1)
        call.report(ClockSetBack()).wait(60)

    assert (waiting.alarms, asked.caller_quiet) == (("unanswered",), True)


def test_an_agency_that_declined_keeps_only_what_it_had_seen_until_it_is_asked_again():
    call = Call.located().do("transfer", agency="fire").do("decline_transfer", FIRE)
    seen = call.last_text_seq
    call.text("my name is Lee")

    assert as_seen_by(call.session, call.records, "fire").last_text_seq == seen
    assert call.refused("note", FIRE, text="Any news?").code == "not_your_session"
    assert as_seen_by(call.do("transfer", agency="fire").session, call.records, "fire") == call.session


def test_the_agency_that_sent_a_session_still_reads_it_after_declining_its_return():
    call = at_the_sheriff().do("transfer", SHERIFF, agency="police").do("decline_transfer").text("hello")

    assert as_seen_by(call.session, call.records, "police") == call.session
