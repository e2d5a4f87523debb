"""Words as people type them, and how common each is."""

import unicodedata
from collections.abc import Mapping
from functools import cache

import wordfreq

_APOSTROPHES = "’‘`´"


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letter = chr(code)
        base = unicodedata.normalize("NFKD", letter)[0].lower()
        if letter.isdecimal():
            base = str(unicodedata.decimal(letter))
        folded = base if base.isascii() else letter.lower()
        self[code] = folded[0]
        return self[code]


_FOLDING = _Folding({ord("đ"): "d", ord("Đ"): "d"} | dict.fromkeys(map(ord, _APOSTROPHES), "'"))


def fold(text: str) -> str:
    """In lower case, with Latin letters unaccented and digits in ASCII. Every character keeps its place."""
    return text.lower() if text.isascii() else text.translate(_FOLDING)


@cache
def frequencies(language: str) -> Mapping[str, float]:
    """Zipf frequencies by folded word: 7 is "the", 5 an everyday word, 3 once in a million."""
    bands = wordfreq.read_cBpack(wordfreq.available_languages("small")[language])
    zipfs: dict[str, float] = {}
    # The rarest first, so that of two words that fold alike the commoner counts.
    for index, words in reversed(list(enumerate(bands))):
        zipfs |= dict.fromkeys(fold(" ".join(words)).replace("'", "").split(), 9 - index / 100)
    return zipfs


def commonness(word: str) -> float:
    """Of a folded word, in English or Spanish, whichever uses it more; 0 if neither does."""
    return max(frequencies("en").get(word, 0), frequencies("es").get(word, 0))
