"""Excel and OpenDocument workbooks."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from stratcore.errors import InputError
from stratcore.intake.columns import as_text
from stratcore.intake.dataset import MemoryDataset, Progress, ReadOptions, SheetError, named_sheet
from stratcore.intake.formats.extents import Extents
from stratcore.intake.formats.table_body import TAIL_ROWS, Body, collect
from stratcore.intake.formats.table_finder import HEAD_ROWS, Row, find_header
from stratcore.intake.notation import Notation

_BATCH = 5_000


def _cells(sheet: Any) -> list[list[Any]]:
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
    return cells


def _texts(row: list[Any]) -> Row:
    return [as_text(cell) for cell in row]


def _batches(cells: list[list[Any]], body: Body, progress: Progress | None) -> Iterator[Sequence[Sequence[Any]]]:
    """The rows of data. Only the last, and those that may be something else, are first turned into text."""
    header = body.header
    headings = set(cells[header.row - 1] if header.row else ()) | ({"Total"} if header.marks_totals else set())

    def is_data(row: list[Any]) -> bool:
        for cell in row:
            if type(cell) is not str or cell.strip():
                return cell not in headings
        return False

    def sparingly(row: list[Any]) -> Row:
        return () if row.count("") == len(row) else _texts(row)

    tail, to_fill = len(cells), TAIL_ROWS
    while tail > header.skip and to_fill:
        tail -= 1
        to_fill -= cells[tail].count("") < len(cells[tail])
    for start in range(header.skip, tail, _BATCH):
        batch = cells[start : min(start + _BATCH, tail)]
        if len(batch[0]) == len(header.names) and all(map(is_data, batch)):
            yield body.pass_over(len(batch), len(batch))
            yield batch
        else:
            yield body.add(map(sparingly, batch))
        if progress:
            progress(start / len(cells))
    yield from body.batches(map(sparingly, cells[tail:]))


def _read_sheet(sheet: Any, options: ReadOptions, progress: Progress | None) -> MemoryDataset:
    cells = _cells(sheet)
    body = Body(find_header([_texts(row) for row in cells[:HEAD_ROWS]], options.header_row))
    dataset = collect(body, _batches(cells, body, progress), Notation(options.decimal, "\t"))
    dataset.format, dataset.detected = "workbook", replace(options, sheet=sheet.name, header_row=body.header.row)
    return dataset


class _Workbook:
    def __init__(self, content: bytes) -> None:
        self._extents = extents = Extents(content)
        self._book = CalamineWorkbook.from_filelike(
            io.BytesIO(content if extents.opens_whole else extents.with_only(None))
        )
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Any:
        self._extents.check(name)
        if self._extents.opens_whole:
            return self._book.get_sheet_by_name(name)
        return CalamineWorkbook.from_filelike(io.BytesIO(self._extents.with_only(name))).get_sheet_by_name(name)

    def first_table(self) -> tuple[Any, list[InputError]]:
        """The first visible sheet that holds a table, and why any before it could not be loaded."""
        faults = []
        for name in self.visible:
            try:
                sheet = self.sheet(name)
            except InputError as error:
                faults.append(error)
                continue
            if sheet.height > 1 and sheet.width > 1:
                return sheet, faults
        raise next(
            iter(faults), InputError("No sheet of the workbook holds a table. Check that this is the right file.")
        )


def read_workbook(content: bytes, options: ReadOptions, progress: Progress | None = None) -> MemoryDataset:
    """The chosen sheet, or else the first visible one that holds a table."""
    book = _Workbook(content)
    try:
        if options.sheet is None:
            sheet, faults = book.first_table()
        else:
            sheet, faults = book.sheet(named_sheet(options.sheet, book.names)), []
        dataset = _read_sheet(sheet, options, progress)
    except InputError as error:
        raise SheetError(error, book.visible) from None
    dataset.sheets = list(dict.fromkeys([*book.visible, sheet.name]))
    if len(dataset.sheets) > 1:
        note = f"The sheet “{sheet.name}” is read, of {len(dataset.sheets)} in the workbook."
        dataset.notes.insert(0, note)
    dataset.warnings += [f"An earlier sheet could not be read. {fault}" for fault in faults]
    return dataset
