"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from stratcore.errors import InputError
from stratcore.intake import limits
from stratcore.intake.columns import as_text
from stratcore.intake.dataset import MemoryDataset, Progress, ReadOptions
from stratcore.intake.formats import table_finder
from stratcore.intake.notation import Notation
from stratcore.wording.numbers import listing

_FILLED_CELL = re.compile(
    rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>|<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>'
)


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is loaded as one block, so a single cell in a far corner would take gigabytes."""
    rows, letters, rest = 0, b"", b""
    with archive.open(name) as sheet:
        while block := sheet.read(1 << 22):
            if cells := _FILLED_CELL.findall(rest + block):
                rows = max(rows, *map(int, {cell[1] or cell[3] for cell in cells}))
                letters = max({letters, *(cell[0] or cell[2] for cell in cells)}, key=lambda text: (len(text), text))
            rest = block[-200:]
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    limits.check_shape(rows, columns, limits.MAX_SHEET_CELLS)


def _check_size(content: bytes) -> None:
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {unpacked // limits.MEGABYTE:,} MB; the limit is "
                f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE:,} MB. Save the sheet you need as CSV."
            )
        for name in archive.namelist():
            if name.startswith("xl/") and name.endswith(".xml"):
                _check_extent(archive, name)


def _rows(sheet: Any, progress: Progress | None) -> Iterator[list[str]]:
    cells = sheet.to_python(skip_empty_area=False)
    merged = [
        (top, left, bottom)
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
        if top < bottom and top < len(cells) and left < len(cells[top])
    ]
    spanned, first = {left for _, left, _ in merged}, sheet.start[1] if sheet.start else 0
    for top, left, bottom in merged:
        # A label merged down its column belongs to each of those rows. A number is a label only in the leading
        # columns; further right it may be a count, which counts once.
        if isinstance(cells[top][left], str) or spanned.issuperset(range(first, left)):
            for row in cells[top + 1 : bottom + 1]:
                row[left] = cells[top][left]
    for number, row in enumerate(cells):
        if progress and not number % 5_000:
            progress(number / len(cells))
        yield [as_text(cell) for cell in row]


def read_workbook(content: bytes, options: ReadOptions, progress: Progress | None = None) -> MemoryDataset:
    """The chosen sheet, or else the first visible one that holds a table."""
    _check_size(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if options.sheet is None:
        found = (book.get_sheet_by_name(name) for name in visible)
        sheet = next((each for each in found if each.height > 1 and each.width > 1), None)
        if sheet is None:
            raise InputError("No sheet of the workbook holds a table. Check that this is the right file.")
    else:
        named = [each.name for each in sheets if each.name.casefold() == options.sheet.casefold()]
        if not named:
            raise InputError(f"There is no sheet “{options.sheet}”. The sheets are {listing(visible, 25, quote=True)}.")
        sheet = book.get_sheet_by_name(named[0])
    header, body = table_finder.split_table(_rows(sheet, progress), options.header_row)
    dataset = table_finder.collect(header, body, Notation(options.decimal, "\t"))
    dataset.format, dataset.sheets = "workbook", list(dict.fromkeys([*visible, sheet.name]))
    dataset.detected = replace(options, sheet=sheet.name, header_row=header.row)
    if len(dataset.sheets) > 1:
        dataset.notes.insert(0, f"The sheet “{sheet.name}” is read, of {len(dataset.sheets)} in the workbook.")
    return dataset
