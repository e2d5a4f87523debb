"""What the models' training has in common."""

from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.preprocessing import normalize

from gateway.reading.features import SIZE
from gateway.reading.linear_model import WEIGHTS

_TEXTS = Path(__file__).parent / "texts"
_SMALLEST_WEIGHT = 0.02  # smaller weights change nothing, and dropping them shrinks the file


def rows_in(pattern):
    """Each line has three fields, of which the text is the last."""
    for file in sorted(_TEXTS.glob(pattern)):
        for line in file.read_text(encoding="utf-8").splitlines():
            yield line.split(" | ", 2)


def weighted(feature_sets):
    """Returns the inputs to learn from, and each feature's rarity."""
    columns = [sorted(each) for each in feature_sets]
    starts = np.cumsum([0, *map(len, columns)])
    present = csr_matrix((np.ones(starts[-1]), np.concatenate(columns), starts), shape=(len(columns), SIZE))
    rarity = np.log((1 + len(columns)) / (1 + np.asarray(present.sum(axis=0)).ravel())) + 1
    return normalize(present.multiply(rarity).tocsr()), rarity


def regression(**options):
    return LogisticRegression(C=30, max_iter=200, random_state=0, **options)


def unseen_probabilities(model, inputs, targets):
    """What the model says of each text when it is trained without that text."""
    folds = KFold(10, shuffle=True, random_state=0)
    return cross_val_predict(model, inputs, targets, cv=folds, method="predict_proba")


def save(name, labels, rarity, models, thresholds):
    weights, file = np.vstack([each.coef_ for each in models]).T, WEIGHTS / f"{name}.npz"
    np.savez_compressed(
        file,
        labels=list(labels),
        rarity=rarity.astype(np.float16),
        weights=np.where(np.abs(weights) < _SMALLEST_WEIGHT, 0, weights.round(2)).astype(np.float16),
        biases=np.concatenate([each.intercept_ for each in models]).astype(np.float32),
        thresholds=thresholds,
    )
    print(f"{name}: the weights take {file.stat().st_size / 1e6:.1f} MB")
