"""How far the sheets of a workbook reach, found before any is loaded.

A sheet is loaded as one block from its first cell to its last, so a single value in a far corner would take gigabytes.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from xml.etree import ElementTree
from xml.parsers import expat

from stratcore.errors import InputError
from stratcore.intake import limits

_HARMLESS_CELLS = 3_000_000
_CELLS_A_VALUE = 100  # a larger sheet may be this sparse
_BLOCK = 1 << 22
_REFERENCE = re.compile(r"([A-Za-z]*)(\d+)")
_ODS_ROW, _ODS_ROW_END = b"<table:table-row", b"</table:table-row>"
_ODS_SHEET = re.compile(rb"""<table:table\s[^>]*?table:name\s*=\s*(["'])(.*?)\1""")
_ODS_ROWS = re.compile(rb"<table:table-row[\s/>]")
_ODS_REPEATS = {kind: re.compile(rb"""number-%b-repeated\s*=\s*["'](\d+)""" % kind) for kind in (b"rows", b"columns")}


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a cell such as B7."""
    letters, digits = _REFERENCE.findall(reference)[0]
    return int(digits), sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


@dataclass
class Extent:
    rows: int = 0
    columns: int = 0
    values: int = 0
    lowest: str = ""
    rightmost: str = ""

    def add(self, row: int, column: int, values: int = 1) -> None:
        self.values += values
        if row > self.rows:
            self.rows, self.lowest = row, f"{_letters(column)}{row}"
        if column > self.columns:
            self.columns, self.rightmost = column, f"{_letters(column)}{row}"

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    def check(self, sheet: str = "") -> None:
        if self.cells > max(_HARMLESS_CELLS, _CELLS_A_VALUE * self.values):
            down, across = self.rows**2 > self.values, self.columns**2 > self.values
            corners = [cell for cell, far in ((self.lowest, down), (self.rightmost, across)) if far]
            where = self.lowest if self.lowest == self.rightmost else " and ".join(corners)
            raise InputError(
                f"{f'The sheet “{sheet}”' if sheet else 'A sheet'} reaches as far as cell {where}, but nearly all the "
                "cells before that are empty. Delete what lies far outside the table, or copy the table to a new sheet."
            )
        limits.check_shape(self.rows, self.columns, limits.MAX_SHEET_CELLS)


def _blocks(archive: zipfile.ZipFile, name: str, ending: bytes) -> Iterator[bytes]:
    """A member's content in blocks that close with `ending`, but for the last."""
    rest = b""
    with archive.open(name) as member:
        while block := member.read(_BLOCK):
            whole, found, rest = (rest + block).rpartition(ending)
            yield whole + found
    yield rest


def _beyond(columns: int, rows: int) -> re.Pattern[bytes]:
    """Finds a reference that is further right than this, or has more digits, or is written in an unusual way."""
    first, *others = list(_letters(max(columns, 1)))
    allowed = f"[A-{first}][A-Z]{{{len(others)}}}|[A-Z]{{0,{len(others)}}}"
    return re.compile(rf'r=(?!"(?:{allowed})\d{{1,{len(str(rows))}}}")["\']([A-Za-z]*\d+)["\']'.encode())


def _is_dense(archive: zipfile.ZipFile, path: str) -> bool:
    """A quick look that clears most xlsx sheets: their cells, filled or not, leave no great gaps."""
    reach = Extent()
    for block in _blocks(archive, path, b"row>"):
        if block.count(b"c>") > block.count(b'c r="'):
            return False  # cells need not say where they are
        at, last = 0, block.rfind(b'c r="')
        if last >= 0:
            reach.add(*_place(block[last + 5 : last + 20].decode("latin-1")))
        while match := _beyond(reach.columns, reach.rows).search(block, at):
            reach.add(*_place(match[1].decode()))
            at = match.end()
    # A filled cell takes at least 25 bytes, and `columns` may be up to 25 short.
    cells = reach.rows * (reach.columns + 25 * (reach.columns > 26))
    harmless = max(_HARMLESS_CELLS, min(archive.getinfo(path).file_size // 4, limits.MAX_SHEET_CELLS))
    return 0 < cells <= harmless and reach.columns <= 702


def _xlsx_extent(archive: zipfile.ZipFile, path: str) -> Extent:
    extent, row, column = Extent(), 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c":
            row, column = _place(attributes["r"]) if "r" in attributes else (row, column + 1)
        elif tag in ("v", "is"):
            extent.add(row, column)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(path) as member:
        parser.ParseFile(member)
    return extent


def _xlsx_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where each sheet is kept. One that is not found is left out."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members.keys():
        return {}
    book, links = (
        ElementTree.fromstring(archive.read(members[name]))
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    paths = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if path := members.get(posixpath.normpath(targets.get(link, "")).lstrip("/").lower()):
            paths[sheet.get("name", "")] = path
    return paths


def _xlsb_extent(records: bytes) -> Extent:
    """Each record has its kind and size, seven bits a byte. Kind 0 starts a row, and 2 to 11 are filled cells."""
    extent, row, at = Extent(), 0, 0

    def number() -> int:
        nonlocal at
        value, shift = 0, 0
        while True:
            value, shift, at = value | (records[at] & 127) << shift, shift + 7, at + 1
            if records[at - 1] < 128:
                return value

    while at < len(records):
        kind, size = number(), number()
        if kind == 0:
            row = struct.unpack_from("<I", records, at)[0] + 1
        elif 2 <= kind <= 11:
            extent.add(row, struct.unpack_from("<I", records, at)[0] + 1)
        at += size
    return extent


def _ods_rows(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes, bytes]]:
    """Each row's sheet, what stands before the row, and the row without its closing tag. Last comes what follows."""
    sheet = ""
    for block in _blocks(archive, "content.xml", _ODS_ROW_END):
        *pieces, rest = block.split(_ODS_ROW_END)
        for piece in pieces:
            start = 0
            if not piece.startswith(_ODS_ROW) or b"<table:table " in piece:
                for opening in _ODS_SHEET.finditer(piece):
                    sheet, start = unescape(opening[2].decode()), opening.end()
                start = row.start() if (row := _ODS_ROWS.search(piece, start)) else 0
            yield sheet, piece[:start], piece[start:]
        if rest:
            yield sheet, rest, b""


def _repeats(kind: bytes, text: bytes) -> int:
    return sum(int(times) - 1 for times in _ODS_REPEATS[kind].findall(text)) if b"-repeated" in text else 0


def _ods_extents(archive: zipfile.ZipFile) -> dict[str, Extent]:
    extents: dict[str, Extent] = {}
    rows: dict[str, int] = {}
    for sheet, _, row in _ods_rows(archive):
        rows[sheet] = rows.get(sheet, 0) + row.count(_ODS_ROW) + _repeats(b"rows", row)
        if (last := max(row.rfind(b"office:value"), row.rfind(b"table:formula"))) >= 0:
            cells = row[: row.find(b">", last)]
            count = cells.count(b"<table:table-cell") + cells.count(b"<table:covered-table-cell")
            if sheet not in extents:
                extents[sheet] = Extent()
            extents[sheet].add(rows[sheet], count + _repeats(b"columns", cells), count)
    return extents


class Extents:
    """Of an xlsx, xlsb or ods workbook. An xls sheet cannot be large, and is checked once it is loaded."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._paths: dict[str, str] = {}
        self._ods: dict[str, Extent] = {}
        if not content.startswith(b"PK"):
            return
        self._archive = archive = zipfile.ZipFile(io.BytesIO(content))
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()), "The workbook")
        self._paths = _xlsx_paths(archive)
        if "content.xml" in archive.namelist():
            self._ods = _ods_extents(archive)
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
                _xlsb_extent(archive.read(name)).check()

    def check(self, sheet: str) -> None:
        if sheet in self._ods:
            self._ods[sheet].check(sheet)
        elif self._content.startswith(b"PK"):
            every = [name for name in self._archive.namelist() if re.fullmatch(r"xl/.*sheet[^/]*\.xml", name)]
            for path in [self._paths[sheet]] if sheet in self._paths else every:
                if not _is_dense(self._archive, path):
                    _xlsx_extent(self._archive, path).check(sheet)

    @property
    def opens_whole(self) -> bool:
        """Whether the workbook may be opened as it is. That loads every sheet of an ods file."""
        cells, values = (sum(getattr(each, name) for each in self._ods.values()) for name in ("cells", "values"))
        return cells <= max(_HARMLESS_CELLS, min(4 * values, limits.MAX_SHEET_CELLS))

    def with_only(self, sheet: str | None) -> bytes:
        """An ods workbook in which every other sheet is empty."""
        with zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in {"mimetype", "META-INF/manifest.xml"} & set(self._archive.namelist()):
                archive.writestr(name, self._archive.read(name))
            with archive.open("content.xml", "w") as content:
                for name, before, row in _ods_rows(self._archive):
                    content.write(before + row + _ODS_ROW_END if row and name == sheet else before)
        return copy.getvalue()
