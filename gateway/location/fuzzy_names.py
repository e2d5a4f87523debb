"""Looking a name up when it may be misspelt."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Generic, TypeVar

from rapidfuzz import process
from rapidfuzz.distance import OSA

T = TypeVar("T")

_MOST_NEAR_MISSES = 6


class NameIndex(Generic[T]):
    """Keys are words run together, so "north gate" and "northgate" are one."""

    def __init__(self) -> None:
        self._named: dict[str, list[T]] = {}
        # One slip leaves the first letter or the last alone, so only those shelves are searched.
        self._shelves: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, key: str, item: T) -> None:
        if key not in self._named and key.isalpha():
            for shelf in _shelves_of(key):
                self._shelves[shelf].append(key)
        self._named.setdefault(key, []).append(item)

    def find(self, key: str, most_slips: int) -> Iterator[tuple[T, int]]:
        """Each item, with the number of slips between its key and this one."""
        slips_to = {key: 0}
        if most_slips and key.isalpha():
            for shelf in _shelves_of(key):
                near = process.extract(
                    key,
                    self._shelves.get(shelf, ()),
                    scorer=OSA.distance,
                    score_cutoff=most_slips,
                    limit=_MOST_NEAR_MISSES,
                )
                slips_to |= {found: int(slips) for found, slips, _ in near}
        for found, slips in slips_to.items():
            for item in self._named.get(found, ()):
                yield item, slips


def _shelves_of(key: str) -> tuple[str, str]:
    return f"{key[0]}-", f"-{key[-1]}"
