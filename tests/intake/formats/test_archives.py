"""Compressed files and zip archives, from disk and from memory."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from stratcore import InputError, tabulate
from stratcore.intake import limits
from stratcore.intake.dataset import ReadOptions
from stratcore.intake.reading import read_bytes
from tests.intake.formats.test_formats import SAVERS, workbook
from tests.intake.study import COLUMNS, EXPECTED, PEOPLE, as_text, read, treat_as_large
from tests.support import counts

TEXT = as_text(PEOPLE).encode()


def archive(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, member in files.items():
            packed.writestr(name, member)
    return content.getvalue()


def from_a_mac(content):
    return archive({"data/": b"", "data/x.csv": content, "__MACOSX/data/._x.csv": b"\0\5", "about.pdf": b"%PDF"})


PACKERS = [gzip.compress, bz2.compress, lzma.compress, from_a_mac]


@pytest.mark.parametrize("saver", ["utf-16 tabs", "xlsx", "parquet"])
@pytest.mark.parametrize("pack", PACKERS)
def test_what_is_packed_is_read(pack, saver, tmp_path, monkeypatch):
    (path := tmp_path / "x").write_bytes(content := pack(SAVERS[saver](PEOPLE)))
    assert counts(tabulate(path, **COLUMNS)) == EXPECTED
    treat_as_large(monkeypatch)
    assert counts(tabulate(path, **COLUMNS)) == counts(read(content, **COLUMNS)) == EXPECTED


@pytest.mark.parametrize("pack", PACKERS)
def test_too_much_or_cut_short_is_refused(pack, tmp_path, monkeypatch):
    (path := tmp_path / "x").write_bytes(pack(TEXT)[:-12])
    for source in (lambda: tabulate(path), lambda: read(path.read_bytes())):
        with pytest.raises(InputError, match="cut short"):
            source()
    path.write_bytes(pack(TEXT))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", len(TEXT) - 1)
    for source in (lambda: tabulate(path), lambda: read(path.read_bytes())):
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            source()


def test_of_several_files_the_one_with_the_columns_is_read_or_asked_for(tmp_path):
    (path := tmp_path / "x").write_bytes(archive({"lab.csv": b"who,result\n" + b"1,2\n" * 900, "study.csv": TEXT}))
    tables = tabulate(path, **COLUMNS)
    assert (counts(tables), tables.source.notes[0]) == (EXPECTED, "The file “study.csv” is read, of 2 in the archive.")
    path.write_bytes(archive({"old.csv": as_text(PEOPLE[:30]), "new.csv": TEXT}))
    with pytest.raises(InputError, match=r"“new\.csv” and “old\.csv”"):
        tabulate(path, **COLUMNS)
    assert counts(tabulate(path, **COLUMNS, sheet="new.csv")) == EXPECTED


def test_the_sheets_of_a_workbook_among_other_files_can_be_chosen():
    content = archive({"README.txt": b"Made up.", "x.xlsx": workbook(Lab=[["who", "when"], [1, 2]], Data=PEOPLE)})
    assert read_bytes(content).sheets == ["x.xlsx: Lab", "x.xlsx: Data", "README.txt"]
    assert read_bytes(content, ReadOptions("x.xlsx: Data")).columns == PEOPLE[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (archive({"photo.jpg": b""}), "no file of data"),
        (archive({"word/document.xml": b"", "[Content_Types].xml": b""}), "document"),
        (gzip.compress(gzip.compress(gzip.compress(TEXT))), "several times"),
    ],
    ids=range(3),
)
def test_refusals_name_the_cause(content, words):
    with pytest.raises(InputError, match=words):
        read_bytes(content)


def test_custard_where_a_tar_archive_has_its_mark_is_only_food():
    content = ("x" * 255 + ",custard\n1,yes\n2,no\n").encode()
    assert content[257:262] == b"ustar"
    assert read_bytes(content).length == 2
