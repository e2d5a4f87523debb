"""Generates the benchmarks' texts from the evaluation's examples, with addresses on the test map."""

import json
from collections import defaultdict
from itertools import count, islice
from pathlib import Path
from random import Random

from gateway.location.vocabulary import ordinal
from tests.support.crowd import mingled, phones, tagged

_SETS = Path(__file__).parents[1] / "evaluation/sets"
_FOREIGN_CALLS = 0.1
_TEXTS_WITH_A_PLACE = 0.2
_CALLS_AT_ONCE = 200


def examples(name):
    return [each["text"] for each in _rows(name)]


class Callers:
    """Every call is from a new number, and every text has a tag of its own."""

    def __init__(self):
        self._random = Random(911)
        self._phones = phones()
        self._serials = count()
        self._phrasings = examples("phrasings")
        self._foreign = defaultdict(list)
        for each in _rows("languages"):
            self._foreign[each["language"]].append(each["text"])
        self._english = self._foreign.pop("en") + [text for text in examples("cues") if text.isascii()]

    def call(self, length):
        random = self._random
        foreign = random.random() < _FOREIGN_CALLS
        candidates = random.choice(list(self._foreign.values())) if foreign else self._english
        texts = (
            self._place()
            if not foreign and random.random() < _TEXTS_WITH_A_PLACE
            else random.choice(candidates)
            for _ in range(length)
        )
        return next(self._phones), [tagged(next(self._serials), words) for words in texts]

    def texts(self, how_many, per_session=10, at_once=_CALLS_AT_ONCE):
        calls = [self.call(per_session) for _ in range(0, how_many, per_session)]
        return list(islice(mingled(calls, at_once, self._random), how_many))

    def _place(self):
        random = self._random
        a, b = f"{random.choice('FGHIJKLNOPQ')} St", f"{ordinal(random.randint(2, 30))} St"
        return random.choice(self._phrasings).format(address=f"{random.randrange(200, 3000)} {a}", a=a, b=b)


def _rows(name):
    with (_SETS / f"{name}.tuning.jsonl").open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]
