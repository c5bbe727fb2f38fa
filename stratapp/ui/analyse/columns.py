"""Saying which column is what."""

from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import grid, population, sides, stratifiers
from stratapp.work.data import Layout, OpenFile
from stratapp.work.editing import Work
from stratcore import RateTables, Tables
from stratcore.intake.mapping import CellsHold, Mapping, Variable

_LAYOUTS: dict[Layout, str] = {"person": "A person", "cell": "A cell, with a count", "stratum": "A stratum: a, b, c, d"}


def _table_of_counts(work: Work, file: OpenFile, columns: list[str]) -> str:
    before = work.mapping
    hold: CellsHold = "time"
    headings = list((RateTables if file.rates else Tables).headings)
    if not file.rates:
        kinds: dict[CellsHold, str] = {"non-cases": "Non-cases", "totals": "Group totals"}
        hold = widgets.switch(
            "Beside the cases are", kinds, "totals" if before.cells_hold == "totals" else "non-cases", "hold"
        )
    if hold == "totals":
        headings[1::2] = "All exposed", "All unexposed"
    with st.container(horizontal=True):
        earlier = before.cells if len(before.cells) == 4 else [None] * 4
        cells = [widgets.one_of(headings[i], columns, earlier[i], f"cell {i}", placeholder="Choose") for i in range(4)]
    labels = widgets.some_of(
        "Columns that name the strata", columns, (v.column for v in before.by), "labels", placeholder="Automatic"
    )
    grid.names(work, file.names)
    mapping = Mapping(by=tuple(map(Variable, labels)), cells=tuple(filter(None, cells)), cells_hold=hold)
    work.change_data(mapping=mapping)
    return "" if all(cells) else "Choose the four columns of counts."


def _amounts(file: OpenFile, columns: list[str]) -> tuple[str | None, str | None]:
    count = time = None
    with st.container(horizontal=True):
        if file.layout == "cell":
            count = widgets.one_of("Count", columns, file.mapping.count, "count", placeholder="Choose a column")
        if file.rates:
            time = widgets.one_of("Person-time", columns, file.mapping.time, "time", placeholder="Choose a column")
    return count, time


def _rows(work: Work, file: OpenFile, columns: list[str]) -> str:
    before, upload = file.mapping, file.upload
    count, time = _amounts(file, columns)
    of_cases = False
    if file.rates and file.layout == "cell":
        kinds = {True: "Cases", False: "People, with an outcome column"}
        of_cases = widgets.switch(
            "The count is of", kinds, not (before.outcome and before.outcome.positive), "of cases"
        )
    left, right = st.columns(2, gap="medium")
    with left:
        exposure, exposure_wait = sides.choose(upload, sides.EXPOSURE, before.exposure)
    with right:
        outcome, outcome_wait = (None, "") if of_cases else sides.choose(upload, sides.OUTCOME, before.outcome)
    mapping = replace(
        before, exposure=exposure, outcome=outcome, count=count, time=time, cells=(), cells_hold="non-cases"
    )
    mapping, bands_wait = stratifiers.choose(upload, mapping)
    work.change_data(mapping=population.choose(upload, mapping))
    prompts = (
        "Choose the column of counts." * (file.layout == "cell" and not count),
        "Choose the column of person-time." * (file.rates and not time),
        exposure_wait,
        outcome_wait,
        bands_wait,
    )
    return " ".join(filter(None, prompts))


def render(work: Work, file: OpenFile) -> str:
    """Returns what is still to be chosen, if anything."""
    columns = file.upload.dataset().columns
    with st.container(horizontal=True, vertical_alignment="bottom"):
        file = replace(file, layout=widgets.switch("Each row is", _LAYOUTS, file.layout, "layout"))
        work.change(data=file)
    with show.faults():
        return _table_of_counts(work, file, columns) if file.layout == "stratum" else _rows(work, file, columns)
    return "Mend the choice above."
