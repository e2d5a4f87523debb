"""Compiles and caches a profile's vocabulary as finders for cues, replies, abbreviations and language."""

from gateway.profile.model import Profile
from gateway.reading.abbreviations import AbbreviationFinder
from gateway.reading.cues import CueFinder
from gateway.reading.language import LanguageDetector
from gateway.reading.replies import ReplyReader
from gateway.reading.typed_messages import TypedMessageReader


class Reader:
    def __init__(self, profile: Profile) -> None:
        self.cues = CueFinder(profile)
        self.replies = ReplyReader(profile)
        self.typed = TypedMessageReader(profile)
        self.abbreviations = AbbreviationFinder(profile)
        self.language = LanguageDetector(profile)


_readers: dict[str, Reader] = {}


def reader_for(profile: Profile) -> Reader:
    """Slow on the first call, so the gateway calls it at startup, before accepting texts."""
    if profile.vocabulary_version not in _readers:
        _readers[profile.vocabulary_version] = Reader(profile)
    return _readers[profile.vocabulary_version]
