from gateway.directive.prompts.order import prompts
from tests.support.call import Call
from tests.support.people import DAY, DETECTIVE, FIRE, NIGHT, SHERIFF


def offered():
    return Call.located(jurisdiction="Sacramento County").do("transfer", agency="sheriff")


def test_an_unanswered_transfer_alarms_and_stays_ours():
    call = offered().wait(30)

    assert (call.alarms, call.agency, call.due()[0]) == (
        ("transfer_unanswered",),
        "police",
        "transfer_unanswered",
    )
    assert call.do("accept", SHERIFF).alarms == ()


def test_a_decline_alarms_until_the_caller_is_corrected_and_real_help_is_sent():
    call = offered().do("decline_transfer", SHERIFF, reason="That is in the city")

    assert (call.state, call.alarms) == ("questioning", ("transfer_declined",))
    assert call.due()[:2] == ["correct_caller", "call_for_service"]
    assert "was declined" in call.cad_text

    call.follow("correct_caller").do("open_incident", type_code="415")

    assert "you were not transferred" in call.sent[-1]
    assert call.alarms == ()


def test_a_take_back_returns_to_locating_if_the_location_is_unverified():
    call = Call.answered().do("open_incident", type_code="415").do("transfer", agency="sheriff")

    assert call.do("cancel_transfer").state == "locating"
    assert call.refused("accept", SHERIFF).code == "not_your_session"


def test_a_session_on_offer_cannot_be_closed_ended_or_offered_again():
    call = offered()

    for kind, fields in {"close": {}, "end": {"seen": call.seq}, "transfer": {"agency": "fire"}}.items():
        assert call.refused(kind, **fields).code == "transferring"


def test_only_the_agency_offered_declines_and_only_an_offer_is_cancelled():
    assert offered().refused("decline_transfer", FIRE).code == "no_transfer"
    assert Call.located().refused("cancel_transfer").code == "no_transfer"


def test_a_transfer_needs_another_agency_of_the_profile():
    for agency in ("police", "atlantis"):
        assert "fire, sheriff" in str(Call.located().refused("transfer", agency=agency))


def test_after_a_transfer_the_other_agencys_dispatcher_ends_it():
    call = offered().do("accept", SHERIFF).do("close", SHERIFF)

    assert call.refused("end", seen=call.seq).code == "not_your_session"
    assert call.refused("end", SHERIFF, seen=call.seq).code == "no_incident"
    assert call.do("open_incident", SHERIFF, type_code="211P").end(by=SHERIFF).state == "ended"


def test_private_notes_pass_both_ways_and_reach_neither_caller_nor_cad():
    call = offered().do("note", text="He sounds drunk").do("note", SHERIFF, text="We know him")

    assert [each.text for each in call.events("noted")] == ["He sounds drunk", "We know him"]
    assert "drunk" not in str(call.messages) + call.cad_text


def test_the_sender_may_amend_its_own_incident_but_not_the_other_agencys():
    call = offered().do("accept", SHERIFF).do("open_incident", SHERIFF, type_code="994")
    ours, theirs = call.incidents

    assert (
        call.do("update_incident", incident=ours.id, notes="Deputy en route").incidents[0].notes[-1]
        == "Deputy en route"
    )
    assert call.refused("update_incident", incident=theirs.id, notes="No").code == "unknown_incident"
    assert call.playbooks == ()


def test_accepting_twice_does_nothing_and_only_the_right_people_take_a_session():
    call = Call.answered()

    assert call.seq == call.do("accept", DAY).seq
    assert call.refused("take_over", NIGHT).code == "supervisor_only"
    assert call.refused("accept", DETECTIVE).code == "wrong_role"
    assert call.refused("hand_over", to="day", briefing="Mine").code == "own_relief"


def test_the_agency_that_accepts_is_prompted_for_its_own_incident_since_the_adv_sent_nobody():
    due = offered().do("accept", SHERIFF).due("sheriff")

    assert (due[0], "close" in due) == ("open_incident", False)


def test_a_device_silences_the_phone_at_any_desk():
    call = offered().do("accept", SHERIFF).do("open_incident", SHERIFF, type_code="994D")

    assert (call.silent, [step.name for step in call.steps]) == (True, ["move_away"])


def test_help_that_nobody_has_sent_is_still_prompted_after_the_end():
    declined = offered().do("decline_transfer", SHERIFF)
    relayed = Call.located().do("transfer", agency="folsom")

    assert "close" not in declined.due() + relayed.due()
    assert declined.do("close").end().due() == ["call_for_service"]
    assert relayed.do("close").end().follow("direct_to_call").due() == ["voice_relay"]


def test_a_relay_does_not_first_ask_a_caller_who_has_given_their_name():
    def outcomes(call):
        call.do("transfer", agency="davis")
        step = next(
            each for each in prompts(call.session, call.profile, "police") if each.name == "direct_to_call"
        )
        return [each.command["outcome"] for each in step.actions]

    assert outcomes(Call.located()) == ["safe", "not_safe", "relay"]
    assert outcomes(Call.located().text("my name is Ana")) == ["safe", "relay", "not_safe"]
