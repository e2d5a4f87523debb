"""What a text means as an answer to the read-back. Each line is `language | label | text`."""

import json
from pathlib import Path

import numpy as np
from training.fitting import regression, rows_in, save, unseen_probabilities, weighted

from gateway.reading.features import features

_TUNING_SET = Path(__file__).parents[1] / "evaluation/sets/replies.tuning.jsonl"
_NONE = "none"
_DOUBTS = ("correction", "moving", "no", "unsure")
_FALSE_ALARMS = 0.004  # the share of unseen other texts that the model may take for a doubt about the place


def train(name):
    tuning = map(json.loads, _TUNING_SET.read_text(encoding="utf-8").splitlines())
    labels, texts = zip(
        *((label, text) for _, label, text in rows_in("answers.txt")),
        *((row.get("reply") or _NONE, row["text"]) for row in tuning),
        # A report of an emergency is no answer. The routine texts are left out, since some of them are.
        *((_NONE, text) for _, label, text in rows_in("natures/*.txt") if label != _NONE),
        strict=True,
    )
    labels, (inputs, rarity) = np.array(labels), weighted(map(features, texts))
    model = regression(class_weight="balanced")
    unseen, is_doubt = unseen_probabilities(model, inputs, labels), np.isin(labels, _DOUBTS)
    model.fit(inputs, labels)
    doubt = unseen[:, np.isin(model.classes_, _DOUBTS)].max(axis=1)
    threshold = max(np.quantile(doubt[labels == _NONE], 1 - _FALSE_ALARMS), 0.5)
    found = np.mean(doubt[is_doubt] >= threshold)
    print(f"{name}: at a threshold of {threshold:.2f}, cross-validation finds {found:.0%}")
    save(name, model.classes_, rarity, [model], [threshold])
