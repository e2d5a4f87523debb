"""Recognizes Hmong, which has no published word frequencies, by the tone letters that end its syllables."""

import re

_SYLLABLE = re.compile(
    r"(?:n?(?:ts|tx|pl|[cdkpqrt])h?|h?(?:ml|ny|[lmn])|xy|dl|[fhsvxyz])?"
    r"(?:aa|ai|au|aw|ee|ia|oo|ua|[aeiouw])([bjvsgmd]?)"
)
_EVERYDAY_WORDS = """
    kuv koj nws peb nej lawv wb tus lub cov ib ob yog tsis muaj thiab los mus tuaj ntawm hauv rau ua tau
    yuav lawm no ntawd li hais nyob tsev neeg pab thov sai heev xav paub pom noj txiv niam nyuam tub ceev
    xwm mob tab tom kom txhob dab tsi qhov twg zoo siab hnub nyiaj tseem twb tias nrog thaum tej zog xwb hu
    raug
"""
_EVERYDAY = frozenset(_EVERYDAY_WORDS.split())


def zipf(word: str) -> float | None:
    """An estimated Zipf frequency, comparable to those in the other languages' word lists."""
    if word in _EVERYDAY:
        return 6.5
    syllable = _SYLLABLE.fullmatch(word)
    if syllable is None or len(word) < 2:
        return None
    return 5 if syllable[1] and syllable[1] in "bjv" else 4
