"""The Details tab: the estimates on every scale, then a fold for each further analysis."""

from collections.abc import Callable

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.work.data import Grid
from stratapp.work.editing import Work
from stratcore import Result
from stratcore.wording import depth_tables, main_tables


def _strata(_: Work, result: Result) -> None:
    show.table(main_tables.stratum_details_table(result), titled=False)


def _tests(_: Work, result: Result) -> None:
    show.table(main_tables.tests_table(result), titled=False)


def _own_standard(work: Work, result: Result) -> None:
    labels, sizes = result.tables.labels, dict(work.analysis.standard)
    same = tuple(label for label, _ in work.analysis.standard) == labels
    rows = work.analysis.standard if same else tuple((label, sizes.get(label, "")) for label in labels)

    def keep(edited: Grid) -> None:
        work.change(standard=tuple((row[0], row[1]) for row in edited))

    show.text("A standard population of your own", "title")
    show.text("Type each stratum's size in that population, as a number of people or as a share.", "small")
    columns = {"Stratum": st.column_config.TextColumn(disabled=True), "Size": st.column_config.TextColumn()}
    widgets.editor(f"standard {hash(labels)}", rows, columns, keep)
    with show.faults():
        work.analysis.standard_sizes(result.tables)


def _tick_option(work: Work, option: str, label: str) -> None:
    """In a callback, because the result above depends on it."""

    def keep() -> None:
        work.change_options(**{option: st.session_state[widgets.key(option)]})

    widgets.tick(label, getattr(work.options, option), option, on_change=keep)


def _standardized(work: Work, result: Result) -> None:
    if table := main_tables.standardized_table(result):
        show.table(table, titled=False)
        _own_standard(work, result)
    if result.tables.rates and not result.tables.survey:
        _tick_option(work, "smr", "Add the standardised mortality ratio (SMR), with the unexposed as the reference")
        show.table(main_tables.smr_table(result))


def _joint_effects(work: Work, result: Result) -> None:
    show.table(depth_tables.joint_effects_table(result), titled=False)
    shown = dict(zip(result.tables.labels[: main_tables.MOST_ROWS], result.tables.shown_labels, strict=False))
    name = f"reference {hash(result.tables.labels)}"

    def keep() -> None:
        work.change_options(reference=st.session_state[widgets.key(name)])

    looks = {"format_func": shown.get, "placeholder": "The one of lowest risk", "width": 320}
    widgets.one_of("Reference stratum", list(shown), result.options.reference, name, on_change=keep, **looks)


def _impact(work: Work, result: Result) -> None:
    if (table := depth_tables.impact_table(result)) is None:
        return show.text("There is no estimate to work from.")
    show.table(table, titled=False)
    if result.options.design == "case-control":
        _tick_option(work, "common_outcome", "The outcome is common (over 15%) in the population, for the E-value")


def render(work: Work, result: Result) -> None:
    show.table(main_tables.estimates_table(result))
    has_risks = result.options.design != "case-control"
    if has_risks and not result.tables.survey:
        authors = "Miettinen-Nurminen" if result.tables.rates else "Miettinen-Nurminen and Newcombe"
        _tick_option(work, "score_limits", f"Add {authors} score limits")
    has_strata = result.stratified and not result.matched
    parts: dict[str, Callable[[Work, Result], None]] = {}
    if has_strata:
        parts["Every measure in each stratum"] = _strata
    parts["All tests"] = _tests
    if has_risks and (result.tables.rates or (has_strata and result.tables.cells.both_groups.any())):
        parts["Standardised results"] = _standardized
    if has_strata and result.joint_effects:
        parts["Joint effects and additive interaction"] = _joint_effects
    parts["Attributable fractions, number needed and E-value"] = _impact
    show.folds(parts, work, result)
