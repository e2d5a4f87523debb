"""Removes names of people and places, which are not evidence of the text's language."""

import re
from collections.abc import Collection, Container

from gateway.util.word_frequency import fold

_MAX_NAME_WORDS = 4  # words
_CAPITALIZED = re.compile(r"(?<=[^\W\d_] )[A-Z][^\W\dA-Z_]+")
_WAY = "calle|avenida|camino|paseo|via|plaza|rancho|villa|vista|paso|rio|arroyo|loma|sierra|valle|monte"
_OF = "del|de las?|de los"
# English speakers across the Southwest live on streets like these.
_SPANISH_PLACE = re.compile(
    rf"\b(?:(?:el |la )?(?:{_WAY})(?: (?:{_OF}|de) \w+| real| verde| linda| grande)?|(?:{_OF}) (?:{_WAY})"
    r"|(?:san|santa) \w+"
    r"|(?:el|la|los|las) (?:centro|dorado|cajon|angeles|vegas|palmas|robles|brea|jolla|gatos))\b"
)


def without_names(text: str, *, keep: Collection[Container[str]]) -> str:
    """A name is a capitalized word inside a sentence, or a text of only a few capitalized words."""
    if not text.istitle():
        text = _CAPITALIZED.sub(" ", text)
    elif 2 <= len(words := text.split()) <= _MAX_NAME_WORDS:
        text = " ".join(word for word in words if any(fold(word).strip("!.,") in each for each in keep))
    return _SPANISH_PLACE.sub(" ", fold(text))
