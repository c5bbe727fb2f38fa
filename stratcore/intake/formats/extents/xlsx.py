"""The extent of a sheet in Excel's zipped formats, xlsx and xlsb."""

import posixpath
import re
import struct
import zipfile
from xml.etree import ElementTree
from xml.parsers import expat

from stratcore.intake import limits
from stratcore.intake.formats.extents.extent import HARMLESS_CELLS, Extent, blocks, letters_of

_REFERENCE = re.compile(r"([A-Za-z]*)(\d+)")


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a cell such as B7."""
    letters, digits = _REFERENCE.findall(reference)[0]
    return int(digits), sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _beyond(columns: int, rows: int) -> re.Pattern[bytes]:
    """Finds a reference that is further right than this, or has more digits, or is written in an unusual way."""
    first, *others = list(letters_of(max(columns, 1)))
    allowed = f"[A-{first}][A-Z]{{{len(others)}}}|[A-Z]{{0,{len(others)}}}"
    return re.compile(rf'r=(?!"(?:{allowed})\d{{1,{len(str(rows))}}}")["\']([A-Za-z]*\d+)["\']'.encode())


def _is_dense(archive: zipfile.ZipFile, path: str) -> bool:
    """A quick look that clears most xlsx sheets: their cells, filled or not, leave no great gaps."""
    reach = Extent()
    for block in blocks(archive, path, b"row>"):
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
    harmless = max(HARMLESS_CELLS, min(archive.getinfo(path).file_size // 4, limits.MAX_SHEET_CELLS))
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


def check(archive: zipfile.ZipFile, sheet: str) -> None:
    """Where the sheet's own part cannot be told, as in xlsb, every sheet is checked."""
    path = _xlsx_paths(archive).get(sheet)
    for name in [path] if path else archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
            _xlsb_extent(archive.read(name)).check()
        elif (path or re.fullmatch(r"xl/.*sheet[^/]*\.xml", name)) and not _is_dense(archive, name):
            _xlsx_extent(archive, name).check(sheet if path else "")
