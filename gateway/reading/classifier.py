"""The statistical reader: a linear model that guesses a text's natures when no phrase says them outright.

It runs after a text is stored. It can suggest a nature and raise urgency, but it never sets a mark.
scripts/train rebuilds its weights.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gateway.reading.features import features

WEIGHTS_FILE = Path(__file__).with_name("classifier.npz")
_LEAST_SHARE = 0.2  # a second nature is suggested only if it is at least this likely
# Once a call has a nature, most texts are answers. Only a guess this sure adds another.
_SURE = 0.95


@dataclass(frozen=True, slots=True)
class Guess:
    danger: float  # the probability that the text reports an emergency
    flagged: bool  # whether that is high enough to tell the dispatcher
    natures: dict[str, float]  # the one or two likeliest, each with its probability if there is an emergency


@dataclass(frozen=True, slots=True)
class Classifier:
    natures: list[str]
    rarity: NDArray[np.float16]  # of each feature in the training texts
    weights: NDArray[np.float16]  # a row for each feature; a column for danger, and then one for each nature
    biases: NDArray[np.float32]
    english_threshold: float
    other_threshold: float

    def guess(self, text: str, *, english: bool) -> Guess:
        rows = sorted(features(text))
        values = self.rarity[rows].astype(np.float32)
        scores = values / (np.linalg.norm(values) or 1) @ self.weights[rows] + self.biases
        danger = float(1 / (1 + np.exp(-scores[0])))
        odds = np.exp(scores[1:] - scores[1:].max())
        shares = odds / odds.sum()
        best, second = np.argsort(-shares)[:2]
        likely = [best, second] if shares[second] >= _LEAST_SHARE else [best]
        return Guess(
            danger=danger,
            flagged=danger >= (self.english_threshold if english else self.other_threshold),
            natures={self.natures[at]: round(float(shares[at]), 2) for at in likely},
        )


@cache
def shipped_classifier() -> Classifier:
    with np.load(WEIGHTS_FILE) as stored:
        english, other = stored["thresholds"].tolist()
        return Classifier(
            stored["natures"].tolist(), stored["rarity"], stored["weights"], stored["biases"], english, other
        )


def with_guess(guesses: Mapping[str, float], guess: Guess, *, has_nature: bool) -> dict[str, float]:
    """Adds one text's guess to those for the call so far. Nothing that a caller says removes a nature."""
    if not guess.flagged or (has_nature and guess.danger < _SURE):
        return dict(guesses)
    return {**guesses, **{name: max(share, guesses.get(name, 0)) for name, share in guess.natures.items()}}
