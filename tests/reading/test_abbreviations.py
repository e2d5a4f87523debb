import pytest

from gateway.profile.load import load_profile
from gateway.reading.reader import reader_for
from gateway.views.reading import draft
from tests.support.call import shipped


def found(text, profile=None):
    finder = reader_for(profile or shipped("sacramento")).abbreviations
    return [(each.text, each.kind) for each in finder.find(text)]


def test_texting_tty_and_emoji_are_told_apart():
    assert found("idk where he is 🔫 GA") == [("idk", "texting"), ("🔫", "emoji"), ("GA", "tty")]


@pytest.mark.parametrize(
    "text",
    [
        "Are you on U St?",
        "We have 1500 R Street, Apt B.",
        "Is that 16th and Q?",
        "im at 21st n u",
        "1200 block of K",
        "Dr Patel says start CPR. Do you have ID? OK.",
        "The plate is 7LOL123 or BRB 1234",
        "Is his name Ty? Is Bae with John C Smith?",
        "Ty is outside",
        "mi hijo y su amigo u otro estan aqui",
        "He made a U-turn toward Atlanta, GA",
        "Reply Y or N",
        "Is it a BB gun? Meet the RN at the ATM by H&R Block, between Q and R Streets.",
        "see https://example.com/u/idk",
    ],
)
def test_no_false_alarm(text):
    assert found(text) == []


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("R u safe? Pls stay inside 👍", "Are you safe? Please stay inside"),
        ("Where R U", "Where are you"),
        ("Go w/her b4 dark GA", "Go with her before dark GA"),
    ],
)
def test_a_draft_is_mended(typed, plain):
    assert draft(typed, shipped("sacramento")).plain == plain


def test_an_agency_adds_and_removes_entries():
    profile = load_profile(
        "sacramento", overrides={"abbreviations": {"texting": {"SPD": "the police", "eta": ""}}}
    )

    assert found("spd eta pls", profile) == [("spd", "texting"), ("pls", "texting")]
    assert len(profile.abbreviations.texting) > 300
