from gateway.directive.inputs import CallReport
from tests.support.call import Call

DESK_PHONE = "916-555-0150"


def test_a_callback_to_a_hiding_caller_needs_a_reason():
    call = Call.answered("im hiding")

    assert call.refused("call_back", phone=DESK_PHONE).overridable
    assert call.do("call_back", phone=DESK_PHONE, reason="No answer").events("callback_requested")


def test_a_callback_needs_two_real_and_different_phones():
    call = Call.answered()

    assert {call.refused("call_back", phone=each).code for each in ("911", "x12", call.caller)} == {
        "bad_phone"
    }
    assert Call.answered(caller="911-555-0123").refused("call_back", phone=DESK_PHONE).code == "cannot_call"


def test_a_callback_that_was_not_placed_is_prompted_until_a_call_is_recorded():
    call = Call.answered().do("call_back", phone=DESK_PHONE).report(CallReport(trouble="Twilio is down"))

    assert call.prompt("call_failed").warning == "Twilio is down"
    assert "call_failed" not in call.do("record_call", notes="Dialled by hand").due()
