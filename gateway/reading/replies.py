"""Reads what a caller's text means as an answer: yes, no, a correction, and which details it gives."""

import re
from collections.abc import Iterator
from typing import Literal

from gateway.profile.model import Profile
from gateway.reading.phrases import PhraseMatcher, is_latin_phrase, uncanceled
from gateway.reading.script_phrases import ScriptMatcher
from gateway.reading.tokenizer import latin_words
from gateway.util.model import Model
from gateway.util.word_frequency import frequencies

Intent = Literal["yes", "no", "unsure", "correction", "withdrawal", "moving"]

_EVERYDAY_ZIPF = 3.9  # so that "good" is not read as a stretched "god"
_STRETCHED = re.compile(r"([a-z])\1+")
# A house number. 911 is the number that they texted, and a shorter one is more often an apartment or an age.
_HOUSE_NUMBER = re.compile(r"(?<![\d#:-])(?!911(?!\d))\d{3,5}(?![\d:-])")


class Answer(Model):
    intent: Intent | None = None
    details: tuple[str, ...] = ()  # names from the profile's `details`
    over: bool = False  # the caller says that the emergency is in the past
    wrong_place: bool = False  # the caller says that the address is wrong, whatever they were asked


class ReplyReader:
    def __init__(self, profile: Profile) -> None:
        self._details = list(profile.details)
        self._latin: PhraseMatcher[tuple[str, bool]] = PhraseMatcher(profile.word_groups)
        self._other_scripts: ScriptMatcher[tuple[str, bool]] = ScriptMatcher()
        named = [
            *profile.replies.items(),
            *((f"detail {name}", each) for name, each in profile.details.items()),
        ]
        for name, phrases in named:
            for phrase, cancels in phrases.all_phrases():
                (self._latin if is_latin_phrase(phrase) else self._other_scripts).add(phrase, (name, cancels))

    def read(self, text: str) -> Answer:
        found = set(self._names_in(text))
        return Answer(
            intent=_intent(found, has_number=_HOUSE_NUMBER.search(text) is not None),
            details=tuple(name for name in self._details if f"detail {name}" in found),
            over="over" in found and "ongoing" not in found,
            wrong_place="wrong_place" in found,
        )

    def _names_in(self, text: str) -> Iterator[str]:
        words = [word._replace(plain=self._unstretched(word.plain)) for word in latin_words(text)]
        yield from (name for *_, name in uncanceled(self._latin.find(words)))
        if not text.isascii():
            yield from (name for *_, name in uncanceled(self._other_scripts.find(text)))

    def _unstretched(self, word: str) -> str:
        """Reads "nooo" as "no", and any number as 0, which is how a phrase asks for one."""
        if word in self._latin.vocabulary:
            return word
        if word[0].isdecimal():
            return "0"
        short = _STRETCHED.sub(r"\1", word)
        is_stretched = short in self._latin.vocabulary and frequencies("en").get(word, 0) < _EVERYDAY_ZIPF
        return short if is_stretched else word


def _intent(found: set[str], *, has_number: bool) -> Intent | None:
    """A denial outranks a yes, because mistaking a no for a yes sends help to the wrong place."""
    names_a_place = has_number or "place" in found
    found = found | {"no"} if "wrong_place" in found else found
    if "withdrawal" in found:
        return "withdrawal"
    if "moving" in found:
        return "moving"
    if names_a_place and found & {"no", "correcting"} and "unsure" not in found:
        return "correction"
    if "unsure" in found:
        return "unsure"
    if "no" in found:
        return "no"
    return "yes" if "yes" in found else None
