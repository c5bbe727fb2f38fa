"""Files that R, haven and LibreOffice wrote, by files/make.R, and the earliest Stata format."""

import struct
from pathlib import Path

import pytest

from stratcore import InputError, tabulate
from stratcore.intake.dataset import ReadOptions
from stratcore.intake.reading import read_bytes
from tests.intake.study import COLUMNS, EXPECTED, read
from tests.support import counts

FILES = Path(__file__).with_name("files")


@pytest.mark.parametrize("path", [*FILES.glob("study*"), *FILES.glob("stata*")], ids=lambda path: path.name)
def test_each_gives_the_studys_counts(path):
    assert counts(tabulate(path, **COLUMNS)) == counts(read(path.read_bytes(), **COLUMNS)) == EXPECTED


@pytest.mark.parametrize("name", ["study.rds", "study.xls", "study.sas7bdat", "stata_7.dta", "workspace.rda"])
def test_half_a_file_is_refused(name):
    content = (FILES / name).read_bytes()
    with pytest.raises(InputError, match="cannot be read"):
        read_bytes(content[: len(content) // 2])


def test_older_stata_leaves_anything_in_its_fourth_byte():
    content = (FILES / "stata_7.dta").read_bytes()
    assert counts(read(content[:3] + b"/" + content[4:], **COLUMNS)) == EXPECTED


def test_stata_5_marks_a_missing_double_in_its_own_way():
    def padded(width, *texts):
        return b"".join(text.ljust(width, b"\0") for text in texts)

    header = bytes([105, 2, 1, 0]) + struct.pack("<hi", 2, 3) + padded(32, b"") + padded(18, b"")
    described = b"bd" + padded(9, b"ill", b"age") + bytes(6) + padded(12, b"%8.0g", b"%9.0g")
    described += padded(9, b"yn", b"") + padded(32, b"Fell ill", b"") + bytes(3)
    rows = struct.pack("<bdbdbd", 1, 40.5, 0, 2.0**333, 127, 7)
    labels = struct.pack("<h", 2) + padded(10, b"yn") + struct.pack("<hh", 0, 1) + padded(8, b"no", b"yes")
    dataset = read_bytes(header + described + rows + labels)
    assert dataset.head(dataset.columns, 3) == [("yes", "40.5"), ("no", ""), ("", "7")]
    assert dataset.labels == {"ill": "Fell ill"}


def test_each_kind_of_r_column():
    dataset = read_bytes((FILES / "kinds.rds").read_bytes())
    assert {name: dataset.column(name).texts() for name in dataset.columns} == {
        "row names": ["Ames 1990", "Bell 1995", "Cole 2001"],
        "dose": ["low", "high", ""],
        "ill": ["true", "", "false"],
        "age": ["40", "", "7"],
        "name": ["Zoë", "", "李"],
        "day": ["2024-02-29", "", "1950-01-01"],
        "time": ["2024-07-01 00:30:00", "", "2024-01-01"],
        "id": ["9007199254740993", "", "9007199254740992"],
        "smoker": ["yes", "", "no"],
    }
    assert dataset.column("dose").values.ordered
    assert dataset.labels == {"smoker": "Smokes daily"}
    assert "“visits”" in dataset.notes[0]


def test_an_r_table_has_a_row_for_each_cell():
    for count in ("Freq", None):
        assert counts(tabulate(FILES / "table.rds", **COLUMNS, count=count)) == EXPECTED


def test_the_table_of_an_r_workspace_is_found_by_its_columns_or_named():
    path = FILES / "workspace.rda"
    assert counts(tabulate(path, **COLUMNS)) == EXPECTED
    assert read_bytes(path.read_bytes(), ReadOptions("Visits")).columns == ["who", "when"]
    with pytest.raises(InputError, match="tables are “visits” and “study”"):
        tabulate(path, **COLUMNS, sheet="double")
    with pytest.raises(InputError, match="no data frame"):
        tabulate(FILES / "no_table.rds")
