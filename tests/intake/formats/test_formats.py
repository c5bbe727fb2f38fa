"""The same study, saved in every way that people save it."""

import csv
import io
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from stratcore import InputError, tabulate
from stratcore.intake import limits, reading
from tests.intake.study import COLUMNS, EXPECTED, LAYOUTS, PEOPLE, as_text, read, treat_as_large
from tests.support import counts


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def opendocument(rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name='S'>"
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


SAVERS = {
    "utf-8": lambda rows: as_text(rows).encode(),
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf-16 tabs": lambda rows: as_text(rows, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "windows semicolons": lambda rows: as_text(rows, delimiter=";", lineterminator="\r\n").encode("cp1252"),
    "old mac line ends": lambda rows: as_text(rows, lineterminator="\r").encode(),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode(),
    "sep line": lambda rows: ("sep=|\n" + as_text(rows, delimiter="|")).encode(),
    "title and blank rows": lambda rows: as_text([["Study of 2024"], [], *rows[:2], [], *rows[2:], [], []]).encode(),
    "export details": lambda rows: as_text([["Exported", "today"], ["By", "registry"], [], *rows]).encode(),
    "padded": lambda rows: as_text([[f" {cell} " for cell in row] for row in rows]).encode(),
    "empty columns": lambda rows: as_text([["", *row, "", ""] for row in rows]).encode(),
    "footnote": lambda rows: as_text([*rows, [], ["Source: made up for a test"]]).encode(),
    "xlsx": lambda rows: workbook(Data=rows),
    "xlsx with a title": lambda rows: workbook(Data=[["Study of 2024"], [], *rows]),
    "ods": opendocument,
    "parquet": lambda rows: frame(rows).to_parquet(),
}


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_gives_the_clean_files_counts(layout, saver, large, tmp_path, monkeypatch):
    rows, arguments = LAYOUTS[layout]
    (path := tmp_path / "no telling.dat").write_bytes(SAVERS[saver](rows))
    if large:
        treat_as_large(monkeypatch)
    tables = tabulate(path, **arguments)
    assert counts(tables) == EXPECTED
    assert (tables.source.rows, tables.source.excluded) == (len(rows) - 1, 0)


def coded():
    data = frame(PEOPLE).replace({"yes": 1, "no": 2, "Genève": 1, "Zürich": 2}).astype(float)
    labels = {
        "smoker": {1: "yes", 2: "no", 9: "refused"},
        "ill": {1: "yes", 2: "no"},
        "site": dict(enumerate(EXPECTED, 1)),
    }
    return data, labels


def test_stata_value_labels(tmp_path):
    data, labels = coded()
    pyreadstat.write_dta(data, tmp_path / "x", variable_value_labels=labels)
    assert counts(tabulate(tmp_path / "x", **COLUMNS)) == EXPECTED


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav, pyreadstat.write_xport])
def test_variable_labels_are_kept(write, tmp_path):
    write(coded()[0], tmp_path / "x", column_labels={"smoker": "Smokes daily", "ill": "ill"})
    assert reading.read_bytes((tmp_path / "x").read_bytes()).labels == {"smoker": "Smokes daily"}


def test_spss_declared_missing_values_are_counted_as_missing(tmp_path):
    data, labels = coded()
    data.loc[len(data)] = [1, 9, 1]
    pyreadstat.write_sav(data, tmp_path / "x", variable_value_labels=labels, missing_ranges={"smoker": [9]})
    tables = tabulate(tmp_path / "x", **COLUMNS)
    assert counts(tables) == EXPECTED
    assert [(each.reason, each.column, each.rows) for each in tables.source.exclusions] == [("missing", "smoker", 1)]


@pytest.mark.parametrize(("zero", "one"), [("Ill", "Healthy"), ("Dead", "Other"), ("Relapse", "Disease-free")])
def test_value_labels_that_speak_against_their_codes_are_asked(zero, one, tmp_path):
    data = pd.DataFrame({"x": [0, 1, 1], "y": [0, 1, 1]})
    pyreadstat.write_dta(data, tmp_path / "x", variable_value_labels={"y": {0: zero, 1: one}})
    with pytest.raises(InputError, match="Say which"):
        tabulate(tmp_path / "x", "x", "y")
    pyreadstat.write_dta(data, tmp_path / "x", variable_value_labels={"y": {0: one, 1: zero}})
    assert f"“{zero}” is read as a case, because its code is 1" in tabulate(tmp_path / "x", "x", "y").source.notes[0]


def test_numeric_labels_merged_down_their_columns(tmp_path):
    cells = [(year, x, y) for year in (2023, 2024) for x in (1, 0) for y in (1, 0)]
    index = pd.MultiIndex.from_tuples(cells, names=["year", "x", "y"])
    pd.DataFrame({"n": range(1, 9)}, index).to_excel(tmp_path / "x.xlsx")
    assert tabulate(tmp_path / "x.xlsx", "x", "y", "year", count="n").counts == ((1, 2, 3, 4), (5, 6, 7, 8))


def test_row_names_as_r_writes_them():
    rows = [PEOPLE[0], *([3 * i + 2, *row] for i, row in enumerate(PEOPLE[1:]))]
    assert counts(read(as_text(rows, delimiter=" ", quoting=csv.QUOTE_ALL), **COLUMNS)) == EXPECTED


def test_sas_transport(tmp_path):
    pyreadstat.write_xport(frame(PEOPLE), tmp_path / "x")
    assert counts(tabulate(tmp_path / "x", **COLUMNS)) == EXPECTED


def test_the_sheet_is_found_by_its_columns_or_asked_for(tmp_path):
    (path := tmp_path / "x.xlsx").write_bytes(workbook(Notes=[["who", "when"], ["lab", "May"]], Data=PEOPLE))
    assert counts(tabulate(path, **COLUMNS)) == EXPECTED
    path.write_bytes(workbook(Old=PEOPLE[:30], New=PEOPLE))
    with pytest.raises(InputError, match="“Old” and “New”"):
        tabulate(path, **COLUMNS)
    assert counts(tabulate(path, **COLUMNS, sheet="New")) == EXPECTED


def test_total_rows_and_columns_are_left_out_and_counted():
    tables = read("site,a,b,c,d,Total\nGenève,6,4,3,7,20\nZürich,5,2,4,8,19\nTotal,11,6,7,15,39\n")
    assert counts(tables) == EXPECTED
    assert (tables.source.rows, tables.source.excluded) == (3, 1)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04 and nothing more", "cannot be read"),
        (b"site,smoker,ill\n", "no rows"),
        (b'site,smoker,ill\nx,yes,no\n"y,no,no\nx,yes,yes\nx,no,no\n', "quotation mark"),
        (b"site,smoker,ill\n" + b"x,yes,no\nx,no,no\n" * 5 + b"x,y,yes,no\nx,no,no\n", "Row 12 has 4 fields"),
        (",".join(f"c{i}" for i in range(limits.MAX_COLUMNS + 1)).encode(), "limit is 5,000"),
    ],
    ids=range(7),
)
def test_refusals_name_the_cause(content, words):
    with pytest.raises(InputError, match=words):
        read(content, **COLUMNS)


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read(workbook(Data=PEOPLE), **COLUMNS)
