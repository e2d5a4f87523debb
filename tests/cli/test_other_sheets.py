"""Only one sheet of a workbook is read, and the others are named."""

import openpyxl
import pytest
from click.testing import CliRunner

from gateway.cli import text911
from gateway.errors import SetupWarning
from gateway.gis.file_formats import read_rows

_HEADER = ["code", "definition", "priority"]


def saved(file, **sheets):
    workbook = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(file)
    return file


def test_codes_names_each_other_sheet_that_has_data(tmp_path):
    police, fire = [_HEADER, ["211", "Robbery", 1]], [_HEADER, ["SFIRE", "Structure fire", 1]]
    file = saved(tmp_path / "codes.xlsx", Notes=[["2026"]], Police=police, Blank=[[" "]], Fire=fire)

    result = CliRunner().invoke(text911, ["codes", str(file)])

    assert f"warning: {file}: only the sheet 'Police' is read, and not 'Notes' or 'Fire'." in result.stderr
    assert [line.split(",")[0] for line in result.stdout.splitlines()] == ["code", "211"]


def test_empty_sheets_are_no_warning(tmp_path):
    file = saved(tmp_path / "codes.xlsx", Police=[_HEADER, ["211", "Robbery", 1]], Blank=[])

    result = CliRunner().invoke(text911, ["codes", str(file)])

    assert (result.exit_code, "warning" in result.stderr) == (0, False)


def test_a_map_table_names_its_other_sheets(tmp_path):
    rows = [["address", "lat", "lon"], ["500 Elm St", 38.5, -121.7]]

    with pytest.warns(SetupWarning, match="only the sheet 'North' is read, and not 'South'"):
        assert len(list(read_rows(saved(tmp_path / "map.xlsx", North=rows, South=rows)))) == 1
