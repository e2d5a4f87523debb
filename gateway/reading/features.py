"""Turns a text into the features that the statistical reader weighs.

Letter sequences work in every script, survive typos and need no word segmenter. They are hashed, so the
model stores no vocabulary.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from zlib import crc32

from gateway.reading.tokenizer import without_links
from gateway.util.word_frequency import fold

SIZE = 2**17

_DROPPED = dict.fromkeys([ord("'"), *range(0x300, 0x370), *range(0x64B, 0x660), 0x200C])  # optional marks
_DIGITS = re.compile(r"\d+")
_STRETCHED = re.compile(r"(.)\1{2,}")
# In Chinese and Korean, one character says as much as a short word.
_DENSE = re.compile(r"[\u3400-\u9fff\uac00-\ud7af]")
_LENGTHS, _DENSE_LENGTHS = (3, 4, 5), (1, 2, 3)


def features(text: str) -> set[int]:
    words = words_in(text)
    pairs = {_hashed(f"{first}+{second}") for first, second in pairwise(["^", *words, "$"])}
    return pairs.union(*map(_word_features, words))


def features_in_context(text: str, context: str) -> set[int]:
    """Adds each word as it is used in one context, where it may mean something else."""
    return features(text) | {_hashed(f"{context}:{word}") for word in words_in(text)}


def _hashed(piece: str) -> int:
    return crc32(piece.encode()) % SIZE


def words_in(text: str) -> list[str]:
    plain = _STRETCHED.sub(r"\1", _DIGITS.sub("0", fold(without_links(text)).translate(_DROPPED)))
    return "".join(map(_spaced, plain)).split()


@lru_cache(maxsize=4096)
def _spaced(letter: str) -> str:
    category = unicodedata.category(letter)
    return letter if category[0] in "LMN" else f" {letter} " if category == "So" else " "


@lru_cache(maxsize=4096)
def _word_features(word: str) -> tuple[int, ...]:
    padded, lengths = f" {word} ", _DENSE_LENGTHS if _DENSE.search(word) else _LENGTHS
    pieces = (padded[at : at + length] for length in lengths for at in range(len(padded) - length + 1))
    return tuple(map(_hashed, (f"={word}", *pieces)))
