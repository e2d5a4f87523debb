"""What maps and type-code tables share in choosing columns: a sample of the rows, and `--column`."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property

from gateway.errors import SetupError
from gateway.util.spreadsheets import plain_heading

Cells = Mapping[str, str]
Columns = dict[str, tuple[str, ...]]  # for each field, the headings of the columns that hold it

_MOST_ROWS = 1000
_LEAST_VALUES = 20


class Column:
    def __init__(self, heading: str, position: int, rows: Sequence[Cells]) -> None:
        self.heading = heading
        self.position = position
        # A database export may put its table's name first, as in gis.dbo.Situs.HouseNumber.
        self.name = plain_heading(re.sub(r"^\w+(\.\w+)*\.(?=\w)| \(\d+\)$", "", heading))
        self.cells = [row.get(heading, "").lower() for row in rows]
        self.values = [cell for cell in self.cells if cell]

    @cached_property
    def variety(self) -> int:
        return len(set(self.values))

    def is_named(self, pattern: str) -> bool:
        return re.search(pattern, self.name) is not None

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(value)) for value in self.values) / len(self.values) if self.values else 0

    def agreement(self, other: "Column", test: Callable[[str, str], object]) -> float | None:
        """The share of the rows with both cells for which `test` holds, or None if there are none."""
        pairs = [pair for pair in zip(self.cells, other.cells, strict=True) if all(pair)]
        return sum(bool(test(*pair)) for pair in pairs) / len(pairs) if pairs else None


def sample_columns(rows: Iterable[Cells]) -> list[Column]:
    """Reads every row, since a column such as a street's direction may be empty for most of a county."""
    spread: list[Cells] = []
    rare: list[Cells] = []
    seen: Counter[str] = Counter()
    step = 1
    for number, row in enumerate(rows):
        scarce = [heading for heading, cell in row.items() if seen[heading] < _LEAST_VALUES]
        seen.update({heading: int(bool(row[heading])) for heading in scarce})
        if any(row[heading] for heading in scarce) and len(rare) < _MOST_ROWS:
            rare.append(row)
        elif number % step == 0:
            spread.append(row)
            if len(spread) == _MOST_ROWS:
                spread, step = spread[::2], step * 2
    return [Column(heading, at, [*rare, *spread]) for at, heading in enumerate(seen)]


def parse_choices(options: Iterable[str], fields: Collection[str]) -> Columns:
    """Reads `--column FIELD=NAME`. A field may be given several columns, or none."""
    chosen: Columns = {}
    for option in options:
        field, equals, heading = (part.strip() for part in option.partition("="))
        field = field.lower().replace("-", "_")
        if not equals or field not in fields:
            raise SetupError(
                f"--column {option}: write FIELD=NAME, where FIELD is one of {', '.join(fields)}"
            )
        chosen[field] = (*chosen.get(field, ()), *filter(None, [heading]))
    return chosen


def as_in_file(chosen: Columns, headings: Collection[str], source: object) -> Columns:
    """Matches each chosen name to a heading, whatever its case and punctuation."""

    def heading(name: str) -> str:
        alike = (each for each in headings if plain_heading(each) == plain_heading(name))
        if found := name if name in headings else next(alike, None):
            return found
        raise SetupError(f"{source}: it has no column {name!r}. Its columns are: {', '.join(headings)}")

    return {field: tuple(map(heading, names)) for field, names in chosen.items()}


def describe(columns: Columns, joined: Collection[str] = ()) -> list[str]:
    return [
        f"{field} = {(' + ' if field in joined else ', or else ').join(headings)}"
        for field, headings in columns.items()
        if headings
    ]
