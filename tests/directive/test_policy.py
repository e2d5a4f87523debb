"""What an agency can choose in its profile: `[policy]`, named priorities and the audit's rules."""

import json

import pytest
from pydantic import ValidationError

from gateway.audit.compliance.card import card
from gateway.audit.timeline import timeline
from gateway.profile.load import load_profile
from gateway.profile.model import Profile
from tests.support.call import PHOTO, Call, shipped
from tests.support.people import SHERIFF


def sacramento(**policy):
    profile = shipped("sacramento")
    return profile.replace(policy=profile.policy.replace(**policy))


def lapses(call):
    return {each.title for each in card(call.case()) if each.verdict in ("missed", "departed")}


def test_the_how_received_code_is_the_agencys_and_a_dispatcher_cannot_change_it():
    call = Call.located(profile=sacramento(how_received="TXT"))

    assert "always TXT" in str(call.refused("open_incident", type_code="415", how_received="X"))
    call.do("open_incident", type_code="415", how_received="TXT")

    assert call.incidents[0].how_received == "TXT"
    assert "How received: TXT." in [each.detail for each in card(call.case())]
    assert any("how received TXT" in each.text for each in timeline(call.case()))


def test_an_incident_keeps_its_how_received_code_when_the_profile_changes():
    call = Call.documented()
    call.profile = sacramento(how_received="T")
    update = {"incident": call.incidents[0].id, "notes": "More"}

    assert "always X" in str(call.refused("update_incident", how_received="T", **update))
    assert call.do("update_incident", how_received="X", **update).incidents[0].how_received == "X"


def test_a_stored_profile_with_no_policy_has_the_first_releases_behavior():
    stored = json.loads(sacramento(how_received="T").model_dump_json(exclude={"policy"}))

    assert Profile.model_validate(stored).policy == shipped("sacramento").policy


def test_a_transfer_need_not_enter_an_advised_incident():
    call = Call.located(profile=sacramento(advised_on_transfer=False)).do("transfer", agency="sheriff")

    assert call.do("accept", SHERIFF).incidents == ()
    assert call.refused("end", SHERIFF, seen=call.seq).code == "no_incident"


def test_then_a_call_relayed_to_other_police_ends_with_no_incident():
    call = Call.located(profile=sacramento(advised_on_transfer=False)).do("transfer", agency="galt")
    call.step("direct_to_call", "safe").step("await_their_call", "calling")

    assert "open_incident" not in call.due()
    assert (call.follow("close").end().incidents, lapses(call)) == ((), set())


def test_then_a_call_relayed_to_fire_still_needs_an_incident():
    profile = sacramento(advised_on_transfer=False)
    by_voice = {"fire": profile.agencies["fire"].replace(route="voice")}
    call = Call.located(profile=profile.replace(agencies=profile.agencies | by_voice))

    assert call.do("transfer", agency="fire").refused("end", seen=call.seq).code == "no_incident"


def test_media_need_not_get_the_automatic_refusal():
    call = Call(attachments=PHOTO, profile=sacramento(refuse_media=False))

    assert (call.sent, call.messages[0].attachments) == ([], 1)


def test_a_priority_can_be_a_name(tmp_path):
    (tmp_path / "codes.csv").write_text(
        "code,priority,definition\nADV,,Advised\n927P,,Other\n211P,p1,Robbery\n"
    )
    (tmp_path / "profile.toml").write_text("""
        extends = "sacramento"
        type_codes = "codes.csv"
        incidents = { priorities = ["E", "P1", 2], urgent_priority = "E" }
        playbooks.echo = { priorities = ["e"], steps = ["notify_sergeant"] }
    """)
    profile = load_profile(str(tmp_path))
    call = Call.documented(profile=profile)
    change = {"incident": call.incidents[0].id}

    assert call.incidents[0].priority == "P1"
    assert str(call.refused("update_incident", priority="P9", **change)) == "The priorities are E, P1, 2."
    assert call.do("update_incident", priority=2, reason="Cold", **change).incidents[0].priority == 2
    assert call.do("update_incident", priority="e", reason="Shots", **change).incidents[0].priority == "E"
    assert "notify_sergeant" in call.due()
    assert Call.heard("im hiding, he has a gun", profile=profile).first_action.command["priority"] == "E"
    assert Profile.model_validate_json(profile.model_dump_json()).version == profile.version


@pytest.mark.parametrize("priority", ["2", 2.0, True, ""])
def test_a_numbered_priority_must_still_be_a_json_integer(priority):
    with pytest.raises(ValidationError, match="whole number"):
        Call.located().do("open_incident", type_code="415", priority=priority)


@pytest.mark.parametrize(
    ("name", "code", "count"),
    [("sacramento", "415", 5), ("concord", "ROBBERY", 0), ("san_antonio", "DIST", 0)],
)
def test_dispatchers_are_graded_only_on_the_rules_that_their_procedure_has(name, code, count):
    call = Call("plz hlp b4 he gets here", profile=shipped(name)).wait(20).do("accept")
    call.do("send", text="where r u?", reason="Habit").do("confirm_location", text="915 I St")
    call.do("open_incident", type_code=code).wait(61).do("send_nonresponse").end(reason="Gone")

    assert len(lapses(call)) == count, lapses(call)
