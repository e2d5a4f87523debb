"""Directive 500.02, and the playbooks that type codes start."""

import pytest

from gateway.directive.checklist import checklist
from gateway.directive.inputs import CadReport, IncidentElsewhere
from gateway.directive.rules.incidents import ResolvedLink
from gateway.errors import Invalid
from tests.support.call import Call, shipped
from tests.support.people import DAY, SUPERVISOR


def linked_to(incident):
    return Call.located().report(ResolvedLink(id="c", incident=incident.replace(id="elsewhere")), DAY)


def test_a_code_must_be_in_the_table_and_the_fallback_is_offered():
    refusal = Call.located().refused("open_incident", type_code="459P", reason="It is a burglary")

    assert (refusal.rule, refusal.overridable) == ("500.02 A.2", False)
    assert "Use 927P" in str(refusal)


def test_a_code_brings_its_priority_and_any_case_will_do():
    assert [(each.type_code, each.priority) for each in Call.documented(" 211p").incidents] == [("211P", 2)]


def test_a_changed_priority_needs_a_reason_which_goes_into_the_incident_text():
    call = Call.located()
    assert call.refused("open_incident", type_code="211P", priority=1).overridable
    assert call.refused("open_incident", type_code="211P", priority=0).code == "unknown_priority"

    call.do("open_incident", type_code="211P", priority=1, reason="Shots fired")

    assert "Priority changed from 2 to 1: Shots fired" in call.cad_text


def test_a_code_with_no_predefined_priority_takes_any_without_a_reason():
    assert Call.located().do("open_incident", type_code="415", priority=3).incidents[0].priority == 3


def test_187_is_not_entered_at_the_service_desk():
    assert "service desk" in str(Call.located().refused("open_incident", type_code="187"))


def test_a_combined_code_prompts_the_call_to_fire_until_it_is_recorded():
    call = Call.ended(type_code="901A")

    assert call.due() == ["notify_fire"]
    assert call.step("notify_fire").due() == []


def test_an_update_recodes_adds_notes_and_must_change_something():
    call = Call.documented("211T")
    incident = call.incidents[0].id
    assert call.refused("update_incident", incident=incident).code == "no_change"

    call.do("update_incident", incident=incident, type_code="211P", notes="He came back")

    assert (call.incidents[0].priority, call.incidents[0].notes) == (2, ("He came back",))


def test_a_cancelled_incident_is_neither_changed_nor_linked_to():
    call = Call.documented("994")
    call.do("cancel_incident", incident=call.incidents[0].id, notes="A drill")

    assert (
        call.refused("update_incident", incident=call.incidents[0].id, notes="More").code
        == "cancelled_incident"
    )
    with pytest.raises(Invalid, match="cancelled"):
        linked_to(call.incidents[0])


def test_a_link_counts_as_the_incident_but_only_adds_to_it():
    call = linked_to(Call.documented().incidents[0])

    assert call.refused("update_incident", incident="elsewhere", type_code="415").code == "linked_incident"
    assert call.refused("cancel_incident", incident="elsewhere", notes="No").code == "linked_incident"
    with pytest.raises(Invalid, match="already"):
        call.report(ResolvedLink(id="c", incident=call.incidents[0]), DAY)
    assert call.do("close").end().state == "ended"


def test_a_link_follows_its_incident_and_keeps_its_own_notes():
    call = linked_to(Call.documented().incidents[0]).do(
        "update_incident", incident="elsewhere", notes="Red car"
    )
    latest = IncidentElsewhere(
        incident=call.incidents[0].replace(number="26-000007", notes=("Theirs",), linked=False)
    )

    call.report(latest).report(latest)

    assert (call.incidents[0].number, call.incidents[0].notes) == ("26-000007", ("Red car",))
    assert len(call.events("cad_answered")) == 1


def test_a_number_that_only_cad_knows_is_linked_with_its_type_code():
    call = Call.located()

    assert call.refused("link_incident", incident="26-9").code == "unknown_incident"
    assert call.do("link_incident", incident="26-9", type_code="211P").incidents[0].number == "26-9"


def test_an_incident_queued_for_a_dead_cad_is_prompted_and_lets_the_session_end():
    call = Call.documented()
    trouble = CadReport(incident=call.incidents[0].id, trouble="CAD cannot be reached")

    assert call.report(trouble).report(trouble).do("close").end().due() == ["cad_queued"]
    assert len(call.events("cad_answered")) == 1


def test_994_asks_every_question_of_the_bomb_directive_and_gives_cad_the_broadcast():
    call = Call.documented("994")

    assert {item.rule for item in checklist(call.session, call.profile)[5:]} == {
        f"Bomb threats A.2.{letter}" for letter in "bcde"
    }
    assert "Dispatch two officers" in call.cad_text
    assert call.cad_text.count("Refrain from broadcasting in the area of 915 I St due to a bomb threat") == 2


def test_994d_goes_silent_and_has_the_caller_move_away_first():
    call = Call.located().wait(0).do("open_incident", type_code="994D")

    assert (call.silent, call.due()[0]) == (True, "move_away")
    assert "Do not touch it, move it or put it in water" in call.follow("move_away").sent[-1]


def test_a_threat_that_becomes_a_device_repeats_no_notification():
    call = Call.documented("994").step("notify_supervisor")
    call.do("update_incident", incident=call.incidents[0].id, type_code="994D")

    assert "move_away" in call.due()
    assert "notify_supervisor" not in call.due()


def test_a_second_texter_near_a_device_is_warned_but_nobody_is_notified_twice():
    call = linked_to(Call.documented("994D").incidents[0])

    assert [step.name for step in call.steps] == ["move_away", "evacuation"]


@pytest.mark.parametrize(
    ("facility", "step"),
    [
        ("police", "contact_police_facility"),
        ("courthouse", "notify_courthouse"),
        ("government", "notify_facility_agency"),
    ],
)
def test_each_kind_of_facility_has_its_notification(facility, step):
    assert step in Call.documented("994").step("bomb_facility", facility).due()


def test_the_evacuation_location_goes_into_the_incident_text():
    call = Call.documented("994").step("evacuation", "advised")
    call.step("evacuation_location", "evacuating", evacuation_location="the park")

    assert "Evacuation location: the park" in call.cad_text


def test_a_step_is_recorded_once_by_the_right_role_with_its_own_outcomes_and_fields():
    call = Call.documented("994")
    step = call.step_id("notify_watch_commander")

    assert call.refused("record_step", step=step, outcome="done").code == "supervisor_only"
    assert call.refused("record_step", SUPERVISOR, step=step, outcome="maybe").code == "unknown_outcome"
    assert (
        call.refused("record_step", SUPERVISOR, step=step, outcome="done", fields={"a": "b"}).code
        == "unknown_field"
    )
    call.step("notify_watch_commander", by=SUPERVISOR)
    assert call.refused("record_step", SUPERVISOR, step=step, outcome="done").code == "step_not_due"


def test_a_session_outlives_the_playbook_and_step_that_were_taken_out_of_its_profile():
    call = Call.documented("994")
    call.profile = shipped("concord")

    assert "notify_sergeant" not in call.step("notify_sergeant").due()
    assert len(checklist(call.session, call.profile)) == len(call.profile.checklist)


def test_a_change_that_cad_has_not_taken_stays_on_the_screen_after_the_end():
    call = Call.ended()
    incident = call.incidents[0].id
    call.report(CadReport(incident=incident, number="26-1")).report(
        CadReport(incident=incident, trouble="Down")
    )

    assert (call.due(), call.session.is_on_screen("police")) == (["cad_behind"], True)
