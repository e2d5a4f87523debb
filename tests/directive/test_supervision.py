import pytest

from gateway.directive.rules.supervision import ResolvedOverrule
from gateway.errors import Invalid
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


def test_rulings_masks_and_feedback_are_recorded_and_change_nothing_else():
    ruling = ResolvedOverrule(id="c", finding="five_ws", title="x", verdict="met", reason="Typed")
    with pytest.raises(Invalid, match="only after the session ends"):
        Call.documented().report(ruling, SUPERVISOR)
    call = Call.ended()
    before = call.session

    call.report(ruling, SUPERVISOR).do("redact", SUPERVISOR, mask=["Lee"])
    call.do("review", SUPERVISOR, comment="Good", share_with="day").do(
        "acknowledge_feedback", feedback=call.seq
    )

    assert call.session == before.replace(seq=before.seq + 4)
    assert call.refused("redact", mask=["Lee"]).code == "wrong_role"
    assert call.refused("redact", SUPERVISOR).code == "no_words"
    assert call.refused("review", SUPERVISOR, sign_off=True, share_with="day").code == "empty_feedback"
