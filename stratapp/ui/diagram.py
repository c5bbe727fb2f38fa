"""The Causal diagram page."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from stratapp.examples import EXAMPLES
from stratapp.ui import arrows, show, state, widgets
from stratapp.work.analysis import Drawing
from stratapp.work.arrows import arrow_lines
from stratapp.work.data import TypedCounts
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore import InputError
from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.tables import Names


def _names(work: Work) -> Names:
    """The analysis's variables, also while it has no result."""
    with suppress(InputError):
        return work.tables().names
    if isinstance(work.data, TypedCounts):
        return work.data.names.names()
    exposure, outcome = (side.variable.column if side else "" for side in (work.mapping.exposure, work.mapping.outcome))
    return Names(exposure, outcome, tuple(variable.column for variable in work.mapping.by))


def _columns(work: Work) -> list[str]:
    """Those of the open file, where they are variables and not counts."""
    with suppress(InputError):
        if work.file and work.file.layout not in ("stratum", "grids"):
            columns = FileColumns(work.file.upload, work.mapping)
            return columns.names(columns.guesses.stratifiers)
    return []


def _marks(work: Work, drawn: Diagram, names: Names) -> tuple[str | None, str | None]:
    """Lets the user mark variables, and returns the exposure and the outcome."""
    variables, before = list(drawn.variables), work.drawing
    ends, stamp = drawn.ends(names), hash((drawn.variables, names))
    usual = ends[0] or drawn.exposure, ends[1] or drawn.outcome
    exposure, outcome = (
        widgets.one_of(label, variables, own if own in variables else default, f"{label} {stamp}", placeholder="Choose")
        for label, own, default in (("Exposure", before.exposure, usual[0]), ("Outcome", before.outcome, usual[1]))
    )
    in_text = work.remember(("unmeasured", before.text), lambda: parse_diagram(before.text).unmeasured)
    free = [name for name in variables if name not in in_text]
    unmeasured = widgets.some_of("Unmeasured", free, before.unmeasured, f"unmeasured {stamp}", placeholder="None")
    if set(unmeasured) != set(before.unmeasured) & set(free):
        work.change(drawing=replace(work.drawing, unmeasured=unmeasured))
    if exposure != (before.exposure or usual[0]):
        work.change(drawing=replace(work.drawing, exposure=exposure))
    if outcome != (before.outcome or usual[1]):
        work.change(drawing=replace(work.drawing, outcome=outcome))
    return exposure, outcome


def _start_from(work: Work, text: str) -> None:
    work.change(drawing=Drawing(text))
    work.refresh()


def _open_example() -> None:
    """As other work, so that its diagram stays with its own data."""
    state.offer(Work.of_example(EXAMPLES["cohort"]), stay=True)


def _starters(work: Work, names: Names) -> None:
    show.text("Draw what you believe causes what. The page then says which variables to hold fixed, and which not.")
    pairs = [
        (names.exposure, names.outcome),
        *((name, end) for name in names.by for end in (names.exposure, names.outcome)),
    ]
    with st.container(horizontal=True):
        if names.exposure and names.outcome:
            st.button("Start from my analysis", on_click=_start_from, args=(work, arrow_lines(pairs)))
        st.button("Show an example", on_click=_open_example)


def _picture(work: Work, drawn: Diagram, exposure: str | None, outcome: str | None, names: Names) -> None:
    from stratapp.charts import diagram as charts

    held = frozenset(charts.held_in(drawn, names) if drawn.ends(names) == (exposure, outcome) else ())
    parts = drawn, exposure, outcome, held
    if chart := work.remember(("picture", parts), lambda: charts.diagram_chart(*parts)):
        return show.figure(chart, titled=False)
    show.info(
        f"With {len(drawn.variables)} variables and {len(drawn.arrows):,} arrows, the diagram is too large for a "
        f"picture, which holds {charts.MOST_VARIABLES} and {charts.MOST_ARROWS}. All of it is used below."
    )


def render() -> None:
    from stratapp.ui import adjustment  # networkx is slow to load

    work, drawn, fault = state.work(), None, ""
    names, columns = _names(work), _columns(work)
    try:
        drawn = work.drawing.diagram if work.drawing.text.strip() else None
    except InputError as error:
        fault = str(error)
    st.title("Causal diagram")
    left, right = st.columns([2, 3], gap="large")
    with left:
        arrows.render(work, drawn, [names.exposure, names.outcome, *names.by, *columns])
    if drawn is None:
        with right:
            return show.error(fault) if fault else _starters(work, names)
    with left:
        exposure, outcome = _marks(work, drawn, names)
    drawn = work.drawing.diagram
    with right:
        with st.container():
            if work.example and not work.unsaved:
                show.text(f"Example “{work.example.title}”. The Analyse page has its data.", "small")
        _picture(work, drawn, exposure, outcome, names)
        if not (exposure and outcome):
            return show.info("Choose the exposure and the outcome.")
        with show.faults():
            adjustment.render(work, drawn, exposure, outcome, names, columns)
