"""A whole result as plain text, and as HTML for a notebook."""

import textwrap
from html import escape

from stratcore.figures.base import BaseFigures
from stratcore.names import Names
from stratcore.verdict import Judged
from stratcore.wording import depth_tables, main_tables, survey
from stratcore.wording.answer import ASSUMPTIONS, answer, question
from stratcore.wording.display import Display
from stratcore.wording.findings import findings
from stratcore.wording.numbers import listing
from stratcore.wording.paper.summary import paper_sentences, paper_tables
from stratcore.wording.strata_table import strata_table

_MOST_STRATA = 50


def reading(result: BaseFigures) -> str:
    """Which values were taken as exposed and as a case, where the counts came from rows."""
    names = result.tables.names
    exposure = "" if names.exposure == Names.exposure else f"{names.exposure} = "
    outcome = "" if names.outcome == Names.outcome else f"{names.outcome} = "
    parts = []
    if names.exposed and (exposure or names.exposed.lower() != "exposed"):
        parts.append(f"Exposed: {exposure}{names.exposed}; unexposed: {names.unexposed}.")
    if names.case and (outcome or names.case.lower() != "cases"):
        others = names.non_case or ("nobody" if outcome else "the rest")
        parts.append(f"Case: {outcome}{names.case}; non-case: {others}.")
    return " ".join(parts)


def row_account(result: BaseFigures) -> str:
    source = result.tables.source
    if source is None:
        return ""
    if isinstance(result, Judged) and result.part_of and result.part_of.other_levels:
        return f"Of {source.used:,} rows used, this contrast has only those at its two levels."
    blank = [result.tables.names.variable(each.column) for each in source.exclusions if each.reason == "missing"]
    why = f"; values are missing in {listing(blank)}" if blank and all(blank) else ""
    return f"Rows: {source.rows:,} read, {source.used:,} used, {source.excluded:,} left out{why}."


def _paragraphs(result: Judged) -> list[str]:
    remarks = [f"{finding.kind.capitalize()}: {finding.text}" for finding in findings(result)]
    texts = (question(result), reading(result), " ".join(answer(result)), *paper_sentences(result), *remarks)
    return [text for text in texts if text]


def _tables(result: Judged) -> list[Display]:
    tables = (
        *paper_tables(result, with_main=bool(result.models)),
        strata_table(result, _MOST_STRATA),
        main_tables.estimates_table(result),
        depth_tables.homogeneity_table(result),
        main_tables.tests_table(result),
        main_tables.standardized_table(result),
        main_tables.smr_table(result),
        depth_tables.balance_table(result),
        survey.design_table(result),
        main_tables.rows_table(result),
    )
    return [table for table in tables if table]


def text_of(paragraphs: list[str], tables: list[Display]) -> str:
    def wrap(text: str) -> str:
        return textwrap.fill(text, 100, break_on_hyphens=False, break_long_words=False)

    return "\n\n".join([*map(wrap, paragraphs), *(table.as_text() for table in tables), wrap(ASSUMPTIONS)])


def html_of(paragraphs: list[str], tables: list[Display]) -> str:
    parts = [f"<p>{escape(text)}</p>" for text in paragraphs]
    parts += [f"<h4>{escape(table.title)}</h4>{table.as_html()}" for table in tables]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def as_text(result: Judged) -> str:
    return text_of(_paragraphs(result), _tables(result))


def as_html(result: Judged) -> str:
    return html_of(_paragraphs(result), _tables(result))
