import pytest

from gateway.profile.load import shipped_profiles
from gateway.reading.sms_length import length_of, plain_punctuation
from gateway.views.reading import draft
from tests.support.call import shipped


@pytest.mark.parametrize(
    ("text", "encoding", "segments", "room"),
    [
        ("a" * 160, "GSM-7", 1, 0),
        ("a" * 161, "GSM-7", 2, 145),
        ("€" * 80, "GSM-7", 1, 0),
        ("a" * 152 + "€" + "a" * 152, "GSM-7", 3, 152),
        ("á" * 70, "UCS-2", 1, 0),
        ("😱" * 36, "UCS-2", 2, 61),
    ],
)
def test_the_length_of_a_text(text, encoding, segments, room):
    assert tuple(dict(length_of(text)).values()) == (encoding, segments, room)


def test_curly_quotes_become_plain_but_not_in_other_scripts():
    assert plain_punctuation("Don’t open — say “no”…") == 'Don\'t open - say "no"...'
    assert plain_punctuation("他说“不”……") == "他说“不”……"


@pytest.mark.parametrize("name", shipped_profiles())
def test_every_english_message_fits_one_segment_and_is_in_plain_language(name):
    profile = shipped(name)
    longest = max((agency.name for agency in profile.agencies.values()), key=len)
    values = {
        "agency": profile.agencies[profile.agency].name,
        "other_agency": longest,
        "other_phone": "916-555-0111",
        "address": "4315 Martin Luther King Blvd, Apt 210",
    }
    for wording in profile.wordings.values():
        checked = draft(wording.text.format_map(values), profile)
        assert (checked.encoding, checked.segments, checked.abbreviations) == ("GSM-7", 1, []), wording.label


@pytest.mark.parametrize("name", shipped_profiles())
def test_every_message_has_a_translation_in_every_language(name):
    profile = shipped(name)
    english = {text for each in profile.wordings.values() for text in (each.text, each.otherwise) if text}

    for code, language in profile.languages.items():
        assert code == "en" or english <= language.messages.keys()
