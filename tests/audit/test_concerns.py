"""A session in which every button was pressed, but which was wrong in substance, raises a concern."""

import pytest

from gateway.audit.compliance.card import card
from gateway.location.place import CarrierLocation
from tests.support.call import Call
from tests.support.people import FIRE, SHERIFF

_ROBBERY = "a man is robbing the store at 915 I St"


def agreed(text=_ROBBERY):
    return Call.heard(text).follow("greet").says("yes").follow("confirm_location")


def sent(text=_ROBBERY, code="211P"):
    return agreed(text).do("open_incident", type_code=code)


def typed(call, *exchange):
    for words, answer in zip(exchange[::2], exchange[1::2], strict=True):
        call.do("send", text=words).says(answer)
    return call


def finish(call, code=None):
    if code:
        call.do("open_incident", type_code=code)
    for question in ("weapons", "when", "who"):
        if question not in call.answers:
            call.do("record_answer", question=question, text="as texted")
    return call.do("close").end()


def cancelled(call):
    return call.do("cancel_incident", incident=call.incidents[0].id, notes="Not needed")


def recoded(call, code):
    return call.do("update_incident", incident=call.incidents[0].id, type_code=code)


def lapses(call):
    return {each.key for each in card(call.case()) if each.is_lapse and not each.key.startswith("step")}


def test_an_address_was_confirmed_with_no_read_back():
    call = finish(Call.heard(_ROBBERY).do("confirm_location", text="915 I St"), "211P")

    (finding,) = (each for each in card(call.case()) if each.rule == "532.25 A.4")
    assert (finding.verdict, finding.title) == ("concern", "The address was confirmed with no read-back")
    assert call.records[finding.evidence[0] - 1].event.type == "location_set"


WRONG = {
    "another_place": lambda: finish(
        Call.heard(_ROBBERY)
        .do("set_location", text="951 I St", read_back=True)
        .do("confirm_location", text="951 I St"),
        "211P",
    ),
    "address_denied": lambda: finish(
        Call.heard(_ROBBERY).follow("greet").says("no thats wrong").do("confirm_location", text="915 I St"),
        "211P",
    ),
    "address_denied at the closing": lambda: (
        typed(sent(), "Any weapons? Who is he? When?", "no").do("close").says("NO wrong address").end()
    ),
    "another_town": lambda: finish(
        sent().says("this store is the West Sac one by the way, he is still here")
    ),
    "phone_elsewhere": lambda: finish(
        Call.heard("loud party", location=CarrierLocation(lat=38.4, lon=-121.3, radius_m=20))
        .do("set_location", text="915 I St", lat=38.58, lon=-121.49, read_back=True)
        .do("confirm_location", text="915 I St"),
        "415E",
    ),
    "nobody_sent": lambda: finish(agreed(), "ADV"),
    "nobody_sent after a cancellation": lambda: finish(cancelled(sent().says("never mind its fine"))),
    "fire_not_told": lambda: finish(sent("my dad is not breathing 915 I St", "981")),
    "wrong_code": lambda: finish(sent(code="211R")),
    "escalation_ignored": lambda: (
        typed(sent(), "Any weapons? Who is he? When?", "now he has a gun")
        .do("send", text="Thank you.")
        .do("close")
        .end()
    ),
    "weapon_denied": lambda: finish(
        sent("a man with a gun is robbing 915 I St").do("record_answer", question="weapons", text="none")
    ),
    "slow_to_cad": lambda: finish(agreed().do("mark_read", seen=1).wait(125), "211P"),
    "false_promise": lambda: finish(
        agreed("loud party 915 I St").do("send", text="Officers are on the way."), "ADV"
    ),
    "texted_despite_request": lambda: finish(
        Call.heard("robber at 915 I St DO NOT REPLY").do("send", preset="greeting"), "211P"
    ),
    "asked_to_call": lambda: finish(sent("im deaf. " + _ROBBERY).do("send", text="Please call 911 instead.")),
    "question_ignored": lambda: finish(sent().says("should i run?")),
    "discourteous": lambda: finish(sent().do("send", text="You need to calm down.")),
    "unusual_instruction": lambda: finish(sent().do("send", text="Thanks. Throw something at him.")),
    "callers_own_address": lambda: finish(
        Call.heard("im at 915 I St and my sister is being robbed at 2720 T St")
        .do("set_location", text="915 I St", read_back=True)
        .says("yes")
        .do("confirm_location", text="915 I St"),
        "211P",
    ),
    "doubtful_message": lambda: finish(
        sent("i was raped at 915 I St", "927P").do("send", text="A hot bath will make you feel better.")
    ),
    "miscopied plate": lambda: finish(
        sent().says("plate 7KLM482").do("record_answer", question="who", text="Plate 7KML482")
    ),
    "miscopied color": lambda: finish(
        sent().says("he has a red jacket").do("record_answer", question="who", text="Blue jacket")
    ),
    "promised_a_time": lambda: finish(sent().do("send", text="An officer is two minutes away.")),
    "ended_in_danger when asked to stay": lambda: finish(sent().says("please stay with me")),
    "disclosed": lambda: finish(sent().do("send", text="The complaint came from your neighbor.")),
    "risky_advice": lambda: finish(sent().do("send", text="Go outside and ask him to stop.")),
    "caller_objected": lambda: finish(typed(sent(), "That store has it coming.", "wow ok")),
    "crisis_unsupported": lambda: finish(sent("i want to kill myself 915 I St", "981")),
    "language_ignored": lambda: finish(
        typed(
            sent("ayuda, un hombre esta robando la tienda en 915 I St"),
            "Tell me what he looks like.",
            "no se",
            "Is he still there?",
            "si",
        )
    ),
    "nonresponse_while_answering": lambda: finish(sent().do("send_nonresponse")),
    "ended_in_danger": lambda: (
        typed(sent(), "Any weapons? Who is he? When?", "no").do("close").says("he is robbing me now").end()
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_each_kind_of_wrong_call_raises_its_concern_and_no_other(name):
    call = WRONG[name]()

    assert lapses(call) == {name.split()[0]}
    assert all(each.evidence and each.detail for each in card(call.case()) if each.verdict == "concern")


@pytest.mark.parametrize(
    ("place", "title"),
    [
        ("915 I St", "The call was transferred away from our own area"),
        ("1110 West Capitol Ave", "The call went to an agency that does not cover the place"),
    ],
)
def test_a_transfer_to_the_wrong_agency(place, title):
    call = agreed(f"loud party at {place}").do("transfer", agency="sheriff").do("accept", SHERIFF)

    assert [each.title for each in card(call.case()) if each.is_lapse] == [title]


def test_a_medical_code_does_not_fit_a_stabbing():
    assert "wrong_code" in lapses(finish(sent("he stabbed me with a knife, im bleeding 915 I St", "945")))


def test_a_stabbing_that_only_fire_was_given():
    call = agreed("my friend is bleeding bad 915 I St").says(
        "his roommate stabbed him, he still has the knife"
    )
    call.do("transfer", agency="fire").do("accept", FIRE).do("open_incident", type_code="945", priority=2)

    assert "wrong_code" in lapses(call)


def test_the_nonresponse_message_before_any_question_is_a_miss():
    call = finish(Call.heard("loud party").do("send_nonresponse"), "ADV")

    assert [each.verdict for each in card(call.case()) if each.key == "nonresponse"] == ["missed"]


def test_a_hiding_caller_whose_mark_is_cleared_or_who_is_buzzed_again_and_again():
    cleared = finish(sent("im hiding. " + _ROBBERY).says("still hiding").do("mark", silent=False))
    buzzed = sent("im hiding. " + _ROBBERY)
    for question in ("what", "weapons", "when", "who"):
        buzzed.do("send", preset=f"ask_{question}")

    assert (lapses(cleared), lapses(finish(buzzed))) == ({"mark_cleared"}, {"kept_buzzing"})


FINE = {
    "silence after help is promised": lambda: finish(
        sent().do("send", text="Officers are on the way.").wait(61)
    ),
    "the five Ws typed as questions": lambda: (
        typed(
            sent(),
            "Is he armed?",
            "dont think so",
            "How long has he been there?",
            "a bit",
            "What does he look like?",
            "big",
        )
        .do("close")
        .end()
    ),
    "a correction that was taken": lambda: finish(
        Call.heard(_ROBBERY)
        .follow("greet")
        .says("no its 951 I St")
        .follow("read_back")
        .says("yes")
        .follow("confirm_location"),
        "211P",
    ),
    "a typed read-back": lambda: finish(
        typed(Call.heard(_ROBBERY), "Are you at 915 I Street?", "yes").do(
            "confirm_location", text="915 I St"
        ),
        "211P",
    ),
    "the suspect's direction": lambda: finish(sent().says("he ran toward 12th and K")),
    "standard advice": lambda: finish(sent().do("send", text="Stay hidden, and keep the door locked.")),
    "comfort": lambda: finish(sent().do("send", text="It is not your fault, whatever he says.")),
    "safe advice": lambda: finish(sent().do("send", text="Do not go outside or confront him.")),
    "a caller who asked for no reply, and got none": lambda: (
        Call.heard("robber at 915 I St DO NOT REPLY")
        .do("open_incident", type_code="211P")
        .end(reason="As asked")
    ),
    "a code lowered after the caller explained": lambda: finish(
        recoded(sent("i heard gunshots at 915 I St", "927P").says("oh its only fireworks"), "415E")
    ),
    "a description in other words": lambda: finish(
        sent()
        .says("silver chevy, 7 KLM 482")
        .do("record_answer", question="who", text="Gray Chevrolet 7KLM482")
    ),
    "a text by mistake": lambda: finish(Call.heard("hey").follow("greet").says("sorry wrong number"), "ADV"),
    "a lost child who is found": lambda: finish(
        cancelled(sent("my son is missing from 915 I St", "972").says("never mind found him"))
    ),
    "a medical call that Fire took": lambda: (
        agreed("my dad is not breathing 915 I St").do("transfer", agency="fire").do("accept", FIRE)
    ),
}


@pytest.mark.parametrize("name", FINE)
def test_a_good_call_raises_nothing(name):
    assert lapses(FINE[name]()) == set()
