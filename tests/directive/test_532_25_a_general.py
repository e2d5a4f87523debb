"""Directive 532.25, section A. Each test is named for its clause."""

from gateway.location.place import CarrierLocation
from tests.support.call import Call

TOWER = CarrierLocation(lat=38.58, lon=-121.49, radius_m=900)


def test_a_1__telephone_answering_is_left_to_people_but_the_greeting_names_the_agency():
    call = Call().do("accept")

    assert call.due()[0] == "greet"
    assert (
        call.follow("greet").sent[0].startswith("Sacramento Police Department 911. Where is the emergency?")
    )


def test_a_2__a_text_opens_a_session_that_rings_until_it_is_answered():
    call = Call("help")

    assert (call.state, call.due(), call.messages[0].text) == ("waiting", ["accept"], "help")
    assert call.refused("send", text="Hello").code == "not_answered"
    assert call.do("accept").state == "locating"


def test_a_3__the_carriers_location_is_shown_and_verifies_nothing():
    call = Call.answered(location=TOWER).text("a later text with no location")

    assert (call.carrier_location, call.verified, call.state) == (TOWER, False, "locating")


def test_a_4__the_location_is_asked_for_read_back_and_only_then_confirmed():
    call = Call.answered()
    assert call.due()[0] == "ask_location"

    call.do("set_location", text="915 I St")
    assert call.follow("read_back").sent[-1] == "We have the location as 915 I St. Is that correct?"
    assert call.text("yes").state == "locating"

    assert call.follow("confirm_location").state == "questioning"


def test_a_4__a_changed_address_must_be_read_back_again():
    call = (
        Call.answered()
        .do("set_location", text="915 I St", read_back=True)
        .do("set_location", text="915 J St")
    )

    assert call.due()[0] == "read_back"


def test_a_4__a_verified_location_is_corrected_only_by_confirming_another():
    call = Call.documented()

    assert call.refused("set_location", text="915 J St").code == "location_verified"
    assert "Location: 915 J St\n" in call.do("confirm_location", text="915 J St").cad_text + "\n"


def test_a_4__help_goes_first_and_an_unverified_location_is_marked_so():
    call = (
        Call.answered(location=TOWER)
        .do("set_location", text="the park")
        .do("open_incident", type_code="211P")
    )

    assert "Location: the park (NOT VERIFIED)" in call.cad_text
    assert "within 900 m" in call.cad_text


def test_a_5__presets_and_typed_messages_and_the_offer_of_a_voice_call():
    call = Call.answered().follow("offer_voice").do("send", text="Which floor?")

    assert call.sent[1:] == [
        "Can you make a voice call, and is it safe to? If not, keep texting.",
        "Which floor?",
    ]
    assert "offer_voice" not in call.due()


def test_a_5__a_preset_that_is_unknown_reserved_or_has_a_blank_is_not_sent():
    call = Call.answered()

    assert call.refused("send", preset="nothing").code == "unknown_preset"
    assert call.refused("send", preset="nonresponse").code == "unknown_preset"
    assert call.refused("send", preset="read_back").code == "blank_unfilled"


def test_a_6__a_session_cannot_end_without_an_incident_whatever_the_reason():
    call = Call.located().do("close")
    refusal = call.refused("end", seen=call.seq, reason="It was nothing")

    assert (refusal.code, refusal.rule, refusal.overridable) == ("no_incident", "532.25 A.6", False)
    assert call.do("open_incident", type_code="ADV").end().state == "ended"
