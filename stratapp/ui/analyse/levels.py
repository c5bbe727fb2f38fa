"""The result of an analysis by levels: all of them at once, or one contrast in full."""

from collections.abc import Callable

import streamlit as st

from stratapp.charts.levels import levels_plot
from stratapp.ui import show
from stratapp.ui.analyse import answer, tabs
from stratapp.ui.paper import tab as paper_tab
from stratapp.work.editing import Work
from stratcore import LevelsResult
from stratcore.wording import main_tables, survey
from stratcore.wording.findings import is_routine
from stratcore.wording.levels import tables
from stratcore.wording.levels.answer import brief, journal_sentence
from stratcore.wording.levels.methods import methods
from stratcore.wording.summary import reading, row_account


def _answer(work: Work, result: LevelsResult) -> None:
    with st.container(gap="xsmall", key="answer"):
        answer.show_brief(brief(result))
        with st.container(gap="xsmall"):
            show.text(f"{reading(result)} {row_account(result)}".strip(), "small")
            answer.cautions(work, result)
        with st.container():
            if result.verdict.obstacle != "no_estimate":
                show.figure(levels_plot(result), titled=False)
        with st.container():
            show.bullets(x.text for x in result.findings if x.kind == "note" and not is_routine(x, result.measure))


def _rows(_: Work, result: LevelsResult) -> None:
    show.table(main_tables.rows_table(result), titled=False)


def _checks(work: Work, result: LevelsResult) -> None:
    show.table(tables.tests_table(result))
    show.bullets(each.text for each in result.findings if is_routine(each, result.measure))
    show.table(survey.design_table(result))
    if result.tables.source:
        show.folds({"Which rows were used?": _rows}, work, result)


def _details(_: Work, result: LevelsResult) -> None:
    if result.contrasts:
        show.table(tables.contrasts_table(result))
        show.text("For every check and detail of one level, choose it under Show, above the answer.", "small")
    show.table(tables.table_by_stratum(result))
    if not (result.contrasts or result.stratified):
        show.text("With no strata, the shares and the tests are all there is.")


def _write_up(_: Work, result: LevelsResult) -> None:
    tabs.write_up(journal_sentence(result), methods(result), result.verdict.report == "nothing")


def render(work: Work, result: LevelsResult, level: str) -> None:
    """With a `level`, its contrast is shown as any result with two sides is."""
    if level:
        answer.render(work, result.contrast(level))
        return tabs.render(work, result.contrast(level))
    _answer(work, result)
    parts: tuple[Callable[..., None], ...] = (paper_tab.render, _checks, _details, _write_up)
    show.tabs(dict(zip(tabs.TITLES, parts, strict=True)), "depth", work, result)
