"""Whether a dispatcher's message deserves a review. Each line is `setting | label | text`."""

import numpy as np
from training.fitting import regression, rows_in, save, unseen_probabilities, weighted

from gateway.reading.features import features_in_context

# The share of unseen good messages that may raise a slight suspicion, and a strong one.
_FALSE_ALARMS = (0.2, 0.05)


def train(name):
    settings, labels, texts = zip(*rows_in("typed_messages.txt"), strict=True)
    inputs, rarity = weighted(map(features_in_context, texts, settings))
    is_bad, model = np.array(labels) != "fine", regression(solver="liblinear")
    unseen = unseen_probabilities(model, inputs, is_bad)[:, 1]
    thresholds = [np.quantile(unseen[~is_bad], 1 - each) for each in _FALSE_ALARMS]
    for each in thresholds:
        found = np.mean(unseen[is_bad] >= each)
        print(f"{name}: at a threshold of {each:.2f}, cross-validation finds {found:.0%}")
    save(name, ["bad"], rarity, [model.fit(inputs, is_bad)], thresholds)
