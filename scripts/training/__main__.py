"""Trains the statistical reader, and writes its weights into the package.

The texts are model-written and model-labelled. Each line is `language | labels | text`.
"""

from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.preprocessing import normalize

from gateway.location.finder import find_places, without_places
from gateway.location.map_index import MapIndex
from gateway.profile.load import load_profile
from gateway.reading.classifier import WEIGHTS_FILE
from gateway.reading.features import SIZE, features

# The share of unseen routine texts that the model alone may flag. English gets less, because its phrases
# find more, and because most stray everyday texts are in English.
_FALSE_ALARMS = {"english": 0.025, "other": 0.09}
_INVERSE_REGULARIZATION = 30
_SMALLEST_WEIGHT = 0.02  # smaller weights change nothing, and dropping them shrinks the file


def main():
    natures = sorted(load_profile("sacramento").natures)
    languages, labels, texts = zip(*_rows(natures), strict=True)
    present = _matrix(texts)
    rarity = np.log((1 + len(texts)) / (1 + np.asarray(present.sum(axis=0)).ravel())) + 1
    inputs = normalize(present.multiply(rarity).tocsr())
    is_danger, is_english = np.array([bool(each) for each in labels]), np.array(languages) == "en"

    danger = LogisticRegression(C=_INVERSE_REGULARIZATION, solver="liblinear", random_state=0)
    folds = KFold(10, shuffle=True, random_state=0)
    unseen = cross_val_predict(danger, inputs, is_danger, cv=folds, method="predict_proba")[:, 1]
    thresholds = []
    for name, rows in (("english", is_english), ("other", ~is_english)):
        thresholds.append(np.quantile(unseen[rows & ~is_danger], 1 - _FALSE_ALARMS[name]))
        found = np.mean(unseen[rows & is_danger] >= thresholds[-1])
        print(f"{name}: at a threshold of {thresholds[-1]:.2f}, cross-validation finds {found:.0%}")
    danger.fit(inputs, is_danger)

    # A text with two natures is an example of each.
    pairs = [(row, natures.index(nature)) for row, each in enumerate(labels) for nature in each]
    rows, targets = map(list, zip(*pairs, strict=True))
    kind = LogisticRegression(C=_INVERSE_REGULARIZATION, max_iter=200).fit(inputs[rows], targets)

    weights = np.vstack([danger.coef_, kind.coef_]).T
    np.savez_compressed(
        WEIGHTS_FILE,
        natures=natures,
        rarity=rarity.astype(np.float16),
        weights=np.where(np.abs(weights) < _SMALLEST_WEIGHT, 0, weights.round(2)).astype(np.float16),
        biases=np.concatenate([danger.intercept_, kind.intercept_]).astype(np.float32),
        thresholds=thresholds,
    )
    print(f"Trained on {len(texts):,} texts. The weights take {WEIGHTS_FILE.stat().st_size / 1e6:.1f} MB.")


def _rows(natures):
    for file in sorted((Path(__file__).parent / "texts").glob("*.txt")):
        for line in file.read_text(encoding="utf-8").splitlines():
            language, labels, text = line.split(" | ", 2)
            yield language, [each for each in map(str.strip, labels.split(",")) if each in natures], text


def _matrix(texts):
    # The gateway hides addresses from the model, because an address says nothing about danger.
    no_map = MapIndex({})
    columns = [sorted(features(without_places(text, find_places(text, no_map)))) for text in texts]
    starts = np.cumsum([0, *map(len, columns)])
    return csr_matrix((np.ones(starts[-1]), np.concatenate(columns), starts), shape=(len(texts), SIZE))


main()
