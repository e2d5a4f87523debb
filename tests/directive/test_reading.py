"""What the rules do with the caller's language and cues."""

from gateway.directive.inputs import TranslationReport
from gateway.profile.load import load_profile
from gateway.views.session import summary
from tests.support.call import PHOTO, Call

_SPANISH = "ayuda por favor hay un hombre en mi casa"
_ASKED = "¿Qué está pasando?"


def spanish(**more):
    return Call(_SPANISH, **more).study().do("accept")


def test_a_hiding_callers_first_text_already_holds_the_automatic_reply():
    call = Call("im hiding in the closet", attachments=PHOTO)

    assert (call.silent, call.sent) == (True, [])


def test_dont_call_alone_holds_no_text():
    call = Call("im deaf dont call", attachments=PHOTO)

    assert (call.silent, call.no_call, len(call.sent)) == (False, True, 1)


def test_a_cue_raises_the_session_and_nothing_the_caller_says_lowers_it():
    call = Call("he has a gun im hiding").text("no gun. im not hiding")

    assert (call.cues, call.silent) == (("weapon", "silent"), True)
    assert summary(call.session, call.profile, "police").urgent_at == call.opened_at


def test_our_own_words_in_a_reaction_are_no_cue():
    call = Call.answered("hello").do("send", preset="ask_weapons")

    assert call.text(f"Liked “{call.sent[-1]}”").study().cues == ()


def test_evidence_is_pooled_so_that_ok_does_not_change_the_language():
    call = Call("911").study()
    assert call.language is None

    assert call.text(_SPANISH).study().text("ok yes").study().language == "es"


def test_a_caller_may_give_up_on_english():
    call = Call("please help there is a man in my house").study()

    assert call.text("زوجي يضربني ساعدوني").study().language == "ar"


def test_the_dispatchers_choice_of_language_stays():
    assert spanish().do("set_language", language="en").text(_SPANISH).study().language == "en"


def test_a_preset_goes_with_its_english_until_the_language_is_reviewed():
    reviewed = load_profile("sacramento", overrides={"languages": {"es": {"reviewed": True}}})

    first, second = (
        spanish(profile=each).do("send", preset="ask_what").messages[-1] for each in (None, reviewed)
    )

    assert (first.text, first.translation.by) == (f"{_ASKED}\nWhat is happening?", "model")
    assert (second.text, second.translation.english) == (_ASKED, "What is happening?")


def test_the_nonresponse_sentence_stays_exact_and_its_translation_follows():
    english, translation = spanish().do("send_nonresponse").sent

    assert english == Call.answered().do("send_nonresponse").sent[-1]
    assert "no logra comunicarse" in translation


def test_a_resent_preset_keeps_its_translation_and_is_offered_in_english():
    call = spanish().do("send", preset="ask_what").delivery("failed")
    assert call.prompt("resend_failed").actions[0].sends == "What is happening?"

    assert call.follow("resend_failed").sent == [f"{_ASKED}\nWhat is happening?"] * 2


def test_a_callers_text_gets_its_english_or_the_reason_why_not():
    call = spanish()
    about = TranslationReport(message=call.messages[0].id, language="es")

    assert call.report(about.replace(trouble="Down")).messages[0].translation_trouble == "Down"
    assert call.report(about.replace(text="help please")).messages[0].translation.english == "help please"


def test_a_late_translation_of_ours_is_held_by_silence_and_dropped_after_the_end():
    def translate(call):
        return call.report(
            TranslationReport(message=call.replies[0].id, language="es", text="Hola", english="Hi")
        )

    assert translate(Call.answered().do("mark", silent=True)).messages[-1].held
    assert "ended" in translate(Call.ended()).messages[1].translation_trouble


def test_abbreviations_prompt_the_notice_once_and_tty_terms_never():
    assert "plain_language" not in Call.answered("need police GA").due()

    call = Call.answered("idk where i am").follow("plain_language").text("omg hurry")

    assert "plain_language" not in call.due()
