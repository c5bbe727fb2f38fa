"""Saying which column is what."""

from dataclasses import replace
from typing import Any

import streamlit as st

from stratapp.ui import show, steps, widgets
from stratapp.ui.analyse import count_columns, dates, population, questions, sides, stratifiers, suggestions, survey
from stratapp.work.data import Layout, OpenFile
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore import InputError
from stratcore.intake.layouts.headings import content_of
from stratcore.intake.mapping import Mapping

_LAYOUTS: dict[Layout, str] = {
    "person": "A person",
    "cell": "A cell, with a count",
    "group": "An exposure group, with its events",
    "stratum": "A stratum, with its four counts",
    "grids": "Part of a 2x2 grid",
}
_BESIDE_EVENTS = {"totals": "Group totals", "non-cases": "Non-events", "printed": "Nothing: cells like 12/50"}


def _column(columns: FileColumns, label: str, earlier: str | None, content: str) -> str | None:
    named = [name for name in columns.names() if content_of(name) == content]
    if content == "time":
        named = [*(span.name for span in columns.mapping.spans), *columns.guesses.times]
    looks = {"placeholder": "Choose", "format_func": columns.title}
    return widgets.one_of(label, columns.names(named), earlier, f"column of {label}", **looks)


def _amounts(file: OpenFile, columns: FileColumns) -> tuple[Mapping, list[str]]:
    """The mapping with the columns of people, events and time that its layout has, and those still to choose."""
    before = file.mapping
    wanted = {"count": ("Count", "totals")} if file.layout == "cell" else {}
    if file.layout == "group":
        wanted = {"events": ("Events", "cases")}
    if file.rates:
        wanted["time"] = "Person-time", "time"
    elif file.layout == "group":
        was = "non-cases" if before.non_events else "printed" if before.printed_total else "totals"
        beside = widgets.pick("Beside the events are", _BESIDE_EVENTS, was, "beside events")
        if beside != "printed":
            wanted |= {"total": ("Total", beside)} if beside == "totals" else {"non_events": ("Non-events", beside)}
    chosen: dict[str, Any] = dict.fromkeys(("count", "events", "total", "non_events", "time"))
    if wanted:
        with st.container(horizontal=True):
            chosen |= {part: _column(columns, x, getattr(before, part), kind) for part, (x, kind) in wanted.items()}
    prompts = [f"Choose the column under “{label}”." for part, (label, _) in wanted.items() if not chosen[part]]
    person = None if wanted else before.person
    return replace(before, **chosen, person=person, cells=(), cells_hold="non-cases", grids=None), prompts


def _has_outcome(file: OpenFile) -> bool:
    if file.rates and file.layout == "cell":
        outcome = file.mapping.outcome
        kinds = {False: "Cases", True: "People, with an outcome column"}
        return widgets.switch("The count is of", kinds, bool(outcome), "of cases")
    return file.layout != "group"


def _summary(file: OpenFile) -> str:
    """From the widgets where they have run, because the mapping lags behind them until they run again."""
    mapping = file.mapping
    earlier = (side.variable.column if side else None for side in (mapping.exposure, mapping.outcome))
    keys = (widgets.key(f"{part.name} column") for part in (sides.EXPOSURE, sides.OUTCOME))
    exposure, outcome = (st.session_state.get(key, name) for key, name in zip(keys, earlier, strict=True))
    if file.layout == "group":
        outcome = st.session_state.get(widgets.key("column of Events"), mapping.events)
    return ", ".join(filter(None, (exposure, outcome)))


def _is_finished(file: OpenFile) -> bool:
    try:
        file.tables()
    except InputError:
        return False
    return not file.rates or bool(file.mapping.time)


def _layout(work: Work, file: OpenFile) -> OpenFile:
    file = replace(file, layout=widgets.pick("Each row is", _LAYOUTS, file.layout, "layout"))
    work.change(data=file)
    return file


def _rows(work: Work, file: OpenFile) -> str:
    before, columns = file.mapping, FileColumns(file.upload, file.mapping)
    offer = st.container()
    # Person-time opens the step again, to ask for its column.
    name = "Exposure, outcome and time" if file.rates else "Exposure and outcome"
    with steps.step(name, _summary(file), bool(before.exposure) and _is_finished(file)):
        file = _layout(work, file)
        with st.container():
            mapping, prompts = _amounts(file, columns)
            has_outcome = _has_outcome(file)
            if wants_time := file.rates and not mapping.time:
                dates.render(work, columns, as_time=True)
        exposure, exposure_wait = sides.choose(work, columns, sides.EXPOSURE, before.exposure, before.outcome)
        outcome, outcome_wait = (None, "")
        if has_outcome:
            outcome, outcome_wait = sides.choose(work, columns, sides.OUTCOME, before.outcome, exposure)
    if has_outcome and not (exposure or outcome):
        exposure_wait, outcome_wait = "Choose the exposure and the outcome.", ""
    mapping = replace(mapping, exposure=exposure, outcome=outcome)
    with offer:
        suggestions.sides(work, FileColumns(file.upload, mapping), has_outcome)
    mapping, bands_wait = stratifiers.choose(work, columns, mapping)
    offer_of_design = st.container()
    in_use = population.in_use(before) or bool(before.propensity or before.design_columns)
    with steps.step("More", "restrict, propensity, survey weights, clusters", not in_use):
        restrictions = st.container()
        mapping = replace(mapping, propensity=stratifiers.propensity(columns, mapping.propensity))
        mapping = survey.choose(columns, mapping)
        with restrictions:
            mapping = population.choose(columns, mapping)
        work.change_data(mapping=mapping)
        if not wants_time:
            dates.render(work, columns, as_time=False)
    with offer_of_design:
        survey.offer(work, columns, mapping)
    waiting = " ".join(filter(None, (*prompts, exposure_wait, outcome_wait, bands_wait)))
    last_column_chosen = not before.exposure or (has_outcome and not before.outcome)
    if last_column_chosen and not waiting and work.file and _is_finished(work.file):
        work.refresh()  # folds the step, which brings the stratifiers into view
        st.rerun()
    return waiting


def _counts(work: Work, file: OpenFile) -> str:
    with steps.step("Columns of counts", "", finished=False):
        file = _layout(work, file)
        mapping, waiting = (count_columns.grids if file.layout == "grids" else count_columns.strata)(work, file)
    with steps.step("More", "restrict, leave out strata", not population.in_use(mapping)):
        work.change_data(mapping=population.choose(FileColumns(file.upload, mapping), mapping))
    return waiting


def render(work: Work, file: OpenFile) -> str:
    """Returns what is still to be chosen, if anything."""
    counted = st.session_state.get(widgets.key("layout"), file.layout) in ("stratum", "grids")
    waiting = "Mend the choice above."
    with show.faults():
        waiting = (_counts if counted else _rows)(work, file)
    with st.container():
        questions.answers_given(work)
    return waiting
