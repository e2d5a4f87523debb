"""Suggests what was meant by a name that a profile does not define."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_CHOICES = 12


def closest(name: object, choices: Iterable[object]) -> str | None:
    by_folded = {str(each).casefold(): str(each) for each in choices}
    close = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.75)
    return by_folded[close[0]] if close else None


def did_you_mean(name: object, choices: Iterable[object]) -> str:
    names = [str(each) for each in choices]
    if close := closest(name, names):
        return f"did you mean {close}?"
    more = ", ..." if names[_MOST_CHOICES:] else ""
    return f"the choices are {', '.join(names[:_MOST_CHOICES])}{more}" if names else "there are none"
