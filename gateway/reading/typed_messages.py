"""Scores how unsafe or rude a dispatcher's own words seem, for the audit."""

from enum import IntEnum

from gateway.reading.features import features_in_context
from gateway.reading.linear_model import shipped_model, sigmoid

_FEWEST_WORDS = 4  # with fewer, one rare word decides the score


class Suspicion(IntEnum):
    NONE = 0
    SLIGHT = 1  # enough only together with another sign
    STRONG = 2


def suspicion(text: str, setting: str) -> Suspicion:
    """How much a message resembles the unsafe and rude ones that the model was trained on.

    `setting` is the kind of call, since "go outside" is right in a fire and wrong with a prowler there.
    """
    if len(text.split()) < _FEWEST_WORDS:
        return Suspicion.NONE
    model = shipped_model("typed_messages")
    likelihood = sigmoid(model.scores(features_in_context(text, setting))[0])
    return Suspicion(sum(likelihood >= each for each in model.thresholds))
