import csv
import io

import openpyxl
import pytest

from gateway.errors import SetupError
from gateway.profile.code_table import read_type_codes

CLEAN = 'code,priority,definition\n211P,2,"Robbery, in progress"\n187,2,Homicide – café\nADV,,Advised\n'
ROWS = list(csv.reader(io.StringIO(CLEAN)))
AS_SAVED = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no BOM": CLEAN.encode("utf-16-le"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "semicolons": "\n".join(";".join(row) for row in ROWS).encode(),
    "tabs": "\n".join("\t".join(row) for row in ROWS).encode("utf-16"),
    "other case and headings": CLEAN.replace("code,priority,", "INCIDENT TYPE CODE,P R I,")
    .replace("211P", "211p")
    .encode(),
    "a title": f"Type codes, 2026\n\n{CLEAN}".encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n").encode(),
    "priorities as decimals": CLEAN.replace(",2,", ",2.0,").encode(),
}


def read(tmp_path, content, name="codes.csv"):
    (tmp_path / name).write_bytes(content)
    return read_type_codes(tmp_path / name, [1, 2, 3]).codes


@pytest.mark.parametrize("how", AS_SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, how):
    codes = read(tmp_path, AS_SAVED[how])

    assert codes == read(tmp_path, CLEAN.encode())
    assert (codes["187"].definition, codes["187"].priority, codes["ADV"].priority) == (
        "Homicide – café",
        2,
        None,
    )


@pytest.mark.filterwarnings("ignore:.*only the sheet")
def test_a_workbook_with_a_cover_sheet_a_title_and_numeric_cells_reads_the_same(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Communications Division"])
    sheet = workbook.create_sheet()
    for row in [["Type codes"], [], *ROWS]:
        sheet.append([float(cell) if cell.isdigit() else cell or None for cell in row])
    workbook.save(content := io.BytesIO())

    assert read(tmp_path, content.getvalue(), "codes.xlsx") == read(tmp_path, CLEAN.encode())


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("415,9,Disturbance", "the priority '9' is not one of 1, 2, 3"),
        ("211p,3,Robbery", "211P is listed again"),
        (",2,Nothing", "the code is empty"),
        ("415,2,", "415 has no definition"),
        ("31-Oct,2,Crime in progress", "the code '31-Oct' was turned into a date"),
        ("415,2,Noise, loud", "more cells than headings"),
        ('415,2,"Noise', "a quotation mark is never closed"),
    ],
)
def test_an_error_names_the_file_the_row_and_the_cause(tmp_path, row, cause):
    with pytest.raises(SetupError, match=f"codes.csv, row 5: {cause}"):
        read(tmp_path, f"{CLEAN}{row}\n".encode())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "rows has headings"),
        (b"code,priority,definition\n", "no type codes"),
        (b"PK\x03\x04 cut off", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "an old or password-protected Excel file"),
    ],
)
def test_a_file_that_is_no_table_says_so(tmp_path, content, cause):
    with pytest.raises(SetupError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize("header", ["Event Code,Event Description,Default Priority", "CFS,Type,Pri", "a,b,c"])
def test_columns_are_worked_out_from_their_values_too(tmp_path, header):
    codes = read(tmp_path, f"{header}\n187,Homicide in progress,1\n211P,Robbery of a person,2\n".encode())

    assert (codes["211P"].definition, codes["211P"].priority) == ("Robbery of a person", 2)


def test_a_column_can_be_named(tmp_path):
    file = tmp_path / "codes.csv"
    file.write_text("code,description,day priority,night priority\n187,Homicide,1,2")

    with pytest.raises(SetupError, match="--column priority=NAME"):
        read_type_codes(file, [1, 2])
    assert read_type_codes(file, [1, 2], {"priority": ("Night Priority",)}).codes["187"].priority == 2


def test_a_spreadsheets_codes_keep_the_zeros_that_it_shows(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["code", "definition", "priority"])
    for code, shown_as in ((7, "000"), (647.1, "0.00"), (647.125, "0.0")):
        workbook.active.append([code, "A code", 1])
        workbook.active.cell(workbook.active.max_row, 1).number_format = shown_as
    workbook.save(tmp_path / "codes.xlsx")

    assert list(read_type_codes(tmp_path / "codes.xlsx", [1]).codes) == ["007", "647.10", "647.125"]
