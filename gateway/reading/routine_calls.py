"""Finds type codes for a call that is not an emergency, such as a noise complaint."""

from collections.abc import Iterable
from functools import lru_cache

from gateway.profile.model import Profile
from gateway.reading.phrase_book import PhraseBook


class RoutineCallFinder:
    def __init__(self, profile: Profile) -> None:
        self._calls = profile.routine_calls
        self._calls_in = lru_cache(maxsize=4096)(PhraseBook(self._calls, profile.word_groups).names_in)

    def codes_for(self, texts: Iterable[str]) -> list[str]:
        """In the profile's order, which puts the more specific kinds of call first."""
        found = {name for text in texts for name in self._calls_in(text)}
        codes = (code for name, call in self._calls.items() if name in found for code in call.type_codes)
        return list(dict.fromkeys(codes))
