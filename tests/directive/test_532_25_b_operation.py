"""Directive 532.25, section B. Each test is named for its clause."""

import pytest

from gateway.directive.shift import ShiftCommand, check_log_off
from gateway.errors import Invalid, RuleViolation
from gateway.location.place import CarrierLocation
from gateway.views.session import summary
from tests.support.call import Call, shipped
from tests.support.people import DAY, FIRE, NIGHT, SHERIFF, SUPERVISOR

RELAY = {
    "location": "1 Main St",
    "name": "unknown",
    "synopsis": "Fight",
    "phone": "916-555-0123",
    "taken_by": "7",
}


def log_off(colleagues, open_sessions=0, **fields):
    return check_log_off(
        ShiftCommand(type="log_off", **fields), colleagues, open_sessions, shipped("sacramento")
    )


def test_b_1_a__with_nobody_on_the_text_is_kept_an_alarm_rises_and_the_caller_is_told_once():
    call = Call().on_desk(FIRE)
    assert (call.alarms, call.wait(59).sent) == (("nobody_on",), [])

    call.wait(1).text("anyone?").wait(600)

    assert ["no dispatcher has answered yet" in text for text in call.sent] == [True]
    assert call.state == "waiting"
    assert call.on_desk(DAY).on_desk(DAY).alarms == ("unanswered",)
    assert call.do("accept").alarms == ()


def test_b_1_b__logging_off_needs_a_relief_on_the_desk_or_a_reason():
    with pytest.raises(RuleViolation) as refusal:
        log_off([])
    with pytest.raises(Invalid, match="night is not logged on"):
        log_off([], relief="night")

    assert (refusal.value.rule, refusal.value.overridable) == ("532.25 B.1.b", True)
    assert log_off([], reason="Evacuating the building") == "532.25 B.1.b"
    assert log_off(["night"]) is None


def test_b_1_b__the_sessions_of_a_dispatcher_who_has_gone_ring_for_everyone():
    call = Call.answered()
    assert call.refused("accept", NIGHT).code == "already_answered"

    call.on_desk(NIGHT).follow("take_session", NIGHT)

    assert (call.dispatcher, call.alarms) == ("night", ())


def test_b_1_c__open_sessions_pass_with_a_briefing_that_the_relief_acknowledges():
    with pytest.raises(RuleViolation, match="brief them"):
        log_off(["night"], 1)
    assert log_off(["night"], 1, relief="night", briefing="Robbery") is None

    call = Call.answered().do("hand_over", to="night", briefing="Robbery; no location yet")
    assert call.dispatcher == "day"
    assert call.refused("accept", NIGHT).code == "briefing_unread"
    assert call.refused("acknowledge_briefing", SUPERVISOR).code == "no_briefing"

    assert call.follow("acknowledge_briefing", NIGHT).dispatcher == "night"
    assert call.refused("send", text="Hello").code == "not_your_session"


def test_b_1_c__a_briefing_that_nobody_acknowledges_does_not_strand_the_caller():
    call = Call.answered().do("hand_over", to="night", briefing="Robbery")

    assert call.on_desk(NIGHT).alarms == ()
    assert call.wait(30).on_desk(NIGHT).alarms == ("dispatcher_gone",)


def test_b_2_a__a_hiding_caller_is_urgent_at_once_and_everyone_by_the_answer_target():
    def patience(call):
        return (summary(call.session, call.profile, "police").urgent_at - call.opened_at).total_seconds()

    assert patience(Call().do("mark", silent=True)) == 0
    assert patience(Call("loud party next door")) == 15


def test_b_2_c__how_received_is_always_x():
    call = Call.documented()
    incident = call.incidents[0]

    assert incident.how_received == "X"
    for refusal in (
        call.refused("open_incident", type_code="211P", how_received="9", reason="CAD wants it"),
        call.refused("update_incident", incident=incident.id, how_received="9"),
    ):
        assert (refusal.rule, refusal.overridable) == ("532.25 B.2.c", False)


def test_b_3_a__the_location_is_prompted_before_any_other_question():
    assert Call.answered("hello").due() == ["ask_location", "await_answer", "offer_voice"]


def test_b_3_b__a_later_fix_from_the_carrier_replaces_the_first():
    first, better = (CarrierLocation(lat=38.58, lon=-121.49, radius_m=radius) for radius in (900, 20))

    assert Call(location=first).text("hurry", location=better).carrier_location == better


def test_b_3_c__a_session_runs_to_its_end_without_a_rebid():
    call = Call.ended()

    assert (call.state, call.carrier_location, call.departures) == ("ended", None, [])


def test_b_3_d__a_confirmed_location_outside_the_city_prompts_the_transfer():
    assert "Sacramento County Sheriff" in Call.located(jurisdiction="Rancho Cordova").prompt("transfer").text
    assert Call.located(jurisdiction="Reno").due()[0] == "transfer_unknown"
    assert Call.located(jurisdiction="Sacramento").due()[0] == "open_incident"


def test_b_3_d_1__the_caller_is_told_the_agencys_name():
    call = Call.located(jurisdiction="Sacramento County").follow("transfer")

    assert call.sent[-1].startswith("You are being transferred to Sacramento County Sheriff's Office.")


def test_b_3_d_2__an_adv_incident_notes_the_text_and_the_transfer():
    call = Call.located().do("transfer", agency="sheriff")

    assert [(each.type_code, each.how_received) for each in call.incidents] == [("ADV", "X")]
    assert "being transferred to Sacramento County Sheriff's Office (pending)." in call.cad_text
    assert (
        "Text-to-911 call transferred to Sacramento County Sheriff's Office."
        in call.do("accept", SHERIFF).cad_text
    )


def test_b_3_d_3__for_an_agency_that_takes_no_texts_the_caller_is_directed_to_call_if_safe():
    call = Call.located(jurisdiction="West Sacramento").follow("transfer").step("direct_to_call", "safe")

    assert "make a voice call to 911 to reach Yolo County 911 Dispatch" in call.sent[-1]
    assert (call.state, call.agency) == ("questioning", "police")
    assert call.step("await_their_call", "calling").due() == ["close"]


def test_b_3_d_4__otherwise_location_name_synopsis_and_number_are_relayed_by_voice():
    call = Call.located().do("transfer", agency="yolo").step("direct_to_call", "not_safe")
    relay = {"step": call.step_id("voice_relay"), "outcome": "relayed"}

    assert "Caller's name" in str(call.refused("record_step", **relay, fields=RELAY | {"name": ""}))
    assert "Synopsis: Fight" in call.step("voice_relay", "relayed", **RELAY).cad_text


def test_b_3_e__a_medical_call_prompts_the_transfer_to_fire():
    call = Call.documented("945").follow("transfer_to_fire")

    assert set(call.due()) == {"await_transfer", "confirm_no_crime", "call_fire", "give_fire_number"}


def test_b_3_e_1__a_crime_behind_the_medical_call_prompts_a_police_incident():
    call = Call.located().do("transfer", agency="fire").do("accept", FIRE).step("confirm_no_crime", "crime")
    assert "police_needed" in call.due()

    call.do("open_incident", type_code="242P")

    assert {"police_needed", "own_incident"}.isdisjoint(call.due())


def test_b_3_e_2__the_session_is_ours_until_fire_accepts_and_then_theirs():
    call = Call.located().do("transfer", agency="fire").do("send", text="Stay with him")
    assert (call.state, call.agency, call.incidents) == ("transferring", "police", ())

    call.follow("accept_transfer", FIRE)

    assert (call.state, call.agency, call.dispatcher) == ("questioning", "fire", "fire")
    assert call.refused("send", text="Hello").code == "not_your_session"


def test_b_3_e_3__the_phone_call_to_fire_stays_on_our_screen_even_after_they_end():
    call = Call.documented("945").do("transfer", agency="fire").do("accept", FIRE)
    call.do("open_incident", FIRE, type_code="945").do("close", FIRE).end(by=FIRE).step(
        "confirm_no_crime", "no_crime"
    )
    assert call.due() == ["call_fire"]

    assert call.step("call_fire").due() == []


def test_b_3_e_4__the_caller_is_given_fires_number_but_never_a_placeholder():
    def advice(profile):
        call = Call.located(profile=profile).do("transfer", agency="fire").do("accept", FIRE)
        return call.step("give_fire_number", "sent").sent[-1]

    sacramento = shipped("sacramento")
    assert "Sacramento Regional Fire Dispatch at 916-555-0111" in advice(sacramento.replace(training=True))
    assert (
        advice(sacramento)
        == "If you are able to, please also call 911 and ask for Sacramento Regional Fire Dispatch."
    )


def test_b_4_a__closing_repeats_the_address_and_says_that_the_session_is_ending():
    assert Call.documented().follow("close").sent[-1] == (
        "We have the location as 915 I St. Text now if that is wrong. This text session is ending."
    )
    assert Call.answered().do("close").sent[-1].startswith("We do not have your location.")


def test_b_4_a__ending_without_closing_needs_a_reason():
    call = Call.documented()
    refusal = call.refused("end", seen=call.seq)

    assert (refusal.rule, refusal.overridable) == ("532.25 B.4.a", True)
    assert call.end(reason="Officers are with her").departures == [("532.25 B.4.a", "Officers are with her")]


def test_b_4_a__a_correction_after_the_closing_prompts_another():
    call = Call.documented().do("close")

    assert call.due() == ["end"]
    assert call.do("confirm_location", text="915 J St").due() == ["close"]
    assert call.do("send", text="Thank you").state == "questioning"


def test_b_4_b__the_dispatcher_ends_it_but_not_past_an_unseen_text():
    call = Call.documented().do("close")
    seen = call.seq
    call.text("wait he is back")

    assert (call.state, call.due()) == ("closing", ["read_new_text"])
    assert call.refused("end", seen=seen, reason="Done").code == "unread_text"
    assert call.refused("end", seen=call.seq + 1).code == "seen_too_far"

    seen = call.seq
    assert call.do("mark_read", seen=seen).do("mark_read", seen=seen).due() == ["end"]
    assert call.delivery("delivered").do("end", seen=seen).state == "ended"


def test_b_4_b_1__an_ended_session_cannot_be_restored_or_texted():
    call = Call.ended()

    for kind, fields in {"accept": {}, "take_over": {}, "send": {"text": "Hello"}, "close": {}}.items():
        refusal = call.refused(kind, SUPERVISOR, reason="Please", **fields)
        assert (refusal.code, refusal.overridable) == ("ended", False)


def test_b_4_b_2__no_keyword_timer_log_off_or_other_person_ends_a_session():
    call = Call.documented().do("close").text("STOP").text("END").wait(86_400).on_desk()

    assert call.state == "closing"
    for other in (NIGHT, SUPERVISOR, SHERIFF):
        assert call.refused("end", other, seen=call.seq).code == "not_your_session"
    assert call.do("take_over", SUPERVISOR).end(by=SUPERVISOR).state == "ended"
