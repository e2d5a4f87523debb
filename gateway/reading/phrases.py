"""Matches phrases in Latin letters, word by word. config/cues.toml describes the syntax.

The phrases form a trie, so that those which begin alike are followed together.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from gateway.reading.tokenizer import Word, is_latin, plain_words

T = TypeVar("T")

_GAP = "..."
_MAX_GAP_WORDS = 3
_STARTS, _ENDS = "^", "$"  # of a clause


class _Step(NamedTuple):
    words: frozenset[str] | None  # None is any word
    optional: bool


class _Ending(NamedTuple, Generic[T]):
    phrase: str
    meaning: T
    ends_clause: bool


class _Node(Generic[T]):
    """The cached properties are worked out on the first visit, which most nodes never get."""

    def __init__(self) -> None:
        self.children: dict[_Step, _Node[T]] = {}
        self.own_endings: list[_Ending[T]] = []

    @cached_property
    def moves(self) -> tuple[dict[str, list["_Node[T]"]], list["_Node[T]"]]:
        """The nodes that each word leads to, and those that any word leads to."""
        by_word: dict[str, list[_Node[T]]] = {}
        edges = [edge for node in self._with_skips() for edge in node.children.items()]
        for step, child in edges:
            for word in step.words or ():
                by_word.setdefault(word, []).append(child)
        return by_word, [child for step, child in edges if step.words is None]

    @cached_property
    def endings(self) -> list[_Ending[T]]:
        return [ending for node in self._with_skips() for ending in node.own_endings]

    def _with_skips(self) -> Iterator["_Node[T]"]:
        yield self
        for step, child in self.children.items():
            if step.optional:
                yield from child._with_skips()


class PhraseMatcher(Generic[T]):
    """Add every phrase before the first search."""

    def __init__(self, groups: Mapping[str, str]) -> None:
        self._groups = groups
        self._anywhere: _Node[T] = _Node()
        self._at_clause_start: _Node[T] = _Node()
        self._choices: dict[str, frozenset[str]] = {}
        self.vocabulary: set[str] = set()

    def add(self, phrase: str, meaning: T) -> None:
        node = self._at_clause_start if phrase.startswith(_STARTS) else self._anywhere
        for part in phrase.strip(f"{_STARTS}{_ENDS} ").replace("-", " ").split():
            for step in self._steps(part):
                if step not in node.children:
                    node.children[step] = _Node()
                    self.vocabulary.update(step.words or ())
                node = node.children[step]
        node.own_endings.append(_Ending(phrase, meaning, phrase.endswith(_ENDS)))

    def find(self, words: Sequence[Word]) -> Iterator[tuple[int, int, T]]:
        """Yields each match's first word index, the index after its last word, and its meaning."""
        anywhere, at_clause_start = self._anywhere.moves[0], self._at_clause_start.moves[0]
        for start, word in enumerate(words):
            nodes = anywhere.get(word.plain, [])
            if _is_clause_boundary(words, start):
                nodes = nodes + at_clause_start.get(word.plain, [])
            if nodes:
                yield from (
                    (start, end, each.meaning) for each, end in _longest(nodes, words, start + 1).items()
                )

    def words_of(self, choice: str) -> frozenset[str]:
        if choice not in self._choices:
            spelled = choice
            for name, group in self._groups.items() if "<" in choice else ():
                spelled = spelled.replace(f"<{name}>", group)
            self._choices[choice] = frozenset(plain_words(spelled))
        return self._choices[choice]

    def _steps(self, part: str) -> list[_Step]:
        if part == _GAP:
            return [_Step(None, optional=True)] * _MAX_GAP_WORDS
        return [_Step(self.words_of(part), optional=part.endswith("?"))]


def is_latin_phrase(phrase: str) -> bool:
    return is_latin(phrase) and bool(plain_words(phrase))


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


def _is_clause_boundary(words: Sequence[Word], at: int) -> bool:
    return at in (0, len(words)) or words[at].after_a_break


def _longest(nodes: Iterable[_Node[T]], words: Sequence[Word], at: int) -> dict[_Ending[T], int]:
    """Follows the trie on from `nodes`, and returns where each phrase's longest match ends."""
    ends: dict[_Ending[T], int] = {}
    while nodes:
        is_last = _is_clause_boundary(words, at)
        following: list[_Node[T]] = []
        for node in nodes:
            for ending in node.endings:
                if is_last or not ending.ends_clause:
                    ends[ending] = at
            if not is_last:
                by_word, by_any_word = node.moves
                following += by_word.get(words[at].plain, ())
                following += by_any_word
        nodes, at = dict.fromkeys(following), at + 1
    return ends
