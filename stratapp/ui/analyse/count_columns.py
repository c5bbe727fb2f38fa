"""Choosing the columns of a file that is already a table of counts."""

from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import grid
from stratapp.work.data import OpenFile
from stratapp.work.editing import Work
from stratcore import InputError, RateTables, Tables
from stratcore.intake.layouts.count_files import recognise_table
from stratcore.intake.layouts.grids import grids_in
from stratcore.intake.layouts.headings import cases_first, lies_on_its_side
from stratcore.intake.mapping import CellsHold, GridSides, Mapping, Variable
from stratcore.questions import Unanswered

# By whether a cell holds two figures, and what goes with the cases.
_KINDS: dict[tuple[bool, CellsHold], str] = {
    (False, "non-cases"): "Cases and non-cases",
    (False, "totals"): "Cases and group totals",
    (True, "totals"): "Cases/total in one cell, like 12/50",
    (True, "non-cases"): "Cases/non-cases in one cell, like 12/38",
}
_RATE_KINDS: dict[tuple[bool, CellsHold], str] = {
    (False, "time"): "Cases and person-time",
    (True, "time"): "Cases/time in one cell, like 12/5000",
}


def _kept(before: Mapping) -> Mapping:
    """What still applies of choices that may have been made for another layout."""
    return Mapping(
        filters=before.filters,
        drop_strata=before.drop_strata,
        comparable_only=before.comparable_only,
        accepted=before.accepted,
    )


def _asked_cells(file: OpenFile) -> Mapping | None:
    """The columns, one way round, if they are recognised and only the exposed group is to be asked."""
    try:
        file.upload.remember("table", recognise_table)
    except Unanswered as doubt:
        return Mapping().answered(doubt.question.answers[0])
    except InputError:
        return Mapping()  # the analysis reports it
    return None


def strata(work: Work, file: OpenFile) -> tuple[Mapping, str]:
    """The mapping for a row a stratum, and what is still to be chosen."""
    before, names = file.mapping, file.upload.dataset().columns
    asked = None if before.cells else _asked_cells(file)
    shape = asked or before
    kinds = _RATE_KINDS if file.rates else _KINDS
    was = len(shape.cells) == 2, shape.cells_hold
    printed, hold = widgets.pick(
        "The counts are", kinds, was if was in kinds else next(iter(kinds)), f"hold {file.rates}"
    )
    headings = list((RateTables if file.rates else Tables).headings)
    if printed:
        by_outcome = len(before.cells) == 2 and cases_first(*before.cells)
        headings = ["Cases", "Controls"] if by_outcome else ["Exposed", "Unexposed"]
    elif hold == "totals" and len(before.cells) == 4 and lies_on_its_side(before.cells):
        headings = ["Exposed cases", "All cases", "Exposed controls", "All controls"]
    elif hold == "totals":
        headings[1::2] = "All exposed", "All unexposed"
    cells: list[str | None] = [*before.cells] if len(before.cells) == len(headings) else [None] * len(headings)
    for first in range(0, len(headings), 2):
        with st.container(horizontal=True):
            for i in (first, first + 1):
                cells[i] = widgets.one_of(headings[i], names, cells[i], f"cell {i}/{len(cells)}", placeholder="Choose")
    labels = widgets.some_of(
        "Columns that name the strata", names, (v.column for v in before.by), "labels", placeholder="Automatic"
    )
    grid.names(work, file.names)
    chosen = tuple(name for name in cells if name) if all(cells) else ()
    mapping = replace(_kept(before), by=tuple(map(Variable, labels)), cells=chosen, cells_hold=hold)
    if chosen or (not any(cells) and asked):
        return mapping, ""
    return mapping, f"Choose the {'two' if len(cells) == 2 else 'four'} columns of counts."


def grids(work: Work, file: OpenFile) -> tuple[Mapping, str]:
    sides = file.mapping.grids or GridSides()
    if found := file.upload.remember("grids", grids_in):
        show.text(f"Grids found: {len(found.grids):,}.", "small")
        labels = {"": "As the labels say"} | {label: label for label in (*found.down, *found.across)}
        with st.container(horizontal=True):
            exposed = widgets.pick("Exposed", labels, sides.exposed, "grid exposed")
            sides = GridSides(exposed, widgets.pick("Cases", labels, sides.case, "grid case"))
    grid.names(work, file.names)
    return replace(_kept(file.mapping), filters=(), grids=sides), ""
