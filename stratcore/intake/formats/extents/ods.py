"""The extents of the sheets of an OpenDocument workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from html import unescape

from stratcore.intake.formats.extents.extent import Extent, blocks

_ROW, _ROW_END = b"<table:table-row", b"</table:table-row>"
_SHEET = re.compile(rb"""<table:table\s[^>]*?table:name\s*=\s*(["'])(.*?)\1""")
_ROWS = re.compile(rb"<table:table-row[\s/>]")
_REPEATS = {kind: re.compile(rb"""number-%b-repeated\s*=\s*["'](\d+)""" % kind) for kind in (b"rows", b"columns")}


def _rows(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes, bytes]]:
    """Each row's sheet, what stands before the row, and the row without its closing tag. Last comes what follows."""
    sheet = ""
    for block in blocks(archive, "content.xml", _ROW_END):
        *pieces, rest = block.split(_ROW_END)
        for piece in pieces:
            start = 0
            if not piece.startswith(_ROW) or b"<table:table " in piece:
                for opening in _SHEET.finditer(piece):
                    sheet, start = unescape(opening[2].decode()), opening.end()
                start = row.start() if (row := _ROWS.search(piece, start)) else 0
            yield sheet, piece[:start], piece[start:]
        if rest:
            yield sheet, rest, b""


def _repeats(kind: bytes, text: bytes) -> int:
    return sum(int(times) - 1 for times in _REPEATS[kind].findall(text)) if b"-repeated" in text else 0


def extents(archive: zipfile.ZipFile) -> dict[str, Extent]:
    found: dict[str, Extent] = {}
    rows: dict[str, int] = {}
    for sheet, _, row in _rows(archive):
        rows[sheet] = rows.get(sheet, 0) + row.count(_ROW) + _repeats(b"rows", row)
        if (last := max(row.rfind(b"office:value"), row.rfind(b"table:formula"))) >= 0:
            cells = row[: row.find(b">", last)]
            count = cells.count(b"<table:table-cell") + cells.count(b"<table:covered-table-cell")
            if sheet not in found:
                found[sheet] = Extent()
            found[sheet].add(rows[sheet], count + _repeats(b"columns", cells), count)
    return found


def with_only(source: zipfile.ZipFile, sheet: str | None) -> bytes:
    with zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in {"mimetype", "META-INF/manifest.xml"} & set(source.namelist()):
            archive.writestr(name, source.read(name))
        with archive.open("content.xml", "w") as content:
            for name, before, row in _rows(source):
                content.write(before + row + _ROW_END if row and name == sheet else before)
    return copy.getvalue()
