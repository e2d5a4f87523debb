"""The statistical reader: a linear model that guesses a text's natures when no phrase says them outright.

It runs after a text is stored. It can suggest a nature and raise urgency, but it never sets a mark.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gateway.reading.features import features
from gateway.reading.linear_model import shipped_model, sigmoid, softmax

_LEAST_SHARE = 0.2  # a second nature is suggested only if it is at least this likely
_LEAST_SHARE_BESIDE_A_PHRASE = 0.6  # the phrase has already explained the danger that the model sees
# Once a call has a nature, most texts are answers. Only a guess this sure adds another.
_SURE = 0.95


@dataclass(frozen=True, slots=True)
class Guess:
    danger: float  # the probability that the text reports an emergency
    flagged: bool  # whether that is high enough to tell the dispatcher
    natures: dict[str, float]  # the one or two likeliest, each with its probability if there is an emergency


def guess_natures(text: str, *, english: bool) -> Guess:
    model = shipped_model("natures")
    scores = model.scores(features(text))  # for danger, and then for each nature
    danger, shares = sigmoid(scores[0]), softmax(scores[1:])
    best, second = np.argsort(-shares)[:2]
    likely = [best, second] if shares[second] >= _LEAST_SHARE else [best]
    english_threshold, other_threshold = model.thresholds
    return Guess(
        danger=danger,
        flagged=danger >= (english_threshold if english else other_threshold),
        natures={model.labels[at + 1]: round(float(shares[at]), 2) for at in likely},
    )


def with_guess(
    guesses: Mapping[str, float], guess: Guess, *, has_nature: bool, has_phrase: bool
) -> dict[str, float]:
    """Adds one text's guess to those for the call so far. Nothing that a caller says removes a nature.

    `has_nature` is about the earlier texts. `has_phrase` means that this text says outright what is wrong.
    """
    if not guess.flagged or (has_nature and guess.danger < _SURE):
        return dict(guesses)
    least = _LEAST_SHARE_BESIDE_A_PHRASE if has_phrase else 0
    new = {name: max(share, guesses.get(name, 0)) for name, share in guess.natures.items() if share >= least}
    return {**guesses, **new}
