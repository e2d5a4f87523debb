"""Whether a text reports an emergency, and of which nature. Each line is `language | labels | text`."""

import numpy as np
from training.fitting import regression, rows_in, save, unseen_probabilities, weighted

from gateway.location.finder import find_places, without_places
from gateway.location.map_index import MapIndex
from gateway.profile.load import load_profile
from gateway.reading.features import features

# The share of unseen routine texts that the model alone may flag. English gets less, because its phrases
# find more, and because most stray everyday texts are in English.
_FALSE_ALARMS = {"english": 0.025, "other": 0.09}


def train(name):
    natures, no_map = sorted(load_profile("sacramento").natures), MapIndex({})
    languages, listed, texts = zip(*rows_in("natures/*.txt"), strict=True)
    labels = [[each for each in map(str.strip, row.split(",")) if each in natures] for row in listed]
    # The gateway hides addresses from the model, because an address says nothing about danger.
    inputs, rarity = weighted(features(without_places(text, find_places(text, no_map))) for text in texts)
    is_danger, is_english = np.array([bool(each) for each in labels]), np.array(languages) == "en"

    danger = regression(solver="liblinear")
    unseen, thresholds = unseen_probabilities(danger, inputs, is_danger)[:, 1], []
    for group, rows in (("english", is_english), ("other", ~is_english)):
        thresholds.append(np.quantile(unseen[rows & ~is_danger], 1 - _FALSE_ALARMS[group]))
        found = np.mean(unseen[rows & is_danger] >= thresholds[-1])
        print(f"{name}, {group}: at a threshold of {thresholds[-1]:.2f}, cross-validation finds {found:.0%}")

    # A text with two natures is an example of each.
    pairs = [(row, natures.index(nature)) for row, each in enumerate(labels) for nature in each]
    rows, targets = map(list, zip(*pairs, strict=True))
    models = [danger.fit(inputs, is_danger), regression().fit(inputs[rows], targets)]
    save(name, ["danger", *natures], rarity, models, thresholds)
