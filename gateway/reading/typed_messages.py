"""Reads what a dispatcher's own words mean, for the audit."""

from gateway.profile.model import Profile
from gateway.reading.phrases import PhraseMatcher, uncanceled
from gateway.reading.tokenizer import latin_words


class TypedMessageReader:
    def __init__(self, profile: Profile) -> None:
        self._matcher: PhraseMatcher[tuple[str, bool]] = PhraseMatcher(profile.word_groups)
        for name, phrases in profile.audit.typed.items():
            for phrase, cancels in phrases.all_phrases():
                self._matcher.add(phrase, (name, cancels))

    def read(self, text: str) -> frozenset[str]:
        """The names in the profile's `audit.typed` that the text matches."""
        return frozenset(name for *_, name in uncanceled(self._matcher.find(latin_words(text))))
