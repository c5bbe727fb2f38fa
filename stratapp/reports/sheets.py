"""Tables with numbers as numbers, as an Excel workbook or as CSV."""

import csv
import io
from itertools import product
from typing import Any

from stratapp.comparison import Comparison
from stratapp.reports.content import About, analysis_report, comparison_report
from stratapp.reports.document import Report, Text
from stratapp.reports.workbook import Sheet, write_workbook
from stratcore.intake.api import COUNTS_SHEET
from stratcore.intake.layouts.counts import counts_rows, defuse
from stratcore.result import AnyResult, LevelsResult
from stratcore.serialization import to_records
from stratcore.tables import BaseTables
from stratcore.wording import main_tables
from stratcore.wording.display import Display
from stratcore.wording.levels import tables as levels_tables
from stratcore.wording.paper.notes import contrasts_of
from stratcore.wording.terms import capital, measure_name, statistic_name, test_name, unit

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


def _estimates(result: AnyResult) -> list[list[Any]]:
    """Pooled estimates first, where thousands of strata cannot bury them. A contrast ends with its exposure level."""
    records = sorted(to_records(result, "estimates"), key=lambda record: record["kind"] == "stratum")
    names = {measure: capital(measure_name(result, measure)) + unit(measure) for measure in result.measures}
    return [
        [
            *(_KINDS[r["kind"]], r["stratum"], names[r["measure"]]),
            *(r["estimate"], r["lower"], r["upper"], result.options.level, r["note"]),
            *([f"{r['level']} against {result.reference}"] if isinstance(result, LevelsResult) else []),
        ]
        for r in records
    ]


def _estimates_sheet(result: AnyResult) -> Sheet:
    return [(*_ESTIMATE_COLUMNS, *(["Contrast"] if isinstance(result, LevelsResult) else [])), *_estimates(result)]


def _words(report: Report) -> Sheet:
    texts = (block for block in report.blocks if isinstance(block, Text) and block.kind in ("paragraph", "warning"))
    return [[report.title], *([f"Caution. {t.text}" if t.kind == "warning" else t.text] for t in texts)]


def _strata_and_tests(result: AnyResult) -> dict[str, Sheet | Display]:
    strata = [list(record.values()) for record in to_records(result, "strata")]
    if isinstance(result, LevelsResult):
        columns = ("Stratum", "Exposure", "Outcome", "Count", *(["Weighted"] if result.tables.survey else []))
        return {"Strata": [columns, *strata], "Tests": levels_tables.tests_table(result)}
    tests = [[test_name(result, r["test"]), r["statistic"], r["df"], r["p"]] for r in to_records(result, "tests")]
    tests += [["No association: exact", None, None, result.exact.p]] if result.exact else []
    statistic = statistic_name(result)
    return {
        "Strata": [("Stratum", *"abcd", statistic, "p", "Exact p", "Weight", "Notes"), *strata],
        "Tests": [("Test", statistic, "df", "p"), *tests],
    }


def _printed_tables(report: Report) -> dict[str, Display]:
    """Those among the results, under the numbers that they have in the report."""
    tables = (block for block in report.blocks if isinstance(block, Display))
    return {str(report.number(table)): table for table in tables if not report.number(table).series}


def _counts(tables: BaseTables) -> Sheet:
    """Counts that can be uploaded again. Those of levels or of a survey have a row for each cell, or for each group's
    cases and time, so that they are never taken for 2x2 tables of independent people.
    """
    if not (tables.levels or tables.survey):
        return counts_rows(tables)
    exposure = tables.levels.exposure if tables.levels else ("exposed", "unexposed")
    outcome = (tables.levels and tables.levels.outcome) or ("case", "non-case")
    places = product(tables.labels, exposure) if tables.rates else product(tables.labels, exposure, outcome)
    heads = ["Stratum", "Exposure", *(("Cases", "Time") if tables.rates else ("Outcome", "Count"))]
    figures = [each.reshape(-1, 2 if tables.rates else 1).tolist() for each in (tables.sample, tables.cube)]
    if tables.weighted:
        heads += ("Weighted cases", "Weighted time") if tables.rates else ("Weighted total",)
    rows = (
        [*place, int(seen[0]), *seen[1:], *weighted] for place, seen, weighted in zip(places, *figures, strict=True)
    )
    return [heads, *(row[: len(heads)] for row in rows)]


def write_excel(result: AnyResult, about: About) -> bytes:
    report = analysis_report(result, about)
    sheets: dict[str, Sheet | Display] = {**_printed_tables(report), COUNTS_SHEET: _counts(result.tables)}
    if contrasts_of(result):
        sheets["Estimates"] = _estimates_sheet(result)
    sheets |= _strata_and_tests(result) | {"Summary": _words(report)}
    if result.tables.source:
        sheets["Rows"] = [("Rows", "Number"), *main_tables.row_counts(result.tables.source, result.tables.names)]
    return write_workbook(sheets)


def _comparison_rows(comparison: Comparison) -> Sheet:
    columns = ("Analysis", *_ESTIMATE_COLUMNS, "Contrast")
    rows = [[each.name, *row, ""][: len(columns)] for each in comparison.analyses for row in _estimates(each.result)]
    return [columns, *rows]


def write_comparison_excel(comparison: Comparison) -> bytes:
    report = comparison_report(comparison)
    others: dict[str, Sheet | Display] = {
        "Estimates": _comparison_rows(comparison),
        "What differs": comparison.differences_table(),
        "Summary": _words(report),
    }
    return write_workbook(_printed_tables(report) | others)


def _csv(rows: Sheet) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    csv.writer(text).writerows([defuse(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_counts_csv(result: AnyResult) -> bytes:
    return _csv(_counts(result.tables))


def write_estimates_csv(result: AnyResult) -> bytes:
    return _csv(_estimates_sheet(result))
