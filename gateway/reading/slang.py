"""Abbreviations and emoji in a dispatcher's message."""

import re
from collections.abc import Mapping

_WORD = re.compile(r"[^\W\d_]+")
_EMOJI = re.compile("[\U0001f300-\U0001faff\u2600-\u27bf]")


def find_slang(text: str, slang: Mapping[str, str]) -> dict[str, str]:
    """Each offending word or emoji, with its plain wording; an emoji has none."""
    words = {word: slang[word.lower()] for word in _WORD.findall(text) if word.lower() in slang}
    return words | dict.fromkeys(_EMOJI.findall(text), "")
