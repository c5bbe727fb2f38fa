"""Tables with numbers as numbers, as an Excel workbook or as CSV."""

import csv
import io
from typing import Any

from stratapp.comparison import Comparison
from stratapp.reports.content import About, analysis_report, comparison_report
from stratapp.reports.document import Report, Text
from stratapp.reports.workbook import Sheet, write_workbook
from stratcore import Result
from stratcore.intake.api import COUNTS_SHEET
from stratcore.intake.layouts.counts import counts_rows, defuse
from stratcore.serialization import to_records
from stratcore.wording import main_tables
from stratcore.wording.display import Display
from stratcore.wording.terms import capital, measure_name, test_name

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
    "score": "Miettinen-Nurminen limits",
    "newcombe": "Newcombe limits",
    "verdict": "As reported",
}
_ESTIMATE_COLUMNS = ("Kind", "Stratum", "Measure", "Estimate", "Lower limit", "Upper limit", "Level", "Notes")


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


def write_excel(result: Result, about: About) -> bytes:
    strata = [list(record.values()) for record in to_records(result, "strata")]
    tests = [[test_name(result, r["test"]), r["statistic"], r["df"], r["p"]] for r in to_records(result, "tests")]
    tests += [["No association: exact", None, None, result.exact.p]] if result.exact else []
    sheets: dict[str, Sheet | Display] = {
        COUNTS_SHEET: counts_rows(result.tables),
        "Estimates": [_ESTIMATE_COLUMNS, *_estimates(result)],
        "Strata": [("Stratum", *"abcd", "Chi-square", "p", "Exact p", "Weight", "Notes"), *strata],
        "Tests": [("Test", "Chi-square", "df", "p"), *tests],
        "Summary": _words(analysis_report(result, about)),
    }
    if result.tables.source:
        sheets["Rows"] = [("Rows", "Number"), *main_tables.row_counts(result.tables.source)]
    return write_workbook(sheets)


def _comparison_rows(comparison: Comparison) -> Sheet:
    rows = [[each.name, *row] for each in comparison.analyses for row in _estimates(each.result)]
    return [("Analysis", *_ESTIMATE_COLUMNS), *rows]


def write_comparison_excel(comparison: Comparison) -> bytes:
    differences = comparison.differences_table()
    return write_workbook(
        {
            "Estimates": _comparison_rows(comparison),
            "What differs": differences,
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
