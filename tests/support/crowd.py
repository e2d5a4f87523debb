"""Many callers at once, and texts that can each be told from all the others."""

import re
from itertools import islice
from typing import NamedTuple

_AREA_CODES = [code for code in range(200, 1000) if code % 100 != 11]
TAG = re.compile(r"zq(\d+)x")


class Text(NamedTuple):
    caller: str
    words: str
    last: bool = False  # of its caller's


def phones():
    """79,200 numbers, all reserved for fiction."""
    return (f"+1{code}55501{line:02}" for code in _AREA_CODES for line in range(100))


def tagged(serial, words):
    """The tag comes first, so that it is found even in a text that has been cut short."""
    return f"zq{serial}x {words}"


def mingled(calls, at_once, random):
    """The texts of `calls`, each a caller and a list of words, with `at_once` calls under way at a time."""
    calls, under_way = iter(calls), []
    while True:
        under_way += [(caller, words[::-1]) for caller, words in islice(calls, at_once - len(under_way))]
        if not under_way:
            return
        caller, unsaid = under_way[at := random.randrange(len(under_way))]
        yield Text(caller, unsaid.pop(), last=not unsaid)
        if not unsaid:
            del under_way[at]
