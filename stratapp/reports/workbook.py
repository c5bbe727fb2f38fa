"""Writing an Excel workbook: sheets of plain rows, however long, and tables as a paper prints them."""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from html import escape
from typing import Any

import xlsxwriter

from stratcore.wording.display import Display, Placed, text_width

Sheet = Sequence[Sequence[Any]]  # the first row names the columns

_MOST_CHARACTERS = 32_767  # in a cell
_FIRST_ROWS = 2_000  # XlsxWriter is ten times slower than writing the XML, so it gets only these
_BATCH = 5_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "indent": 1},
    "number heading": {"bold": True, "align": "right"},
    "text": {"text_wrap": True, "indent": 1},
    "whole": {"align": "right"},
    "decimal": {"num_format": "0.0000"},
    "tiny": {"num_format": "0.00E+00"},
    "title": {"bold": True},
    "note": {"text_wrap": True, "font_size": 9},
    "raised": {"font_script": 1},
}


def _style_of(number: float) -> str:
    return "whole" if number % 1 == 0 else "tiny" if abs(number) < 1e-3 else "decimal"


def _infinity(value: float) -> str:
    return "∞" if value > 0 else "-∞"


def _write_cell(sheet: Any, row: int, column: int, value: Any, styles: dict[str, Any]) -> None:
    if isinstance(value, str):
        if value:
            sheet.write_string(row, column, value[:_MOST_CHARACTERS], styles["text"])
    elif value is not None and math.isinf(value):
        sheet.write_string(row, column, _infinity(value), styles["whole"])
    elif value is not None:
        sheet.write_number(row, column, value, styles[_style_of(value)])


def _write_rows(sheet: Any, rows: Sheet, styles: dict[str, Any]) -> None:
    widest = 100 if len(rows[0]) == 1 else 50
    for j, (heading, *values) in enumerate(zip(*rows, strict=True)):
        numeric = any(isinstance(value, int | float) for value in values)
        sheet.write_string(0, j, heading, styles["number heading" if numeric else "heading"])
        lengths = (len(x) if isinstance(x, str) else len(f"{x or 0:.0f}") + 6 for x in (heading, *values))
        sheet.set_column(j, j, min(max(lengths) + 4, widest))
    for i, row in enumerate(rows[1:], start=1):
        for j, value in enumerate(row):
            _write_cell(sheet, i, j, value, styles)
        if (lines := max(len(x) // (widest - 10) + 1 if isinstance(x, str) else 1 for x in row)) > 1:
            sheet.set_row(i, min(15 * lines + 3, 400))  # not every spreadsheet fits a row to wrapped text
    sheet.freeze_panes(1, 0)


def _write_placed(book: Any, sheet: Any, row: int, each: Placed, in_head: bool, styles: dict[str, Any]) -> None:
    cell = each.cell
    align = "left" if each.is_text else "center" if cell.span > 1 else "right"
    looks = {"align": align, "bold": in_head or cell.bold, "indent": int(cell.indent), "text_wrap": each.is_text}
    style = book.add_format(looks | {"bottom": int(in_head and bool(cell.text))})
    if cell.span > 1:
        sheet.merge_range(row, each.column, row, each.column + cell.span - 1, "", style)
    if each.mark and cell.text:
        sheet.write_rich_string(row, each.column, cell.text[:_MOST_CHARACTERS], styles["raised"], each.mark, style)
    else:
        sheet.write_string(row, each.column, cell.text[:_MOST_CHARACTERS], style)


def unrounded(display: Display) -> Sheet:
    """The numbers behind a table, with a column for each. Rows that have none stay, as they may head the others."""
    heads = display.full_heads
    keys = dict.fromkeys((each.column, name) for row in display.body for each in row for name in each.cell.numbers)
    ordered = sorted(keys, key=lambda key: key[0])
    rows: list[list[Any]] = [[heads[0], *(f"{heads[column]}: {name}" for column, name in ordered)]]
    for row in display.body:
        numbers = {(each.column, name): x for each in row for name, x in each.cell.numbers.items()}
        words = (each.cell.text for each in row if each.is_text and each.cell.text)
        rows.append([", ".join(words), *map(numbers.get, ordered)])
    return rows if ordered else []


def _write_display(book: Any, sheet: Any, display: Display, styles: dict[str, Any]) -> None:
    """The table as it is printed, and under it its numbers."""
    sheet.write_string(0, 0, display.caption or display.title, styles["title"])
    placed = [*display.head, *display.body]
    for i, row in enumerate(placed):
        for each in row:
            _write_placed(book, sheet, i + 1, each, i < len(display.head), styles)
    numbers = unrounded(display)
    widths = [16] * max(len(display.columns), len(numbers[0]) if numbers else 2)
    for each in (each for row in placed for each in row if each.cell.span == 1):
        widths[each.column] = max(widths[each.column], min(text_width(each.cell.text) + 4, 50))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    notes = [*display.notes, *(f"{mark}. {text}" for text, mark in display.footnotes.items())]
    last = max(len(display.columns) - 1, 1)
    for i, note in enumerate(notes, start=len(placed) + 1):
        sheet.merge_range(i, 0, i, last, "", styles["note"])
        sheet.write_string(i, 0, note[:_MOST_CHARACTERS], styles["note"])
        sheet.set_row(i, 13 * (len(note) // sum(widths[: last + 1]) + 1) + 2)
    if numbers:
        start = len(placed) + len(notes) + 2
        sheet.write_string(start, 0, "The same figures, unrounded", styles["title"])
        for i, values in enumerate(numbers, start=start + 1):
            for j, value in enumerate(values):
                _write_cell(sheet, i, j, value, styles)


def _rows_as_xml(rows: Sheet, styles: dict[str, Any]) -> Iterator[bytes]:
    """The rows after the first ones. A cell that gives no address follows the one before it."""
    opening = {name: f'<c s="{style.xf_index or 0}"' for name, style in styles.items()}

    @lru_cache(maxsize=65_536)
    def cell(value: Any) -> str:
        if value is None or value == "":
            return "<c/>"
        if not isinstance(value, str) and math.isfinite(value):
            return f"{opening[_style_of(value)]}><v>{value:.16g}</v></c>"
        text = escape(_NOT_IN_XML.sub(" ", value[:_MOST_CHARACTERS])) if isinstance(value, str) else _infinity(value)
        return f'{opening["text"]} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'

    for start in range(_FIRST_ROWS, len(rows), _BATCH):
        batch = enumerate(rows[start : start + _BATCH], start=start + 1)
        yield "".join(f'<row r="{number}">{"".join(map(cell, row))}</row>' for number, row in batch).encode()


def _with_long_sheets(content: io.BytesIO, long: dict[str, Sheet], styles: dict[str, Any]) -> bytes:
    """The workbook, with the rest of their rows added to the `long` sheets, which go by their path in it."""
    whole = io.BytesIO()
    with zipfile.ZipFile(content) as given, zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as made:
        for path in given.namelist():
            with made.open(path, "w") as part:
                if path not in long:
                    part.write(given.read(path))
                    continue
                start, close, end = given.read(path).partition(b"</sheetData>")
                part.write(re.sub(rb'(<dimension ref="A1:[A-Z]+)\d+', rb"\g<1>%d" % len(long[path]), start, count=1))
                part.writelines(_rows_as_xml(long[path], styles))
                part.write(close + end)
    return whole.getvalue()


def write_workbook(sheets: Mapping[str, Sheet | Display]) -> bytes:
    long = {}
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        styles = {name: book.add_format({"valign": "top", **style}) for name, style in _STYLES.items()}
        for number, (name, held) in enumerate(sheets.items(), start=1):
            sheet = book.add_worksheet(name)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            if isinstance(held, Display):
                _write_display(book, sheet, held, styles)
                continue
            _write_rows(sheet, held[:_FIRST_ROWS], styles)
            if len(held) > _FIRST_ROWS:
                long[f"xl/worksheets/sheet{number}.xml"] = held
    return _with_long_sheets(content, long, styles) if long else content.getvalue()
