"""Word-by-word English for a text that has no translation."""

import re
import unicodedata
from collections.abc import Mapping

from gateway.util.word_frequency import fold

# These scripts omit spaces or attach endings to words, so a match need not be a whole word.
_UNSPACED = re.compile(r"[\u3400-\u9fff\uac00-\ud7af]")
_PUNCTUATION = re.compile(r"[\s.,;:!?¿¡\"()،؟।]+")


def known_words(text: str, glossary: Mapping[str, str]) -> list[str]:
    """The English for each entry in the text, in the text's order. The longest entry wins."""
    remaining, found = f" {_PUNCTUATION.sub(' ', fold(text))} ", []
    for entry in sorted(glossary, key=len, reverse=True):
        words = fold(entry)
        if (at := remaining.find(words if _UNSPACED.search(entry) else f" {words} ")) >= 0:
            found.append((at, glossary[entry]))
            remaining = remaining[:at] + remaining[at:].replace(words, " " * len(words), 1)
    return list(dict.fromkeys(english for _, english in sorted(found)))


def has_other_script(text: str) -> bool:
    """Whether the text has letters outside the Latin alphabet."""
    letters = filter(str.isalpha, unicodedata.normalize("NFKD", text))
    return any("LATIN" not in unicodedata.name(each, "") for each in letters)
