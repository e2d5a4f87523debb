import pytest

from gateway.profile.load import load_profile
from gateway.reading.reader import reader_for
from tests.support.call import shipped


def cues_in(text, profile=None):
    return reader_for(profile or shipped("sacramento")).cues.find(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("dont call he'll hear", {"silent", "no_call"}),
        ("hidding in the closet", {"silent"}),
        ("no llamen", {"no_call"}),
        ("I am Deaf", {"deaf"}),
        ("he has a knfie", {"weapon"}),
        ("trae un cuchiyo", {"weapon"}),
        ("FIREEEE", {"fire"}),
        ("theres a fire you need to come", {"fire"}),
        ("no not breathing", {"medical"}),
        ("no, a gun", {"weapon"}),
        ("no he has a gun", {"weapon"}),
        ("no gun but a knife", {"weapon"}),
        ("i dont know if he has a gun", {"weapon"}),
        ("hay una bomba", {"bomb"}),
        ("i want to die", {"self_harm"}),
        ("nhà bị cháy", {"fire"}),
        ("у нас пожар!", {"fire"}),
        ("im hiding in the bushes", {"silent"}),
        ("dont call it will ring", {"no_call"}),
        ("oh no gunshots", {"weapon"}),
        ("dont shoot me", {"weapon", "violence"}),
        ("still no ambulance", {"medical"}),
        ("i dont think hes breathing", {"medical"}),
        ("the roof collapsed on my husband", {"medical"}),
        ("he has a 🔫", {"weapon"}),
        ("my ex wont stop texting me", set()),
        ("gunshots, were in the back of the shoe store", {"weapon", "silent"}),
        ("were in the back of the shoe store", set()),
        ("im shot in the back", {"weapon", "violence", "medical"}),
        ("im a deaf woman", {"deaf"}),
        ("my wife and i are deaf", {"deaf"}),
        ("my deaf neighbor wants an officer", set()),
        ("my mom is deaf so knock hard", set()),
        ("the puppy is hiding", set()),
        ("no gun", set()),
        ("i didnt see a gun or knife", set()),
        ("nobody is hurt", set()),
        ("no tiene arma", set()),
        ("i dont want to die", set()),
        ("im fine", set()),
        ("he parked by the fire hydrant", set()),
    ],
)
def test_the_cues_in_a_text(text, names):
    assert {cue.name for cue in cues_in(text)} == names


@pytest.mark.parametrize(
    ("text", "words"), [("😱 él tiene una Pistola", "Pistola"), ("Пожар, у нас", "Пожар")]
)
def test_a_cue_marks_the_callers_own_words(text, words):
    assert [text[slice(*cue.span)] for cue in cues_in(text)] == [words]


def test_an_agency_adds_phrases_and_keeps_the_standard_ones():
    profile = load_profile(
        "sacramento", overrides={"cues": {"weapon": {"phrases": {"local": ["a|the blicky"]}}}}
    )

    assert [cue.name for cue in cues_in("he got a blicky and a knife", profile)] == ["weapon", "weapon"]
