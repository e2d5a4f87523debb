"""Finds words that signal danger, tolerating typos and skipping negated phrases."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import emoji
from rapidfuzz import process
from rapidfuzz.distance import OSA

from gateway.profile.model import Profile
from gateway.reading.phrases import PhraseMatcher
from gateway.reading.tokenizer import Word, is_latin, latin_words
from gateway.util.model import Model
from gateway.util.word_frequency import commonness, fold

# Spellings that sound alike, mainly in Spanish, and repeated letters.
_SOUND_ALIKE = [
    (re.compile(spelling), sound)
    for spelling, sound in {
        "ll(?=[aeiou])": "y",
        "v": "b",
        "qu": "k",
        "z|c(?=[ei])": "s",
        r"(.)\1+": r"\1",
    }.items()
]
_RARE_ZIPF = 3.6  # Zipf
_MAX_WORD_CHARS = 24
_NEGATION_REACH = 5  # words


class FoundCue(Model):
    name: str
    span: tuple[int, int]


class CueFinder:
    def __init__(self, profile: Profile) -> None:
        # Each phrase maps to its cue's name and whether the phrase cancels that cue.
        self._matcher: PhraseMatcher[tuple[str, bool]] = PhraseMatcher(profile.word_groups)
        self._other_scripts: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)  # by first letter
        for name, cue in profile.cues.items():
            for phrase in cue.unless:
                self._matcher.add(phrase, (name, True))
            for phrase in (phrase for phrases in cue.phrases.values() for phrase in phrases):
                if is_latin(phrase) and latin_words(phrase):
                    self._matcher.add(phrase, (name, False))
                elif (spaced := _spaced(phrase)).strip():
                    self._other_scripts[spaced.strip()[0]].append((spaced, name))
        self._negations = self._matcher.words_of("<negation>")
        self._exclaimed = self._matcher.words_of("<exclaimed>")
        self._denied_across = self._matcher.words_of("<denied_across>")
        self._spellings = sorted(self._matcher.vocabulary, key=lambda word: (-commonness(word), word))
        self._by_sound = {_sound(word): word for word in reversed(self._spellings)}
        self._respelled = lru_cache(maxsize=4096)(self._respell)

    def find(self, text: str) -> list[FoundCue]:
        found = [*self._in_latin(text), *(() if text.isascii() else self._in_other_scripts(text))]
        return sorted(set(found), key=lambda cue: (cue.span, cue.name))

    def _in_latin(self, text: str) -> Iterator[FoundCue]:
        words = latin_words(text)
        for at, word in enumerate(words):
            if (meant := self._respelled(word.plain[:_MAX_WORD_CHARS])) != word.plain:
                words[at] = word._replace(plain=meant)
        matches = list(self._matcher.find(words))
        cancelled = {
            (name, at) for start, end, (name, cancels) in matches if cancels for at in range(start, end)
        }
        negated: set[int] = set()
        for start, end, (name, _) in matches:
            if any((name, at) in cancelled for at in range(start, end)):
                continue
            if self._is_negated(words, start, end, negated):
                negated.update(range(start, end))
            else:
                yield FoundCue(name=name, span=(words[start].start, words[end - 1].end))

    def _is_negated(self, words: Sequence[Word], start: int, end: int, negated: set[int]) -> bool:
        """Whether the match is negated.

        "No gun or knife" negates both. "No a gun", "oh no fire" and "dont shoot" negate nothing.
        """
        # In "no not breathing" the first word is an answer, not a second negation.
        if any(word.plain in self._negations or word.plain.startswith("can") for word in words[start:end]):
            return False
        for at in range(start - 1, max(start - 1 - _NEGATION_REACH, -1), -1):
            word = words[at].plain
            if words[at + 1].after_a_break:
                return False
            if word in self._negations:
                answers = word == "no" and words[at + 1].plain in ("a", "an", "the", "un", "una")
                pleads = word == "dont" and at == start - 1
                return not (answers or pleads or (at > 0 and words[at - 1].plain in self._exclaimed))
            if word not in self._denied_across and at not in negated:
                return False
        return False

    def _respell(self, word: str) -> str:
        """Corrects a typo, but leaves real words alone: "fine" never becomes "fire"."""
        if word in self._matcher.vocabulary or not word.isalpha() or commonness(word) > _RARE_ZIPF:
            return word
        if len(word) > 2 and (alike := self._by_sound.get(_sound(word))):
            return alike
        if len(word) < 4 or commonness(word):
            return word
        near = process.extract(
            word, self._spellings, scorer=OSA.distance, score_cutoff=1 if len(word) < 10 else 2
        )
        return next(
            (each for each, _, _ in near if len(each) >= 4 and (each[0] == word[0] or each[1:] == word)), word
        )

    def _in_other_scripts(self, text: str) -> Iterator[FoundCue]:
        """Matches substrings, since these languages inflect words or omit spaces. Negation is ignored."""
        padded = f" {_spaced(text)} "
        for phrase, name in (each for letter in set(padded) for each in self._other_scripts.get(letter, ())):
            if (at := padded.find(phrase)) >= 0:
                start = at - 1 + phrase.startswith(" ")
                yield FoundCue(name=name, span=(start, start + len(phrase.strip())))


def _sound(word: str) -> str:
    for spelling, sound in _SOUND_ALIKE:
        word = spelling.sub(sound, word)
    return word


def _spaced(text: str) -> str:
    return "".join(
        letter if unicodedata.category(letter)[0] in "LMN" or emoji.is_emoji(letter) else " "
        for letter in fold(text)
    )
