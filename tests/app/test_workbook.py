"""Workbooks, read back by another library."""

import io
import math

import openpyxl

from stratapp.reports.workbook import write_workbook
from stratcore.wording.display import Cell, Display


def test_a_long_sheet_holds_every_row_with_text_as_text():
    rows = [("Name", "Blank", "Number"), *((f"=<{i}&", None, i / 8) for i in range(2500)), ("Last", "", math.inf)]
    sheet = openpyxl.load_workbook(io.BytesIO(write_workbook({"First": [("x",)], "Long": rows})))["Long"]
    assert list(sheet.values) == [*rows[:-1], ("Last", None, "∞")]
    assert (sheet["A2400"].data_type, sheet["C2400"].number_format) == ("s", "0.0000")


def test_a_table_is_written_as_printed_and_as_numbers():
    cell = Cell("1.23", {"estimate": 1.2345}, footnote="Exact.")
    table = Display("Risks", ("Group", "Crude", "Adjusted"), [["=Old", "", cell]], spanners=("", Cell("Ratio", span=2)))
    sheet = openpyxl.load_workbook(io.BytesIO(write_workbook({"Table": table})))["Table"]
    rows = list(sheet.values)
    assert "B2:C2" in sheet.merged_cells
    assert (rows[3][::2], rows[4][0]) == (("=Old", "1.23a"), "a. Exact.")
    assert [row[:2] for row in rows[-2:]] == [("Group", "Ratio, Adjusted: estimate"), ("=Old", 1.2345)]
