"""A linear model over a text's hashed features. scripts/train rebuilds the ones that ship in weights/."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

WEIGHTS = Path(__file__).with_name("weights")


@dataclass(frozen=True, slots=True)
class LinearModel:
    labels: list[str]
    rarity: NDArray[np.float16]  # of each feature in the training texts
    weights: NDArray[np.float16]  # a row for each feature, and a column for each label
    biases: NDArray[np.float32]
    thresholds: list[float]  # set in training, from the false alarms that are tolerable

    def scores(self, features: Iterable[int]) -> NDArray[np.float32]:
        rows = sorted(features)
        values = self.rarity[rows].astype(np.float32)
        scores: NDArray[np.float32] = (
            values / (np.linalg.norm(values) or 1) @ self.weights[rows] + self.biases
        )
        return scores

    def probabilities(self, features: Iterable[int]) -> dict[str, float]:
        return dict(zip(self.labels, softmax(self.scores(features)).tolist(), strict=True))


def sigmoid(score: float) -> float:
    return float(1 / (1 + np.exp(-score)))


def softmax(scores: NDArray[np.float32]) -> NDArray[np.float32]:
    odds = np.exp(scores - scores.max())
    shares: NDArray[np.float32] = odds / odds.sum()
    return shares


@cache
def shipped_model(name: str) -> LinearModel:
    with np.load(WEIGHTS / f"{name}.npz") as stored:
        return LinearModel(
            stored["labels"].tolist(),
            stored["rarity"],
            stored["weights"],
            stored["biases"],
            stored["thresholds"].tolist(),
        )
