"""A profile's vocabulary, made ready to read with."""

from gateway.profile.model import Profile
from gateway.reading.abbreviations import AbbreviationFinder
from gateway.reading.cues import CueFinder
from gateway.reading.language import LanguageDetector


class Reader:
    def __init__(self, profile: Profile) -> None:
        self.cues = CueFinder(profile)
        self.abbreviations = AbbreviationFinder(profile)
        self.language = LanguageDetector(profile)


_readers: dict[str, Reader] = {}


def reader_for(profile: Profile) -> Reader:
    """Slow the first time, so a gateway asks before it listens."""
    if profile.vocabulary_version not in _readers:
        _readers[profile.vocabulary_version] = Reader(profile)
    return _readers[profile.vocabulary_version]
