"""Normalizes typed words and looks up how common they are."""

import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache

import wordfreq

_APOSTROPHES = "’‘`´"


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letter = chr(code)
        base = unicodedata.normalize("NFKD", letter)[0].lower()
        if letter.isdecimal():
            base = str(unicodedata.decimal(letter))
        elif "\N{FRACTION SLASH}" in unicodedata.normalize("NFKD", letter):
            base = letter  # 14½ is not 141
        folded = base if base.isascii() else letter.lower()
        self[code] = folded[0]
        return self[code]


_FOLDING = _Folding({ord("đ"): "d", ord("Đ"): "d"} | dict.fromkeys(map(ord, _APOSTROPHES), "'"))


def fold(text: str) -> str:
    """Lowercases, removes Latin accents and converts digits to ASCII. Character offsets do not change."""
    return text.lower() if text.isascii() else text.translate(_FOLDING)


@cache
def frequencies(language: str) -> Mapping[str, float]:
    """Zipf frequencies by folded word: 7 is "the", 5 an everyday word, 3 once in a million."""
    bands = wordfreq.read_cBpack(wordfreq.available_languages("small")[language])
    zipfs: dict[str, float] = {}
    # Rarest first, so that when two words fold to the same key, the more common one wins.
    for index, words in reversed(list(enumerate(bands))):
        zipfs |= dict.fromkeys(fold(" ".join(words)).replace("'", "").split(), 9 - index / 100)
    return zipfs


@lru_cache(maxsize=16_384)
def commonness(word: str) -> float:
    """A folded word's Zipf frequency in English or Spanish, whichever is higher; 0 if it is in neither."""
    return max(frequencies("en").get(word, 0), frequencies("es").get(word, 0))
