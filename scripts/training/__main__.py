"""Trains the statistical models, and writes their weights into the package.

The texts are model-written and model-labelled.
"""

import argparse

from training import answers, natures, typed_messages

_MODELS = {"natures": natures, "answers": answers, "typed_messages": typed_messages}

parser = argparse.ArgumentParser(prog="scripts/train", description=__doc__)
parser.add_argument("--only", choices=_MODELS)
only = parser.parse_args().only
for name, module in _MODELS.items():
    if only in (None, name):
        module.train(name)
