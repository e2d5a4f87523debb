"""Named places: "mckinley park", "the zoo" if the map calls it that, "meadowview light rail station"."""

import re
from collections.abc import Iterable, Iterator

from gateway.location import vocabulary as v
from gateway.location.candidate import Candidate
from gateway.location.fuzzy_names import NameIndex
from gateway.location.layers import Landmark
from gateway.location.place import Point
from gateway.location.street import Fix, apart, titled
from gateway.location.tokens import Tokens, tokenize
from gateway.util.word_frequency import commonness

# People leave these out of a name, or put them in.
_OPTIONAL = {
    "the",
    "community",
    "regional",
    "neighborhood",
    "memorial",
    "mini",
    "light",
    "rail",
    "and",
    "&",
    "/",
}
_LONGEST_NAME = 8  # words
_EVERYDAY = 4.3
_MAYBE_MISSPELT = 3.5
_ONE_PARK_M = 600
_SHORTENED = -2
_A_SLIP = -2.5


class Landmarks:
    def __init__(self, landmarks: Iterable[Landmark]) -> None:
        self.all = list(landmarks)
        self._names: NameIndex[tuple[Landmark, bool]] = NameIndex()
        self._openings: set[str] = set()
        for landmark in self.all:
            self._openings.update(word[:length] for word in _words(landmark.name) for length in (1, 2, 3, 4))
            whole = _words(landmark.name)
            if _is_distinctive(whole):
                self._names.add("".join(whole), (landmark, False))
            for words in _short_forms(landmark.name):
                if words != whole and len(words) > 1 and _is_distinctive(words):
                    self._names.add("".join(words), (landmark, True))

    def candidates(self, tokens: Tokens) -> Iterator[Candidate]:
        for start, token in enumerate(tokens):
            if token.word in _OPTIONAL or not self._could_open_a_name(token.word):
                continue
            words: list[str] = []
            for end in range(start + 1, min(len(tokens), start + _LONGEST_NAME) + 1):
                if (word := tokens.word(end - 1)) in _OPTIONAL:
                    continue
                words.append(v.IN_NAMES.get(word, word))
                # "Land Park Dr" is a street.
                if tokens.next_word(end) not in ("dr", "drive", "blvd", "rd", "ave", "pkwy", "cir", "ct"):
                    yield from self._named(words, tokens.span(start, end))

    def _could_open_a_name(self, word: str) -> bool:
        known = v.IN_NAMES.get(word, word)[:4] in self._openings or word == "parque"
        return known or bool(self.all and commonness(word) < _MAYBE_MISSPELT)

    def _named(self, words: list[str], span: tuple[int, int]) -> Iterator[Candidate]:
        if words[0] == "parque" and len(words) > 1:
            words = [*words[1:], "park"]
        key = "".join(words)
        tidy = v.GRAMMAR.isdisjoint((words[0], words[-1]))
        misspelt = len(key) >= 9 and tidy and min(map(commonness, words)) < _MAYBE_MISSPELT
        seen: list[Fix] = []
        for (landmark, shortened), slips in sorted(
            self._names.find(key, misspelt), key=lambda each: (each[1], each[0][1])
        ):
            fix = Fix("exact", Point(landmark.lat, landmark.lon))
            if len(apart([*seen, fix], _ONE_PARK_M)) > len(seen):
                seen.append(fix)
                name = titled(landmark.name) if landmark.name.isupper() else landmark.name
                merit = len(words) / 2 - 1 + _SHORTENED * shortened + _A_SLIP * slips
                yield Candidate("landmark", span, name, fix, merit, landmark.address or None, bent=shortened)


def _words(name: str) -> list[str]:
    return [v.IN_NAMES.get(each.word, each.word) for each in tokenize(name) if each.word not in _OPTIONAL]


def _short_forms(name: str) -> Iterator[list[str]]:
    """ "Edward Kemble Park" is "Kemble Park", and "River Parkway - Discovery Park" is "Discovery Park"."""
    *_, last_part = re.split(r" - ", re.sub(r"\(.*\)", "", name))
    words = _words(last_part)
    yield words
    yield [word for word in words if len(word) > 1]
    if len(words) in (3, 4) and words[-1] == "park" and words[0] not in v.DIRECTIONS:
        yield words[-2:]


def _is_distinctive(words: list[str]) -> bool:
    """A map may hold a place called "The Park", but few who text those words mean it."""
    if len(words) == 1:
        return len(words[0]) >= 5 and commonness(words[0]) < _EVERYDAY
    return len(words) > 1 and (len(words) > 2 or words[0] not in v.GRAMMAR)
