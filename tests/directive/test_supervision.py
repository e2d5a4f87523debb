from tests.support.call import Call
from tests.support.people import FIRE_CHIEF, NIGHT, SUPERVISOR


def test_a_reassigned_session_stays_its_dispatchers_until_the_other_acknowledges():
    call = Call.answered().do("hand_over", SUPERVISOR, to="night", briefing="Day has three")
    assert call.dispatcher == "day"

    assert call.do("acknowledge_briefing", NIGHT).dispatcher == "night"


def test_an_acknowledged_alarm_that_is_raised_again_needs_acknowledging_again():
    call = Call().on_desk().do("acknowledge_alarms", SUPERVISOR).do("acknowledge_alarms", SUPERVISOR)
    assert (call.acknowledged, len(call.events("alarms_acknowledged"))) == (("nobody_on",), 1)
    assert call.refused("acknowledge_alarms", FIRE_CHIEF).code == "not_your_session"

    assert call.on_desk(NIGHT).on_desk().acknowledged == ()


def test_a_review_says_something_and_only_a_finished_session_is_signed_off():
    assert Call.ended().refused("review", SUPERVISOR).code == "empty_review"
    assert Call.answered().refused("review", SUPERVISOR, sign_off=True).code == "still_open"
    offered = Call.answered().do("transfer", agency="fire")
    assert offered.refused("review", FIRE_CHIEF, sign_off=True).code == "still_open"
    assert Call.ended().do("review", SUPERVISOR, sign_off=True).signed_off == {"police": "supervisor"}


def test_one_agency_cannot_lift_anothers_hold():
    call = Call.ended().do("hold", SUPERVISOR, on=True, notes="Case 12")

    assert call.do("hold", FIRE_CHIEF, on=False, notes="Done").holds == ("police",)
