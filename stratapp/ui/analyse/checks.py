"""The Checks tab: the test that the verdict used, then a fold for each other question about the result."""

from collections.abc import Callable

import streamlit as st

from stratapp.charts import covariates, explanation
from stratapp.charts.forest import influence_forest
from stratapp.ui import show
from stratapp.ui.analyse import screening
from stratapp.work.data import TypedCounts
from stratapp.work.editing import Work
from stratcore import Result
from stratcore.wording import depth_tables, main_tables, survey
from stratcore.wording.findings import is_routine


def _risks(_: Work, result: Result) -> None:
    show.figure(explanation.risks_chart(result))


def _change(_: Work, result: Result) -> None:
    if steps := explanation.steps_chart(result):
        show.figure(steps)
    else:
        show.table(depth_tables.steps_table(result))
    if causes := explanation.cause_charts(result):
        show.text("Adjusting matters when both the exposure and the outcome among the unexposed vary between strata.")
        for column, chart in zip(st.columns(2, gap="medium"), causes, strict=True):
            with column:
                show.figure(chart)


def _influence(_: Work, result: Result) -> None:
    if plot := influence_forest(result):
        show.figure(plot)
    else:
        show.text("There is no pooled estimate to work from.")


def _balance(_: Work, result: Result) -> None:
    if result.tables.source and (fit := result.tables.source.propensity):
        show.figure(covariates.overlap_chart(fit))
        show.figure(covariates.balance_chart(fit))
        show.table(depth_tables.balance_table(result))


def _counts(work: Work, result: Result) -> None:
    show.table(depth_tables.sparsity_table(result), titled=False)
    show.table(survey.design_table(result))
    if lacking := depth_tables.positivity_table(result):
        show.table(lacking)
        if isinstance(work.data, TypedCounts):
            show.text("To leave these out of the crude estimate too, delete them from the counts.", "small")


def _rows(_: Work, result: Result) -> None:
    show.table(main_tables.rows_table(result), titled=False)


def render(work: Work, result: Result) -> None:
    show.table(depth_tables.homogeneity_table(result))
    show.bullets(each.text for each in result.findings if is_routine(each, result.measure))
    source = result.tables.source
    questions: dict[str, Callable[[Work, Result], None]] = {}
    if result.stratified and not result.matched:
        questions["How do the groups compare in each stratum?"] = _risks
        questions["What does adjusting change, and why?"] = _change
        questions["Does one stratum drive the result?"] = _influence
    if source and source.propensity:
        questions["Do the propensity strata balance the groups?"] = _balance
    if work.upload and work.mapping.exposure and not work.mapping.has_levels:
        questions["Would other variables or cut points change it?"] = screening.render
    questions["Are the counts large enough?"] = _counts
    if source:
        questions["Which rows were used?"] = _rows
    show.folds(questions, work, result)
