"""House numbers as integers. One such as Queens's 92-87 is packed above all the plain ones, in order."""

import unicodedata

SUFFIX_WORDS = ("rear", "front", "upper", "lower")
FRACTION = r"(?:1[/\u2044][234]|2[/\u2044]3|3[/\u2044]4|[½¼¾⅓⅔])"
WIDEST_BUILDING = 20  # in house numbers, as in 120-124 Main St
_FIRST_HYPHENATED = 1_000_000
_PER_BLOCK = 10_000


def hyphenated(block: int, house: int) -> int:
    return _FIRST_HYPHENATED + block * _PER_BLOCK + house


def as_fraction(typed: str) -> str:
    """Spells "½" and "1/2" alike."""
    return unicodedata.normalize("NFKC", typed).replace("\N{FRACTION SLASH}", "/")


def spelled(number: int, suffix: str = "") -> str:
    if suffix:
        return f"{spelled(number)}{'' if suffix.isalpha() and len(suffix) == 1 else ' '}{suffix}"
    if number < _FIRST_HYPHENATED:
        return str(number)
    block, house = divmod(number - _FIRST_HYPHENATED, _PER_BLOCK)
    return f"{block}-{house:02}"
