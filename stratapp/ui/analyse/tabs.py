"""The tabs below a result."""

import streamlit as st

from stratapp.charts import covariates, explanation
from stratapp.charts.forest import influence_forest
from stratapp.ui import show, widgets
from stratapp.ui.analyse import screening
from stratapp.work.data import Grid, TypedCounts
from stratapp.work.editing import Work
from stratcore import Result
from stratcore.wording import depth_tables, main_tables
from stratcore.wording.answer import ASSUMPTIONS, is_stratified, journal_sentence
from stratcore.wording.methods import methods

_NEEDS_STRATA = "This needs two or more strata."


def _estimates(_: Work, result: Result) -> None:
    show.table(main_tables.estimates_table(result))
    show.table(main_tables.tests_table(result))
    show.table(main_tables.stratum_details_table(result))


def _own_standard(work: Work, result: Result) -> None:
    labels, sizes = result.tables.labels, dict(work.analysis.standard)
    same = tuple(label for label, _ in work.analysis.standard) == labels
    rows = work.analysis.standard if same else tuple((label, sizes.get(label, "")) for label in labels)

    def keep(edited: Grid) -> None:
        work.change(standard=tuple((row[0], row[1]) for row in edited))

    with widgets.section("Standardise to a population of your own", bool(work.analysis.standard)):
        st.caption("Type each stratum's size in that population, as a number of people or as a share.")
        columns = {"Stratum": st.column_config.TextColumn(disabled=True), "Size": st.column_config.TextColumn()}
        widgets.editor(f"standard {hash(labels)}", rows, columns, keep)
        with show.faults():
            work.analysis.standard_sizes(result.tables)


def _confounding(work: Work, result: Result) -> None:
    if not is_stratified(result):
        return show.text(_NEEDS_STRATA)
    if steps := explanation.steps_chart(result):
        show.figure(steps)
    else:
        show.table(depth_tables.steps_table(result))
    if causes := explanation.cause_charts(result):
        show.text("A stratifier confounds when both the exposure and the outcome among the unexposed vary with it.")
        for column, chart in zip(st.columns(2, gap="medium"), causes, strict=True):
            with column:
                show.figure(chart)
    if standardized := main_tables.standardized_table(result):
        show.table(standardized)
        _own_standard(work, result)


def _modification(work: Work, result: Result) -> None:
    if not is_stratified(result) or result.matched:
        return show.text("Matched sets are too small to compare effects between." if result.matched else _NEEDS_STRATA)
    show.table(depth_tables.homogeneity_table(result))
    show.figure(explanation.risks_chart(result))
    show.table(depth_tables.joint_effects_table(result))
    labels = list(dict.fromkeys(result.tables.labels))[: main_tables.MOST_ROWS]
    name = f"reference {hash(result.tables.labels)}"

    def keep() -> None:
        work.change_options(reference=st.session_state[widgets.key(name)])

    hint = "The one of lowest risk"
    widgets.one_of(
        "Reference stratum", labels, result.options.reference, name, on_change=keep, placeholder=hint, width=320
    )


def _impact(_: Work, result: Result) -> None:
    if table := depth_tables.impact_table(result):
        show.table(table)
    else:
        show.text("There is no pooled estimate to work from.")
    show.figure(influence_forest(result))


def _diagnostics(work: Work, result: Result) -> None:
    if result.tables.source and (fit := result.tables.source.propensity):
        show.figure(covariates.overlap_chart(fit))
        show.figure(covariates.balance_chart(fit))
        show.table(depth_tables.balance_table(result))
    show.table(main_tables.rows_table(result))
    show.table(depth_tables.sparsity_table(result))
    if lacking := depth_tables.positivity_table(result):
        show.table(lacking)
        if isinstance(work.data, TypedCounts):
            show.text("To leave these out of the crude estimate too, delete their rows from the grid.", "small")


def _write_up(_: Work, result: Result) -> None:
    for title, words in (("Results sentence", journal_sentence(result)), ("Methods", methods(result))):
        show.text(title, "title")
        st.code(words, language=None, wrap_lines=True)
    show.text(ASSUMPTIONS, "small")


def render(work: Work, result: Result) -> None:
    parts = {
        "Estimates and tests": _estimates,
        "Confounding": _confounding,
        "Effect modification": _modification,
        "Impact": _impact,
        "Diagnostics": _diagnostics,
        **({"Screening": screening.render} if work.upload and work.mapping.exposure else {}),
        "Write-up": _write_up,
    }
    show.tabs(parts, "depth", work, result)
