"""House numbers as integers. One such as Queens's 92-87 is packed above all the plain ones, in order."""

WIDEST_BUILDING = 20  # in house numbers, as in 120-124 Main St
_FIRST_HYPHENATED = 1_000_000
_PER_BLOCK = 10_000


def hyphenated(block: int, house: int) -> int:
    return _FIRST_HYPHENATED + block * _PER_BLOCK + house


def spelled(number: int) -> str:
    if number < _FIRST_HYPHENATED:
        return str(number)
    block, house = divmod(number - _FIRST_HYPHENATED, _PER_BLOCK)
    return f"{block}-{house:02}"
