"""Tables with numbers as numbers, as an Excel workbook or as CSV."""

import csv
import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from stratapp.comparison import Comparison
from stratapp.reports.content import About, Report, Text, analysis_report, comparison_report
from stratcore import Result
from stratcore.intake.api import COUNTS_SHEET
from stratcore.intake.layouts.counts import counts_rows, defuse
from stratcore.serialization import to_records
from stratcore.wording import main_tables
from stratcore.wording.terms import capital, measure_name, test_name

Sheet = Sequence[Sequence[Any]]  # the first row names the columns

_KINDS = {
    "stratum": "Stratum",
    "crude": "Crude",
    "mantel_haenszel": "Mantel-Haenszel",
    "standardized_total": "Standardised to everyone",
    "standardized_exposed": "Standardised to the exposed",
    "standardized_unexposed": "Standardised to the unexposed",
    "standardized_custom": "Standardised to your standard",
    "exact": "Exact",
    "exact_mid_p": "Exact, mid-P limits",
}
_ESTIMATE_COLUMNS = ("Kind", "Stratum", "Measure", "Estimate", "Lower limit", "Upper limit", "Level", "Notes")
_MOST_CHARACTERS = 32_767  # in a cell
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "indent": 1},
    "number heading": {"bold": True, "align": "right"},
    "text": {"text_wrap": True, "indent": 1},
    "whole": {"align": "right"},
    "decimal": {"num_format": "0.0000"},
    "tiny": {"num_format": "0.00E+00"},
}


def _estimates(result: Result) -> list[list[Any]]:
    """Pooled estimates first, where thousands of strata cannot bury them."""
    records = sorted(to_records(result, "estimates"), key=lambda record: record["kind"] == "stratum")
    return [
        [
            *(_KINDS[r["kind"]], r["stratum"], capital(measure_name(result, r["measure"]))),
            *(r["estimate"], r["lower"], r["upper"], result.options.level, r["note"]),
        ]
        for r in records
    ]


def _words(report: Report) -> Sheet:
    texts = (block for block in report.blocks if isinstance(block, Text) and block.kind != "heading")
    return [[report.title], *([f"Warning. {t.text}" if t.kind == "warning" else t.text] for t in texts)]


def _write_cell(sheet: Any, row: int, column: int, value: Any, styles: dict[str, Any]) -> None:
    if isinstance(value, str):
        if value:
            sheet.write_string(row, column, value[:_MOST_CHARACTERS], styles["text"])
    elif value is not None and math.isinf(value):
        sheet.write_string(row, column, "∞" if value > 0 else "-∞", styles["whole"])
    elif value is not None:
        style = "whole" if value % 1 == 0 else "tiny" if abs(value) < 1e-3 else "decimal"
        sheet.write_number(row, column, value, styles[style])


def _write_sheet(sheet: Any, rows: Sheet, styles: dict[str, Any]) -> None:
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
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _workbook(sheets: dict[str, Sheet]) -> bytes:
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        styles = {name: book.add_format({"valign": "top", **style}) for name, style in _STYLES.items()}
        for name, rows in sheets.items():
            _write_sheet(book.add_worksheet(name), rows, styles)
    return content.getvalue()


def write_excel(result: Result, about: About) -> bytes:
    strata = [list(record.values()) for record in to_records(result, "strata")]
    tests = [[test_name(result, r["test"]), r["statistic"], r["df"], r["p"]] for r in to_records(result, "tests")]
    tests += [["No association: exact", None, None, result.exact.p]] if result.exact else []
    sheets: dict[str, Sheet] = {
        COUNTS_SHEET: counts_rows(result.tables),
        "Estimates": [_ESTIMATE_COLUMNS, *_estimates(result)],
        "Strata": [("Stratum", *"abcd", "Chi-square", "p", "Exact p", "Weight", "Notes"), *strata],
        "Tests": [("Test", "Chi-square", "df", "p"), *tests],
        "Summary": _words(analysis_report(result, about)),
    }
    if result.tables.source:
        sheets["Rows"] = [("Rows", "Number"), *main_tables.row_counts(result.tables.source)]
    return _workbook(sheets)


def _comparison_rows(comparison: Comparison) -> Sheet:
    rows = [[each.name, *row] for each in comparison.analyses for row in _estimates(each.result)]
    return [("Analysis", *_ESTIMATE_COLUMNS), *rows]


def write_comparison_excel(comparison: Comparison) -> bytes:
    differences = comparison.differences_table()
    return _workbook(
        {
            "Estimates": _comparison_rows(comparison),
            "What differs": [differences.columns, *differences.rows],
            "Summary": _words(comparison_report(comparison)),
        }
    )


def _csv(rows: Sheet) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    csv.writer(text).writerows([defuse(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_counts_csv(result: Result) -> bytes:
    return _csv(counts_rows(result.tables))


def write_estimates_csv(result: Result) -> bytes:
    return _csv([_ESTIMATE_COLUMNS, *_estimates(result)])
