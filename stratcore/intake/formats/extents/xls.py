"""The extents of the sheets of an xls workbook, which is a series of records, each with its kind and size."""

import io
import struct
from collections.abc import Iterator

import olefile

from stratcore.intake.formats.extents.extent import HARMLESS_CELLS, Extent

_STREAM = "Workbook"
_SHEET, _DIMENSIONS, _END, _PASSWORD, _SEVERAL_NUMBERS = 0x85, 0x200, 0x0A, 0x2F, 0xBD
_FILLED = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _SEVERAL_NUMBERS}
_BYTES_A_VALUE = 6  # at the least


def _stream(content: bytes) -> bytes:
    """Empty for the formats before Excel 97, whose sheets are small."""
    with olefile.OleFileIO(io.BytesIO(content)) as file:
        return file.openstream(_STREAM).read() if file.exists(_STREAM) else b""


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """The kind of each, and where its data start and end."""
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, at + 4, at + 4 + size
        at += 4 + size


def _sheets(stream: bytes) -> dict[str, int]:
    """Where each starts."""
    found = {}
    for kind, start, end in _records(stream, 0):
        if kind == _PASSWORD:
            return {}
        if kind == _SHEET:
            name = stream[start + 8 : end].decode("utf-16-le" if stream[start + 7] & 1 else "latin-1", "replace")
            found[name] = struct.unpack_from("<I", stream, start)[0]
    return found


def _extent(stream: bytes, at: int) -> Extent:
    extent = Extent()
    for kind, start, end in _records(stream, at):
        if kind == _DIMENSIONS and end - start >= 12:
            _, rows, _, columns = struct.unpack_from("<IIHH", stream, start)
            # A size that is plainly harmless is believed, since no xls sheet can be vast.
            if 1 < rows * columns <= max(HARMLESS_CELLS // 10, (len(stream) - at) // _BYTES_A_VALUE):
                return Extent(rows, columns, rows * columns)
        elif kind in _FILLED:
            row, first = struct.unpack_from("<HH", stream, start)
            last = struct.unpack_from("<H", stream, end - 2)[0] if kind == _SEVERAL_NUMBERS else first
            extent.add(row + 1, last + 1, last - first + 1)
    return extent


def extents(content: bytes) -> dict[str, Extent]:
    stream = _stream(content)
    return {name: _extent(stream, at) for name, at in _sheets(stream).items()}


def with_only(content: bytes, sheet: str | None) -> bytes:
    """Each other sheet is ended at its second record."""
    stream = bytearray(original := _stream(content))
    for name, at in _sheets(original).items():
        if name != sheet:
            struct.pack_into("<HH", stream, next(_records(original, at))[2], _END, 0)
    with olefile.OleFileIO(copy := io.BytesIO(content), write_mode=True) as file:
        file.write_stream(_STREAM, bytes(stream))
        return copy.getvalue()
