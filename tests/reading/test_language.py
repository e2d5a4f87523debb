import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.location.map_index import MapIndex
from gateway.views.reading import reading
from tests.support.call import shipped


def read(text):
    return reading(text, shipped("sacramento"), MapIndex({}))


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("help", "en"),
        ("crash at 1500 Del Paso Blvd, Maria Gonzalez is hurt", "en"),
        ("ayuda", "es"),
        ("mi mama no respira vengan rapido", "es"),
        ("giup toi voi nha toi bi chay", "vi"),
        ("救命", "zh"),
        ("помогите пожалуйста", "ru"),
        ("допоможіть будь ласка", "uk"),
        ("tulong po may sunog", "tl"),
        ("pab kuv thiab", "hmn"),
        ("ਮਦਦ ਕਰੋ", "pa"),
        ("मदद करो", "hi"),
        ("کمک کنید", "fa"),
        ("ساعدوني", "ar"),
        ("도와주세요", "ko"),
        ("911", None),
        ("Jose Garcia Hernandez", None),
        ("میرے گھر میں چور ہے مدد کریں", None),
        ("😱", None),
        ("1500 El Camino Ave", None),
        ("aidez-moi, il y a un homme dans ma maison", None),
        ("助けてください", None),
    ],
)
def test_the_language_of_a_short_text(text, language):
    assert read(text).language == language


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.text(max_size=40)
    | st.lists(st.sampled_from(["u", "İ", "ﬁre", "no", "gun", "👨‍👩‍👧", "\u0301", "я"])).map(" ".join)
)
def test_any_text_reads_the_same_twice_and_its_abbreviations_quote_it(text):
    first = read(text)

    assert first == read(text)
    assert all(each.text == text[slice(*each.span)] for each in first.abbreviations)
