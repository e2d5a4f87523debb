"""Judges a session from its events alone.

`clauses` and `steps` check what the events prove, and give a verdict. The `concerns` modules rest on a
reading of someone's words, which may be wrong, so they only raise a concern for a supervisor to judge. Both
use `exchange`, which lists what each side said. `card` puts the findings together and applies any rulings.
"""
