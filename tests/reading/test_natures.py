import pytest

from gateway.location.map_index import MapIndex
from gateway.profile.load import load_profile
from gateway.views.reading import draft, reading
from tests.support.call import Call, shipped


def read(text, profile=None):
    return reading(text, profile or shipped("sacramento"), MapIndex({}))


@pytest.mark.parametrize(
    ("text", "nature"),
    [
        ("someone is breaking into my house", "intruder"),
        ("he is beating my mom", "violence"),
        ("im being raped", "sexual_assault"),
        ("they took my daughter", "abduction"),
        ("my neighbors were shot", "violence"),
        ("plz help", "plea"),
        ("me estan asaltando", "robbery"),
        ("мой сын пропал", "missing_person"),
        ("出车祸了", "crash"),
    ],
)
def test_a_phrase_gives_its_nature_and_its_cue(text, nature):
    assert (nature in read(text).natures, nature in read(text).cues) == (True, True)


def test_there_are_at_most_two_natures_and_a_plea_gives_way():
    assert read("help me. he has a gun, robbed the store and shot the clerk, she is bleeding").natures == [
        "robbery",
        "weapon",
    ]
    assert read("2100 Q St apt 4").natures == []


def test_the_statistical_reader_suggests_and_raises_urgency_but_sets_no_mark():
    call = Call("my husband is on the floor and i cannot get him to open his eyes")
    assert (call.cues, call.summary.natures) == ((), [])

    summary = call.study().summary
    assert (summary.natures[0], summary.urgent_at, summary.silent) == ("medical", call.opened_at, False)


def test_a_profile_adds_a_nature():
    animal = {"label": "Animal", "nature": {}, "phrases": {"en": ["mountain lion"]}, "type_codes": ["983"]}
    found = read(
        "mountain lion on the trail", load_profile("sacramento", overrides={"cues": {"animal": animal}})
    )

    assert (found.natures[0], found.suggested_codes[0]) == ("animal", "983")


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        ("i am hiding", ["silent"]),
        ("do not text me", ["no_text", "silent"]),
        ("不要回复", ["no_text", "silent"]),
        ("toddler swallowed a coin no sound coming out", []),
        ("the suspect is hiding behind the store", []),
        ("he wont stop texting me", []),
    ],
)
def test_the_marks_that_a_text_sets(text, marks):
    assert read(text).marks == marks


def test_a_request_for_no_reply_still_reads_as_the_silent_cue():
    assert read("do not text me").cues == ["silent"]


def test_a_gun_to_someone_elses_head_is_not_self_harm():
    assert "self_harm" not in read("her husband has a gun to her head").natures
    assert "self_harm" in read("he has a gun to his head").natures


@pytest.mark.parametrize("verb", ["Liked", "Emphasized", "Le gustó"])
def test_a_reaction_that_quotes_our_question_is_no_weapon(verb):
    assert read(f"{verb} “Does anyone have a weapon? What kind?”").natures == []
    assert read("he yelled “want me to get my gun?”").natures != []


@pytest.mark.parametrize(
    ("text", "reply"),
    [
        ("yesss hurry", "yes"),
        ("yes hes not breathing", "yes"),
        ("thats not right", "no"),
        ("no its 951 not 915", "correction"),
        ("yes but its 951", "correction"),
        ("oh wait I typed it wrong its 2615", "correction"),
        ("idk", "unsure"),
        ("nvm its fine", "withdrawal"),
        ("now passing 21st and Q", "moving"),
        ("no one is answering", None),
        ("right side of the house", None),
        ("不对", "no"),
        ("да", "yes"),
        ("đừng", None),
        ("đúng", "yes"),
        ("not sacramento im in elk grove", "correction"),
        ("we got on the light rail", "moving"),
        ("he ran out the back toward the river", None),
    ],
)
def test_what_a_reply_means(text, reply):
    assert read(text).reply == reply


def test_which_questions_a_text_answers():
    text = "my name is Lee, he left 5 min ago in a black honda, red hoodie, no weapons"

    assert read(text).details == ("weapons", "when", "description", "vehicle", "name", "suspect")


@pytest.mark.parametrize(("text", "found"), [("I.D.K. yet", 1), ("o.m.g", 1), ("J.R.R. Smith on U.S. 50", 0)])
def test_an_abbreviation_with_dots_is_still_one(text, found):
    assert len(draft(text, shipped("sacramento")).abbreviations) == found


@pytest.mark.parametrize(
    "text",
    [
        "yes thats my house but its happening at my sisters",
        "si es mi casa pero ella esta en su trabajo",
        "thats my address not his",
        "thats where i am, she is at her house",
    ],
)
def test_agreeing_that_an_address_is_ones_own_is_no_yes_when_the_victim_is_elsewhere(text):
    assert read(text).reply in ("no", "correction")


@pytest.mark.parametrize(
    ("text", "reply"),
    [
        ("never mind he has a gun now", None),
        ("nvm the ambulance he stopped breathing send everyone", None),
        ("forget it hes breaking the door down", None),
        ("ya no importa, tiene una pistola", None),
        ("nvm dont send police", "withdrawal"),
        ("never mind he doesnt have a gun", "withdrawal"),
    ],
)
def test_an_escalation_is_no_withdrawal(text, reply):
    assert read(text).reply == reply


@pytest.mark.parametrize(
    "text",
    ["pls no reply", "he has a knife 1801 L St pls no reply he will see it", "send police 915 I st no reply"],
)
def test_a_request_for_no_reply_needs_no_punctuation(text):
    assert "no_text" in read(text).marks


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("locked myself in the bathroom hes looking for me", "927P"),
        ("im behind the counter he hasnt seen me", "927P"),
        ("cut my hand with a knife cooking wont stop bleeding", "945"),
        ("pitbull is mauling my neighbor", "945"),
        ("my stepdad touches me at night", "927P"),
    ],
)
def test_the_first_code_fits(text, code):
    assert read(text).suggested_codes[0] == code
