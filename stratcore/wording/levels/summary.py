"""A whole analysis by levels as plain text, and as HTML for a notebook."""

from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import main_tables, summary, survey
from stratcore.wording.answer import question
from stratcore.wording.display import Display
from stratcore.wording.levels import tables
from stratcore.wording.levels.answer import answer
from stratcore.wording.levels.findings import findings
from stratcore.wording.paper.summary import paper_sentences, paper_tables

_MOST_ROWS = 100


def _paragraphs(result: JudgedLevels) -> list[str]:
    remarks = [f"{finding.kind.capitalize()}: {finding.text}" for finding in findings(result)]
    texts = (question(result), summary.reading(result), " ".join(answer(result)), *paper_sentences(result), *remarks)
    return [text for text in texts if text]


def _tables(result: JudgedLevels) -> list[Display]:
    found = (
        *paper_tables(result, with_main=True),
        tables.tests_table(result),
        tables.table_by_stratum(result, _MOST_ROWS),
        survey.design_table(result),
        main_tables.rows_table(result),
    )
    return [table for table in found if table]


def as_text(result: JudgedLevels) -> str:
    return summary.text_of(_paragraphs(result), _tables(result))


def as_html(result: JudgedLevels) -> str:
    return summary.html_of(_paragraphs(result), _tables(result))
