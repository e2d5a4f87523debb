"""Reads an agency's table of incident type codes from a CSV file or spreadsheet."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gateway.errors import SetupError
from gateway.profile.priorities import parse_priority
from gateway.profile.type_codes import TypeCode, canonical
from gateway.util.columns import Column, Columns, as_in_file
from gateway.util.spreadsheets import Row, plain_heading, read_table

# For each field: the headings that surely mean it, and then a pattern for those that may.
_HEADINGS = {
    "code": (
        "code|typecode|incidenttypecode|calltype|type",
        "code|type|^(cfs|event|incident|nature|problem|signal|abbr.*|id)$",
    ),
    "definition": ("definition|meaning|description|nature", "desc|defin|name|title|text|literal|nature|type"),
    "priority": ("priority|pri|prio", "^(def(ault)?)?pri|priority|prty|level|urgency"),
    "comment": ("comment|comments|notes", "comment|note|remark|instruction"),
    "combined": ("combined|fire|policefire", "^combined"),
    "restricted": ("restricted", "^restricted"),
}
FIELDS = tuple(_HEADINGS)
_REQUIRED = ("code", "definition", "priority")
_LIKE = {
    "code": re.compile(r"\S{1,12}|\d\S* \S{1,6}").fullmatch,
    "definition": re.compile(r"[a-z]{4}|[a-z] [a-z]").search,
    "priority": re.compile(r"p?\d([.,]0+)?|e|-|n/?a").fullmatch,
}
_YES = {"y", "yes", "x", "true", "1"}
_NO = {"n", "no", "", "-", "false", "0"}
_NO_PRIORITY = {"", "-", "n/a", "na", "nan", "none", "null"}
_CODE = re.compile(r"[A-Z0-9][A-Z0-9 ./()&_-]{0,23}")
# Excel converts a code that looks like a date, such as 10-31, to one of these forms.
_DATE = re.compile(r"\d+-(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)|\d{4}-\d\d-\d\d.*")

_Priorities = Collection[int | str] | None


class CodeTable(NamedTuple):
    columns: Columns
    codes: dict[str, TypeCode]


def read_type_codes(path: Path, priorities: _Priorities, chosen: Columns | None = None) -> CodeTable:
    """`chosen` names the columns that should not be worked out. With no `priorities`, any is accepted."""
    table = read_table(path, _is_header)
    rows = list(table.rows)
    sample = [Column(heading, at, [row.cells for row in rows]) for at, heading in enumerate(table.headings)]
    columns = _choose_columns(path, sample, as_in_file(chosen or {}, table.headings, path))
    codes: dict[str, TypeCode] = {}
    for whole in rows:
        row = replace(
            whole, cells={field: whole[headings[0]] for field, headings in columns.items() if headings}
        )
        entry = _type_code(row, priorities)
        if codes.setdefault(entry.code, entry) != entry:
            raise row.error(f"{entry.code} is listed again with different values")
    if not codes:
        raise SetupError(f"{path}: the table has no type codes")
    return CodeTable(columns, codes)


def _is_header(cells: Sequence[str]) -> bool:
    names = [plain_heading(cell) for cell in cells]
    return all(any(re.fullmatch(_HEADINGS[field][0], name) for name in names) for field in _REQUIRED)


def _choose_columns(path: Path, sample: list[Column], chosen: Columns) -> Columns:
    """Each way of telling is tried for every field before a weaker way is tried for any."""
    columns = dict(chosen)
    is_complete = _is_header([column.name for column in sample])
    for way in (_surely,) if is_complete else (_by_name_and_values, _probably, _by_values):
        for field in ("priority", "combined", "restricted", "comment", "code", "definition"):
            taken = {heading for headings in columns.values() for heading in headings}
            found = [each.heading for each in sample if each.heading not in taken and way(field, each)]
            if field in columns or not found:
                continue
            if len(found) > 1 and (field in _REQUIRED or way is _surely):
                raise SetupError(
                    f"{path}: two columns both mean {field}: {' and '.join(found)}. {_hint(field)}"
                )
            columns[field] = (found[0],)
    if missing := next((field for field in _REQUIRED if not columns.get(field)), None):
        headings = ", ".join(each.heading for each in sample)
        raise SetupError(f"{path}: none of the headings ({headings}) means {missing}. {_hint(missing)}")
    return {field: columns[field] for field in FIELDS if field in columns}


def _hint(field: str) -> str:
    return f"Name the column with --column {field}=NAME, or under [type_code_columns] in the profile"


def _surely(field: str, column: Column) -> bool:
    return re.fullmatch(_HEADINGS[field][0], column.name) is not None


def _by_name_and_values(field: str, column: Column) -> bool:
    """Beside an "Event Code", a column named "Type" may hold the meanings."""
    return _surely(field, column) and (field != "code" or _by_values(field, column, 0.6))


def _probably(field: str, column: Column) -> bool:
    return column.is_named(_HEADINGS[field][1]) and (field not in _LIKE or _by_values(field, column, 0.3))


def _by_values(field: str, column: Column, least: float = 0.8) -> bool:
    is_unique = column.variety + 2 > 0.9 * len(column.values)  # a repeat gets its own error later
    counts_rows = column.values == [str(number + 1) for number in range(len(column.values))]
    if field == "code" and (not is_unique or (counts_rows and not column.is_named("code"))):
        return False
    if field == "definition" and column.variety < len(column.cells) / 2:
        return False
    return field in _LIKE and column.share(_LIKE[field]) >= least


def _type_code(row: Row, priorities: _Priorities) -> TypeCode:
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


def _priority(row: Row, priorities: _Priorities) -> int | str | None:
    cell = row["priority"]
    if cell.casefold() in _NO_PRIORITY:
        return None
    priority = parse_priority(cell)
    if priorities is not None and priority not in priorities:
        raise row.error(f"the priority {cell!r} is not one of {', '.join(map(str, priorities))}")
    if priority is None:
        raise row.error(f"the priority {cell!r} is not a whole number, or a short name such as E or P1")
    return priority


def _yes(row: Row, column: str) -> bool:
    cell = row[column].casefold()
    if cell not in _YES | _NO:
        raise row.error(f"{column} must be Y or N, not {row[column]!r}")
    return cell in _YES
