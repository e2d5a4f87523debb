"""Finds the end of a street name that begins with its type, such as "Avenida Del Sol"."""

from gateway.location import vocabulary as v
from gateway.location.tokens import Tokens
from gateway.util.word_frequency import frequencies

_MAX_WORDS = 3  # besides the type and the particles
_MAX_PARTICLES = 2  # in a row
_PARTICLES = frozenset(("de", "del", "el", "la", "las", "los"))
_ENDS_A_NAME = (v.GRAMMAR | v.CONNECTORS | v.UNITS | v.AFTER_SPANISH_NAMES) - _PARTICLES


def name_end(tokens: Tokens, first: int) -> int:
    """Where the name that starts at `first`, after its type, may end. It is `first` if there is no name."""
    end, words = first, 0
    for at in range(first, len(tokens)):
        word = tokens.next_word(at)
        if not word.isalpha() or word in _ENDS_A_NAME or words == _MAX_WORDS or at - end > _MAX_PARTICLES:
            break
        if word not in _PARTICLES:
            end, words = at + 1, words + 1
        elif words and at == end and not word.startswith("de"):
            break  # an article begins the next sentence
    return end


def is_translated(word: str) -> bool:
    """Whether "calle" before this word is only the Spanish for "street", as in "calle 16" and "calle J"."""
    return len(word) == 1 or word[:1].isdecimal() or word in v.SPANISH_NUMBERS


def goes_on(tokens: Tokens, end: int) -> bool:
    """Whether the name that ends there is cut short, as "calle vista" is in "calle vista del mar"."""
    last, following = tokens.word(end - 1), tokens.next_word(end)
    is_joined = following == "del" or (following == "de" and tokens.next_word(end + 1) in _PARTICLES)
    return (
        is_joined
        and not is_translated(last)
        and frequencies("es").get(last, 0) > frequencies("en").get(last, 0)
        and name_end(tokens, end) > end
    )
