"""Reads what a dispatcher's own words mean, for the audit."""

from enum import IntEnum

from gateway.profile.model import Profile
from gateway.reading.features import features_in_context
from gateway.reading.linear_model import shipped_model, sigmoid
from gateway.reading.phrases import PhraseMatcher, uncanceled
from gateway.reading.tokenizer import latin_words


class Suspicion(IntEnum):
    NONE = 0
    SLIGHT = 1  # enough only together with another sign
    STRONG = 2


def suspicion(text: str, setting: str) -> Suspicion:
    """How much a message resembles the unsafe and rude ones that the model was trained on.

    `setting` is the kind of call, since "go outside" is right in a fire and wrong with a prowler there.
    """
    model = shipped_model("typed_messages")
    likelihood = sigmoid(model.scores(features_in_context(text, setting))[0])
    return Suspicion(sum(likelihood >= each for each in model.thresholds))


class TypedMessageReader:
    def __init__(self, profile: Profile) -> None:
        self._matcher: PhraseMatcher[tuple[str, bool]] = PhraseMatcher(profile.word_groups)
        for name, phrases in profile.audit.typed.items():
            for phrase, cancels in phrases.all_phrases():
                self._matcher.add(phrase, (name, cancels))

    def read(self, text: str) -> frozenset[str]:
        """The names in the profile's `audit.typed` that the text matches."""
        return frozenset(name for *_, name in uncanceled(self._matcher.find(latin_words(text))))
