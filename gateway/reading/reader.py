"""Compiles and caches a profile's vocabulary as finders for cues, replies, abbreviations and language."""

from functools import cached_property

from gateway.profile.model import Profile
from gateway.reading.abbreviations import AbbreviationFinder
from gateway.reading.cues import CueFinder
from gateway.reading.language import LanguageDetector
from gateway.reading.phrase_book import PhraseBook
from gateway.reading.replies import ReplyReader
from gateway.reading.routine_calls import RoutineCallFinder


class Reader:
    """Each finder is slow to build, and is built when it is first used."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile

    @cached_property
    def cues(self) -> CueFinder:
        return CueFinder(self._profile)

    @cached_property
    def replies(self) -> ReplyReader:
        return ReplyReader(self._profile)

    @cached_property
    def abbreviations(self) -> AbbreviationFinder:
        return AbbreviationFinder(self._profile)

    @cached_property
    def language(self) -> LanguageDetector:
        return LanguageDetector(self._profile)

    @cached_property
    def routine_calls(self) -> RoutineCallFinder:
        return RoutineCallFinder(self._profile)

    @cached_property
    def typed(self) -> PhraseBook:
        """The phrases that the audit looks for in a dispatcher's own words."""
        return PhraseBook(self._profile.audit.typed, self._profile.word_groups)

    def prepare(self) -> None:
        """Builds what reading a text needs, so that no text waits for it."""
        _ = self.cues, self.replies, self.routine_calls, self.abbreviations, self.language


_readers: dict[str, Reader] = {}


def reader_for(profile: Profile) -> Reader:
    if profile.vocabulary_version not in _readers:
        _readers[profile.vocabulary_version] = Reader(profile)
    return _readers[profile.vocabulary_version]
