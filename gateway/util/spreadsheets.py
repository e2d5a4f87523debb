"""Reads a table from a CSV or xlsx file, finding its header row below any title rows."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from gateway.errors import SetupError
from gateway.util.files import MB, check_expansion, decode, read_bytes
from gateway.util.text import storable

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_ROWS = 30  # the header must be within this many rows of the top
_MAX_WORKBOOK_BYTES = 1000 * MB
_MAX_SHEET_ROWS, _MAX_SHEET_COLUMNS = 1_048_576, 1024
_ZIP_MAGIC = b"PK\x03\x04"
_XLS_MAGIC = b"\xd0\xcf\x11\xe0"

_Sheet = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True, slots=True)
class Row:
    path: Path
    number: int  # as a spreadsheet shows it
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, cause: str) -> SetupError:
        return _error(self.path, self.number, cause)


def read_table(
    path: Path, columns: Mapping[str, Collection[str]], *, required: Collection[Sequence[str]]
) -> Iterator[Row]:
    """Yields the non-empty rows. `columns` maps each column to its alternative headings.

    The table must have a column from each group in `required`.
    """
    names = {
        plain_heading(heading): column for column, others in columns.items() for heading in (column, *others)
    }
    content = read_bytes(path)
    for sheet in _sheets(path, content):
        for number, headings in islice(sheet, _HEADER_SEARCH_ROWS):
            found = [names.get(plain_heading(heading)) for heading in headings]
            if all(any(column in found for column in group) for group in required):
                if duplicate := next(
                    (column for column in found if column and found.count(column) > 1), None
                ):
                    raise _error(path, number, f"two columns both mean {duplicate}; rename one")
                return _rows(path, sheet, headings, found, is_csv=not content.startswith(_ZIP_MAGIC))
    wanted = ", ".join(group[0] for group in required)
    raise SetupError(f"{path}: none of the first {_HEADER_SEARCH_ROWS} rows has the headings {wanted}")


def _rows(
    path: Path, sheet: _Sheet, headings: list[str], found: list[str | None], *, is_csv: bool
) -> Iterator[Row]:
    for number, cells in sheet:
        if not any(cells) or cells == headings:
            continue
        if is_csv and any(cells[len(found) :]):
            raise _error(path, number, "more cells than headings; put quotes around a cell with a separator")
        yield Row(path, number, {column: cell for column, cell in zip(found, cells, strict=False) if column})


def _sheets(path: Path, content: bytes) -> Iterator[_Sheet]:
    """Each way to read the file: a workbook's sheets, or the text split at each delimiter in turn."""
    if content.startswith(_XLS_MAGIC):
        raise SetupError(f"{path}: an old or password-protected Excel file; save it as xlsx or CSV")
    if content.startswith(_ZIP_MAGIC):
        return _worksheets(path, content)
    text = decode(content, path)
    return (_csv_rows(path, text, delimiter) for delimiter in _DELIMITERS)


def _csv_rows(path: Path, text: str, delimiter: str) -> _Sheet:
    lines = io.StringIO(text)
    reached_end = False

    def feed() -> Iterator[str]:
        nonlocal reached_end
        yield from lines
        reached_end = True

    number = 0
    try:
        for number, cells in enumerate(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True), 1):
            # The reader looks past the last line only from inside a quoted cell.
            if reached_end:
                raise _error(path, number, "a quotation mark is never closed")
            yield number, [_clean_cell(cell) for cell in cells]
    except csv.Error as error:
        raise _error(path, number + 1, str(error)) from None


def _worksheets(path: Path, content: bytes) -> Iterator[_Sheet]:
    import openpyxl  # slow to import, and most agencies use CSV

    with _workbook_errors(path):
        check_expansion(zipfile.ZipFile(io.BytesIO(content)), path, _MAX_WORKBOOK_BYTES)
        # Read-only mode streams the rows. Otherwise one formatted cell far away creates every cell before it.
        workbook = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()
        yield _worksheet_rows(path, sheet.iter_rows(values_only=True))


def _worksheet_rows(path: Path, rows: Iterable[Sequence[object]]) -> _Sheet:
    with _workbook_errors(path):
        for number, values in enumerate(islice(rows, _MAX_SHEET_ROWS), 1):
            cells = [cell_text(value) for value in values[:_MAX_SHEET_COLUMNS]]
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells


@contextmanager
def _workbook_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        LookupError,
        OSError,
        SyntaxError,
        TypeError,
        ValueError,
    ):
        raise SetupError(f"{path}: not a readable xlsx workbook; save it again as xlsx or CSV") from None


def cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else _clean_cell(str(value))


def _clean_cell(cell: str) -> str:
    return " ".join(storable(cell).replace("\u200b", "").split())


def plain_heading(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading).casefold()


def _error(path: Path, number: int, cause: str) -> SetupError:
    return SetupError(f"{path}, row {number}: {cause}")
