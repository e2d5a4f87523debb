"""Directive 532.25, section C. Each test is named for its clause."""

from gateway.errors import Forbidden
from tests.support.call import PHOTO, Call
from tests.support.people import DETECTIVE, SUPERVISOR

SENTENCE = (
    "The Sacramento Police Department is unable to establish communication with you via text. "
    "I will be calling this device to further assist you."
)


def judged(outcome):
    call = Call.answered().do("send_nonresponse").step("voice_call", "no_answer")
    return call.step("judge_first_text", outcome)


def test_c_1_a__a_quiet_caller_prompts_the_follow_up_which_is_never_automatic():
    call = Call.answered().wait(30).do("send", text="Are you there?")
    assert "send_nonresponse" not in call.wait(29).due()

    assert call.wait(1).prompt("send_nonresponse").rule == "532.25 C.1.a"
    assert len(call.wait(600).sent) == 2
    assert "send_nonresponse" not in call.text("yes").wait(600).due()


def test_c_1_a_1__the_follow_up_is_the_directives_sentence_exactly():
    call = Call.answered().wait(60).follow("send_nonresponse")

    assert (call.sent[-1], call.state) == (SENTENCE, "unresponsive")


def test_c_1_b__then_the_voice_call_is_prompted_unless_the_caller_comes_back():
    call = Call.located().do("send_nonresponse").do("send_nonresponse")
    assert call.due() == ["voice_call"]

    call.text("sorry")

    assert (call.state, call.steps) == ("questioning", ())


def test_c_1_b__a_call_that_is_answered_goes_into_the_incident():
    call = Call.answered().do("send_nonresponse").step("voice_call", "reached")

    assert call.due() == ["open_incident"]
    assert "532.25 C.1.b: Spoke with the caller" in call.do("open_incident", type_code="981").cad_text


def test_c_1_b__an_uninitialized_phone_cannot_be_called_back():
    call = Call.answered(caller="911-555-0123").do("send_nonresponse")

    assert "911-555-0123 cannot be called back" in call.prompt("cannot_call").text
    assert call.step("cannot_call", "noted").due() == ["judge_first_text"]


def test_c_1_c__an_emergency_with_a_location_prompts_a_call_for_service():
    call = judged("emergency_located")

    assert call.prompt("enter_emergency").rule == "532.25 C.1.c"
    assert "enter_emergency" in call.do("open_incident", type_code="ADV").due()
    assert call.do("open_incident", type_code="927P").due() == ["close"]


def test_c_1_d__no_emergency_with_a_location_is_processed_under_532_18():
    call = judged("no_emergency_located")

    assert "532.18" in call.prompt("process_no_emergency").text
    assert call.step("process_no_emergency", action="Left a message").due() == ["open_incident"]


def test_c_1_e__an_emergency_with_no_location_is_handled_under_532_18():
    prompt = judged("emergency_unlocated").prompt("handle_unlocated")

    assert ("532.18" in prompt.text, prompt.rule, prompt.urgent) == (True, "532.25 C.1.e", True)


def test_c_1_f__no_emergency_and_no_location_is_an_adv_incident():
    call = judged("no_emergency_unlocated").follow("enter_advised")

    assert ([each.type_code for each in call.incidents], call.due()) == (["ADV"], ["close"])


def test_c_2_a__the_five_ws_are_asked_one_to_a_message_and_their_answers_go_to_cad():
    call = Call.documented()
    for _ in range(5):
        call.follow("ask_question").text("not sure")

    assert set(call.said) >= {"ask_who", "ask_what", "ask_when", "ask_where", "ask_weapons"}
    assert (call.due()[0], "ask_question" in call.due()) == ("record_answer", False)
    assert "Weapons: a handgun" in call.do("record_answer", question="weapons", text="a handgun").cad_text
    assert call.refused("record_answer", question="why", text="no").code == "unknown_question"


def test_c_3_a__the_dispatcher_selects_the_language():
    call = Call.documented().do("set_language", language="hmn")

    assert "Language: Hmong" in call.cad_text
    assert call.refused("set_language", language="xx").code == "unknown_language"


def test_c_4_a__slang_emoji_and_abbreviations_need_a_reason_and_the_plain_words_are_offered():
    call = Call.answered()
    for text in ("LOL", "omg really", "IDK yet", "Stay calm 👍"):
        refusal = call.refused("send", text=text)
        assert (refusal.rule, refusal.overridable) == ("532.25 C.4.a", True)

    assert "“please” for pls" in str(call.refused("send", text="pls wait"))
    assert call.do("send", text="What is IDK?", reason="Quoting").departures == [("532.25 C.4.a", "Quoting")]


def test_c_4_b__the_caller_is_asked_for_plain_language():
    assert "plain words" in Call.answered().do("send", preset="plain_language").sent[-1]


def test_c_5_a__media_is_refused_automatically_once_for_a_burst():
    call = Call("look", attachments=PHOTO).wait(5).text("", attachments=PHOTO).do("accept")

    assert call.sent == [
        "Your picture, video or other attachment did not go through. "
        "Make a voice call to 911, or send a text without attachments."
    ]
    assert len(call.wait(60).text("", attachments=PHOTO).sent) == 2


def test_c_5_b__media_with_no_text_still_opens_a_session_with_a_notice():
    call = Call("", attachments=PHOTO)

    assert (call.state, call.messages[0].attachments) == ("waiting", 1)


def test_c_5_c__a_providers_notice_is_shown_like_any_text():
    call = Call("The sender's MMS has been saved on our server")

    assert (call.messages[0].text, call.sent) == ("The sender's MMS has been saved on our server", [])


def test_c_5_d__an_offer_of_a_copy_comes_with_a_reminder_of_who_may_ask():
    call = Call("For a copy of the MMS call 800-555-0199")

    assert call.messages[0].notices == (
        "Only a supervisor or detective may ask for a copy of media (532.25 C.5.e).",
    )


def test_c_5_e__only_a_supervisor_or_detective_records_a_request_for_a_copy():
    call = Call.ended(attachments=PHOTO)
    assert isinstance(call.refused("request_media_copy", notes="Asked", reason="Urgent"), Forbidden)

    call.do("request_media_copy", SUPERVISOR, notes="Asked").do(
        "request_media_copy", DETECTIVE, notes="Again"
    )

    assert len(call.events("media_copy_requested")) == 2
