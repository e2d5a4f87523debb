"""Matches phrases in Latin letters, word by word. config/cues.toml describes the syntax."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from gateway.reading.tokenizer import Word, is_latin, latin_words

T = TypeVar("T")

_GAP = "..."
_MAX_GAP_WORDS = 3
_STARTS, _ENDS = "^", "$"  # of a clause


class _Step(NamedTuple):
    words: frozenset[str] | None  # None is any word
    optional: bool


class _Phrase(NamedTuple):
    rest: list[_Step]  # after the first word
    starts_clause: bool
    ends_clause: bool


class PhraseMatcher(Generic[T]):
    def __init__(self, groups: Mapping[str, str]) -> None:
        self._groups = groups
        # By first word, and then by second word. None stands for any second word.
        self._index: dict[str, dict[str | None, list[tuple[_Phrase, T]]]] = {}
        self._choices: dict[str, frozenset[str]] = {}
        self.vocabulary: set[str] = set()

    def add(self, phrase: str, meaning: T) -> None:
        parts = phrase.strip(f"{_STARTS}{_ENDS} ").replace("-", " ").split()
        steps = [step for part in parts for step in self._steps(part)]
        anchors = phrase.startswith(_STARTS), phrase.endswith(_ENDS)
        self.vocabulary.update(*(step.words or () for step in steps))
        # Phrases are indexed by first word. If that word is optional, the phrase is also indexed by the next.
        for at, step in enumerate(steps):
            entry, seconds = (_Phrase(steps[at + 1 :], *anchors), meaning), _first_words(steps[at + 1 :])
            for first, second in product(step.words or (), seconds or [None]):
                self._index.setdefault(first, {}).setdefault(second, []).append(entry)
            if not step.optional:
                break

    def find(self, words: Sequence[Word]) -> Iterator[tuple[int, int, T]]:
        """Yields each match's first word index, the index after its last word, and its meaning."""
        for start, word in enumerate(words):
            if (by_second := self._index.get(word.plain)) is None:
                continue
            following = words[start + 1].plain if start + 1 < len(words) else ""
            for phrase, meaning in (*by_second.get(following, ()), *by_second.get(None, ())):
                if phrase.starts_clause and not _is_clause_boundary(words, start):
                    continue
                if (end := _match_end(phrase.rest, words, start + 1, phrase.ends_clause)) is not None:
                    yield start, end, meaning

    def words_of(self, choice: str) -> frozenset[str]:
        if choice not in self._choices:
            spelled = choice
            for name, group in self._groups.items():
                spelled = spelled.replace(f"<{name}>", group)
            self._choices[choice] = frozenset(word.plain for word in latin_words(spelled))
        return self._choices[choice]

    def _steps(self, part: str) -> list[_Step]:
        if part == _GAP:
            return [_Step(None, optional=True)] * _MAX_GAP_WORDS
        return [_Step(self.words_of(part), optional=part.endswith("?"))]


def is_latin_phrase(phrase: str) -> bool:
    return is_latin(phrase) and bool(latin_words(phrase))


def uncanceled(matches: Iterable[tuple[int, int, tuple[str, bool]]]) -> list[tuple[int, int, str]]:
    """Each meaning is a name, and whether the match cancels any match of that name that it overlaps."""
    found = list(matches)
    if not any(cancels for *_, (_, cancels) in found):
        return [(start, end, name) for start, end, (name, _) in found]
    canceled = {(name, at) for start, end, (name, cancels) in found if cancels for at in range(start, end)}
    return [
        (start, end, name)
        for start, end, (name, _) in found
        if not any((name, at) in canceled for at in range(start, end))
    ]


def _first_words(steps: Sequence[_Step]) -> frozenset[str] | None:
    """The words that can start a match of these steps, for quick rejection. None means any word."""
    if not steps or steps[0].words is None:
        return None
    if not steps[0].optional:
        return steps[0].words
    later = _first_words(steps[1:])
    return None if later is None else steps[0].words | later


def _is_clause_boundary(words: Sequence[Word], at: int) -> bool:
    return at in (0, len(words)) or words[at].after_a_break


def _match_end(steps: Sequence[_Step], words: Sequence[Word], at: int, ends_clause: bool) -> int | None:
    if not steps:
        return at if not ends_clause or _is_clause_boundary(words, at) else None
    step = steps[0]
    fits = (
        at < len(words)
        and not words[at].after_a_break
        and (step.words is None or words[at].plain in step.words)
    )
    if fits and (end := _match_end(steps[1:], words, at + 1, ends_clause)) is not None:
        return end
    return _match_end(steps[1:], words, at, ends_clause) if step.optional else None
