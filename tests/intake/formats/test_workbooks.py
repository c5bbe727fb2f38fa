"""Long sheets, and sheets with a cell so far off that loading them would take gigabytes."""

import io
import struct
import zipfile

import openpyxl
import pytest

from stratcore import InputError, tabulate
from stratcore.intake.dataset import ReadOptions, SheetError
from stratcore.intake.formats import workbooks
from stratcore.intake.formats.extents import Extents
from stratcore.intake.reading import read_bytes
from tests.intake.formats.test_archives import archive
from tests.intake.formats.test_formats import opendocument, workbook
from tests.intake.formats.test_other_programs import FILES
from tests.intake.study import COLUMNS, EXPECTED, PEOPLE, read
from tests.support import counts


def edited(content, member, *replacements):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
    for old, new in replacements:
        assert old.encode() in files[member]
        files[member] = files[member].replace(old.encode(), new.encode())
    return archive(files)


def xlsx_with(row, **sheets):
    """The row closes the first sheet, whose stated dimension stays as it was."""
    return edited(workbook(**sheets), "xl/worksheets/sheet1.xml", ("</sheetData>", f"{row}</sheetData>"))


FAR_ROW = '<row r="1048576"><c r="AS1048576"><v>1</v></c></row>'
FAR_ODS_ROWS = (
    '<table:table-row table:number-rows-repeated="999959"><table:table-cell/></table:table-row><table:table-row>'
    '<table:table-cell table:number-columns-repeated="50"/><table:table-cell office:value-type="float" '
    'office:value="1"/></table:table-row>'
)


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (FAR_ROW, "AS1048576"),
        (FAR_ROW.replace('"', "'"), "AS1048576"),
        ('<row r="900000">' + "<c/>" * 25 + "<c><v>1</v></c></row>", "Z900000"),
        ('<row r="50"><c r="ZZ50"><v>1</v></c></row><row r="9000"><c r="A9000"><v>1</v></c></row>', "A9000 and ZZ50"),
    ],
    ids=range(4),
)
def test_a_far_cell_in_xlsx_is_named(row, cell):
    with pytest.raises(InputError, match=f"“Data” reaches as far as cell {cell},"):
        read_bytes(xlsx_with(row, Data=PEOPLE))


def test_a_far_cell_in_ods_is_named():
    with pytest.raises(InputError, match="cell AY1000000,"):
        read_bytes(edited(opendocument(PEOPLE), "content.xml", ("</table:table>", f"{FAR_ODS_ROWS}</table:table>")))


def test_a_far_cell_in_xlsb_is_named():
    records = b"\0\4" + struct.pack("<I", 999_999) + b"\5\x10" + struct.pack("<IId", 50, 0, 1.0)
    with pytest.raises(InputError, match="cell AY1000000,"):
        Extents(archive({"xl/worksheets/sheet1.bin": records})).check("Data")


def test_a_far_cell_that_is_only_formatted_does_not_matter():
    content = xlsx_with('<row r="1048576"><c r="XFD1048576" s="0"></c></row>', Data=PEOPLE)
    assert counts(read(content, **COLUMNS)) == EXPECTED


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_another_sheets_far_cell_does_not_matter(kind, tmp_path):
    other = f'<office:spreadsheet><table:table table:name="R &amp; D">{FAR_ODS_ROWS}</table:table>'
    content = edited(opendocument(PEOPLE), "content.xml", ("<office:spreadsheet>", other))
    if kind == "xlsx":
        content = xlsx_with(FAR_ROW, **{"R & D": [["x"]], "S": PEOPLE})
    (tmp_path / "x").write_bytes(content)
    assert counts(tabulate(tmp_path / "x", **COLUMNS)) == EXPECTED
    assert not read_bytes(content, ReadOptions("S")).warnings
    with pytest.raises(SheetError, match="“R & D” reaches") as refusal:
        read_bytes(content, ReadOptions("R & D"))
    assert refusal.value.sheets == ["R & D", "S"]


def test_a_far_cell_in_xls_is_named_and_spoils_no_other_sheet():
    content = (FILES / "far_cell.xls").read_bytes()
    assert counts(read(content, **COLUMNS)) == EXPECTED
    with pytest.raises(InputError, match="“Notes” reaches as far as cell IV65536,"):
        read_bytes(content, ReadOptions("Notes"))


def test_a_long_sheet_is_cleaned_throughout(monkeypatch):
    monkeypatch.setattr(workbooks, "_BATCH", 25)
    people = PEOPLE[1:] * 10
    tables = read(
        workbook(Data=[PEOPLE[0], *people, [], [" "], PEOPLE[0], *people * 2, [], ["Source: none"]]), **COLUMNS
    )
    assert counts(tables) == {site: [30 * count for count in row] for site, row in EXPECTED.items()}
    assert tables.source.excluded == 0


def test_true_and_1_stay_apart():
    book = openpyxl.Workbook()
    for row in [["id", "x"], [1, True], [2, 1], [3, 0], [4, False]]:
        book.active.append(row)
    book.save(content := io.BytesIO())
    assert read_bytes(content.getvalue()).column("x").texts() == ["true", "1", "0", "false"]
