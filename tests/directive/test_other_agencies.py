"""Concord and San Antonio run on the same code, with other data."""

import re

from gateway.directive.checklist import checklist
from gateway.profile.load import shipped_profiles
from gateway.views.incident import board_order, incident_report
from tests.support.call import Call, shipped
from tests.support.people import SUPERVISOR
from tests.support.process import ROOT


def concord(type_code):
    return Call.documented(type_code, profile=shipped("concord"))


def san_antonio(type_code):
    return Call.documented(type_code, profile=shipped("san_antonio"))


def test_no_code_names_a_city():
    cities = re.compile("|".join(name.replace("_", ".") for name in shipped_profiles()), re.IGNORECASE)
    sources = [path for kind in ("py", "js", "html") for path in ROOT.glob(f"gateway/**/*.{kind}")]

    assert [path for path in sources if "demo" not in path.parts and cities.search(path.read_text())] == []


def test_concord_reminds_of_a_callback_when_a_lower_priority_call_is_thirty_minutes_old():
    call = concord("NOISE").do("close").end()

    assert call.wait(1799).due() == []
    assert call.wait(1).due() == ["pending_callback"]
    assert "Louder" in call.step("pending_callback", "continuing", update="Louder").cad_text
    assert "pending_callback" not in concord("ROBBERY").wait(1800).due()


def test_concord_announces_a_misdirected_call_or_relays_it_and_asks_the_shift_supervisor():
    assert "announce_transfer" in concord("ROBBERY").do("transfer", agency="fire").due()
    assert concord("ROBBERY").do("transfer", agency="walnut_creek").due()[:2] == [
        "voice_relay",
        "ask_shift_supervisor",
    ]


def test_concord_gives_no_first_aid_and_refers_cold_reports_to_its_service_desk():
    assert "no first-aid instructions" in concord("MEDICAL").prompt("pass_to_fire").text
    assert "Which hour is best?" in concord("THEFT").step("refer_to_service_desk", "closed").sent[-1]


def test_concord_asks_for_the_call_history_and_a_notifications_details():
    call = concord("NOTIFY")

    assert {"complainant_name", "notify_contact"} <= {
        item.question for item in checklist(call.session, call.profile)
    }


def test_san_antonios_board_puts_no_priority_first_and_then_code_three():
    def place(type_code):
        call = san_antonio(type_code)
        return board_order(
            incident_report(call.incidents[0].id, [call.session], {}, call.profile), call.profile
        )

    assert sorted(["NOISE", "SHOOTING", "OTHER", "OVERDOSE"], key=place) == [
        "OTHER",
        "SHOOTING",
        "OVERDOSE",
        "NOISE",
    ]


def test_san_antonio_never_cancels_a_threat_of_violence_even_after_recoding():
    call = san_antonio("THREAT")
    incident = call.incidents[0].id
    call.do("update_incident", incident=incident, type_code="NOISE")
    refusal = call.refused("cancel_incident", incident=incident, notes="She says never mind", reason="Asked")

    assert (refusal.rule, refusal.overridable) == ("403.04 H", False)


def test_san_antonio_notifies_the_supervisor_of_a_major_incident_and_announces_transfers():
    due = san_antonio("OFFTRBL").do("transfer", agency="fire").due()

    assert {"notify_supervisor", "announce_transfer"} <= set(due)


def test_san_antonio_tracks_an_emergency_message_to_its_delivery():
    call = san_antonio("EMSG").do("close").end().step("pass_on_message", "supervisor")

    assert call.step("deliver_message", "officer", by=SUPERVISOR).due() == []
