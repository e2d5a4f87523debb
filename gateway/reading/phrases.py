"""Matches the pattern syntax in which cue phrases are written. config/cues.toml describes it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from gateway.reading.tokenizer import Word, latin_words

T = TypeVar("T")

_GAP = "..."
_MAX_GAP_WORDS = 3


class _Step(NamedTuple):
    words: frozenset[str] | None  # None is any word
    optional: bool


class PhraseMatcher(Generic[T]):
    def __init__(self, groups: Mapping[str, str]) -> None:
        self._groups = groups
        self._by_first_word: defaultdict[str, list[tuple[list[_Step], frozenset[str] | None, T]]] = (
            defaultdict(list)
        )
        self.vocabulary: set[str] = set()

    def add(self, phrase: str, meaning: T) -> None:
        steps = [step for part in phrase.replace("-", " ").split() for step in self._steps(part)]
        self.vocabulary.update(*(step.words or () for step in steps))
        # Phrases are indexed by first word. If that word is optional, the phrase is also indexed by the next.
        for at, step in enumerate(steps):
            entry = steps[at + 1 :], _first_words(steps[at + 1 :]), meaning
            for word in step.words or ():
                self._by_first_word[word].append(entry)
            if not step.optional:
                break

    def find(self, words: Sequence[Word]) -> Iterator[tuple[int, int, T]]:
        """Yields each match's first word index, the index after its last word, and its meaning."""
        for start, word in enumerate(words):
            following = words[start + 1].plain if start + 1 < len(words) else ""
            for rest, seconds, meaning in self._by_first_word.get(word.plain, ()):
                if seconds is not None and following not in seconds:
                    continue
                if (end := _match_end(rest, words, start + 1)) is not None:
                    yield start, end, meaning

    def words_of(self, choice: str) -> frozenset[str]:
        for name, group in self._groups.items():
            choice = choice.replace(f"<{name}>", group)
        return frozenset(word.plain for word in latin_words(choice))

    def _steps(self, part: str) -> list[_Step]:
        if part == _GAP:
            return [_Step(None, optional=True)] * _MAX_GAP_WORDS
        return [_Step(self.words_of(part), optional=part.endswith("?"))]


def _first_words(steps: Sequence[_Step]) -> frozenset[str] | None:
    """The words that can start a match of these steps, for quick rejection. None means any word."""
    if not steps or steps[0].words is None:
        return None
    if not steps[0].optional:
        return steps[0].words
    later = _first_words(steps[1:])
    return None if later is None else steps[0].words | later


def _match_end(steps: Sequence[_Step], words: Sequence[Word], at: int) -> int | None:
    if not steps:
        return at
    step = steps[0]
    fits = (
        at < len(words)
        and not words[at].after_a_break
        and (step.words is None or words[at].plain in step.words)
    )
    if fits and (end := _match_end(steps[1:], words, at + 1)) is not None:
        return end
    return _match_end(steps[1:], words, at) if step.optional else None
