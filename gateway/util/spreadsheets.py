"""Reads a table from a CSV or xlsx file, finding its header row below any title rows."""

import csv
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from gateway.errors import SetupError, SetupWarning
from gateway.util.files import MB, check_expansion, decode, read_bytes
from gateway.util.text import storable

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_ROWS = 30  # the header must be within this many rows of the top
_MAX_WORKBOOK_BYTES = 1000 * MB
_MAX_SHEET_ROWS, _MAX_SHEET_COLUMNS = 1_048_576, 1024
_ZIP_MAGIC = b"PK\x03\x04"
_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_NUMBER = re.compile(r"-?[\d.,]+")
_MARKUP = re.compile(r"\s*<(!doctype|html|head|body|table|\?xml|kml|!--)", re.IGNORECASE)
_PADDED_FORMAT = re.compile(r"[#,]*(0+)(?:\.(0+))?(?:_.)?(?:;.*)?")

_Sheet = Iterator[tuple[int, list[str]]]


class _Source(NamedTuple):
    sheet_name: str | None  # only a workbook's sheets have one
    read: Callable[[], _Sheet]


@dataclass(frozen=True, slots=True)
class Row:
    path: Path
    number: int  # as a spreadsheet shows it
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, cause: str) -> SetupError:
        return _error(self.path, self.number, cause)


class Table(NamedTuple):
    headings: list[str]
    rows: Iterator[Row]


def read_table(path: Path, is_header: Callable[[Sequence[str]], bool]) -> Table:
    """The header is the first row that `is_header` accepts, or else the widest row that has only words."""
    content = read_bytes(path)
    sources = _sheets(path, content)
    used, sheet, header = _find_header(path, sources, is_header)
    others = [each for each in sources if each is not used and each.sheet_name is not None]
    if left_out := [repr(each.sheet_name) for each in others if _has_data(each)]:
        doubt = (
            f"{path}: only the sheet {used.sheet_name!r} is read, and not {' or '.join(left_out)}. "
            "Put every row that you need on one sheet"
        )
        warnings.warn(doubt, SetupWarning, stacklevel=1)
    return _table(path, sheet, header, content)


def _has_data(source: _Source) -> bool:
    try:
        return any(cells for _, cells in source.read())
    except SetupError:
        return True  # a damaged sheet that is not used is no reason to refuse the file


def _find_header(
    path: Path, sources: Sequence[_Source], is_header: Callable[[Sequence[str]], bool]
) -> tuple[_Source, _Sheet, list[str]]:
    widest, best = 1, None
    for source in sources:
        sheet = source.read()
        for number, cells in islice(sheet, _HEADER_SEARCH_ROWS):
            if is_header(cells):
                return source, sheet, cells
            if (width := sum(map(bool, cells))) > widest and not any(map(_NUMBER.fullmatch, cells)):
                widest, best = width, (source, number)
    if best is None:
        raise SetupError(f"{path}: none of the first {_HEADER_SEARCH_ROWS} rows has headings")
    sheet = best[0].read()
    return best[0], sheet, next(cells for number, cells in sheet if number == best[1])


def _table(path: Path, sheet: _Sheet, header: list[str], content: bytes) -> Table:
    headings = [
        f"{heading or 'column'} ({at + 1})" if not heading or heading in header[:at] else heading
        for at, heading in enumerate(header)
    ]
    return Table(headings, _rows(path, sheet, header, headings, is_csv=not content.startswith(_ZIP_MAGIC)))


def _rows(
    path: Path, sheet: _Sheet, header: list[str], headings: list[str], *, is_csv: bool
) -> Iterator[Row]:
    for number, cells in sheet:
        if not any(cells) or cells == header:
            continue
        if is_csv and any(cells[len(headings) :]):
            raise _error(path, number, "more cells than headings; put quotes around a cell with a separator")
        yield Row(path, number, dict(zip(headings, cells, strict=False)))


def _sheets(path: Path, content: bytes) -> list[_Source]:
    """Each way to read the file: a workbook's sheets, or the text split at each delimiter in turn."""
    if content.startswith(_XLS_MAGIC):
        raise SetupError(f"{path}: an old or password-protected Excel file; save it as xlsx or CSV")
    if content.startswith(_ZIP_MAGIC):
        return _worksheets(path, content)
    if content.startswith(b"%PDF"):
        raise SetupError(f"{path}: a PDF, not a table; ask for the data as xlsx or CSV")
    text = decode(content, path)
    if _MARKUP.match(text):
        kind = "a web page" if re.search("<(html|body|table)", text[:5000], re.IGNORECASE) else "XML"
        raise SetupError(f"{path}: it is {kind}, not data that can be imported; download or export it again")
    return [_Source(None, partial(_csv_rows, path, text, delimiter)) for delimiter in _DELIMITERS]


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


def _worksheets(path: Path, content: bytes) -> list[_Source]:
    import openpyxl  # slow to import, and most agencies use CSV

    with _workbook_errors(path):
        check_expansion(zipfile.ZipFile(io.BytesIO(content)), path, _MAX_WORKBOOK_BYTES)
        # Read-only mode streams the rows. Otherwise one formatted cell far away creates every cell before it.
        workbook = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
    return [_Source(sheet.title, partial(_worksheet_rows, path, sheet)) for sheet in workbook.worksheets]


def _worksheet_rows(path: Path, sheet: Any) -> _Sheet:
    sheet.reset_dimensions()
    with _workbook_errors(path):
        for number, row in enumerate(islice(sheet.iter_rows(), _MAX_SHEET_ROWS), 1):
            cells = [_as_shown(cell.value, cell.number_format) for cell in row[:_MAX_SHEET_COLUMNS]]
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells


def _as_shown(value: object, number_format: str | None) -> str:
    """Keeps the zeros that a cell's format adds, as in 007 and 647.10, but never rounds."""
    if type(value) in (int, float) and (padded := _PADDED_FORMAT.fullmatch(number_format or "")):
        decimals = len(padded[2] or "")
        shown = f"{value:0{len(padded[1]) + decimals + bool(decimals)}.{decimals}f}"
        if float(shown) == value:
            return shown
    return cell_text(value)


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
