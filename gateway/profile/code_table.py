"""Reads an agency's table of incident type codes from a CSV file or spreadsheet."""

import re
from collections.abc import Collection
from pathlib import Path

from gateway.errors import SetupError
from gateway.profile.type_codes import TypeCode, canonical
from gateway.util.spreadsheets import Row, read_table

_COLUMNS = {
    "code": ("type code", "incident type code", "call type", "type"),
    "definition": ("meaning", "description", "nature"),
    "priority": ("pri", "prio"),
    "comment": ("comments", "notes"),
    "combined": ("fire", "police/fire"),
    "restricted": (),
}
_YES = {"y", "yes", "x", "true", "1"}
_NO = {"n", "no", "", "-", "false", "0"}
_NO_PRIORITY = {"", "-", "n/a", "na", "none", "null"}
_CODE = re.compile(r"[A-Z0-9][A-Z0-9 ./()&_-]{0,23}")
# Excel converts a code that looks like a date, such as 10-31, to one of these forms.
_DATE = re.compile(r"\d+-(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)|\d{4}-\d\d-\d\d.*")


def read_type_codes(path: Path, priorities: Collection[int]) -> dict[str, TypeCode]:
    codes: dict[str, TypeCode] = {}
    for row in read_table(path, _COLUMNS, required=[["code"], ["definition"], ["priority"]]):
        entry = _type_code(row, priorities)
        if codes.setdefault(entry.code, entry) != entry:
            raise row.error(f"{entry.code} is listed again with different values")
    if not codes:
        raise SetupError(f"{path}: the table has no type codes")
    return codes


def _type_code(row: Row, priorities: Collection[int]) -> TypeCode:
    code = canonical(row["code"])
    if not code:
        raise row.error("the code is empty")
    if _DATE.fullmatch(code):
        raise row.error(f"the code {row['code']!r} was turned into a date; format the column as text")
    if not _CODE.fullmatch(code):
        raise row.error(f"{row['code']!r} is not a type code: up to 24 letters, digits and ./()&_-")
    if not row["definition"]:
        raise row.error(f"{code} has no definition")
    return TypeCode(
        code=code,
        definition=row["definition"],
        priority=_priority(row, priorities),
        comment=row["comment"],
        combined=_yes(row, "combined"),
        restricted=_yes(row, "restricted"),
    )


def _priority(row: Row, priorities: Collection[int]) -> int | None:
    cell = row["priority"]
    if cell.casefold() in _NO_PRIORITY:
        return None
    whole = re.fullmatch(r"(\d{1,3})([.,]0+)?", cell)
    if not whole or int(whole[1]) not in priorities:
        raise row.error(f"the priority {cell!r} is not one of {', '.join(map(str, priorities))}")
    return int(whole[1])


def _yes(row: Row, column: str) -> bool:
    cell = row[column].casefold()
    if cell not in _YES | _NO:
        raise row.error(f"{column} must be Y or N, not {row[column]!r}")
    return cell in _YES
