"""The Causal diagram page."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from stratapp.examples.simulated import COHORT_DIAGRAM
from stratapp.ui import show, state, widgets
from stratapp.work.analysis import Drawing
from stratapp.work.data import Grid, TypedCounts
from stratapp.work.editing import Work
from stratcore import InputError
from stratcore.causal.diagram import Diagram, parse_diagram, spell
from stratcore.tables import Names

_HINT = "age -> smoking\nage -> lung cancer\nsmoking -> lung cancer"


def _names(work: Work) -> Names:
    """The analysis's variables, also while it has no result."""
    with suppress(InputError):
        return work.tables().names
    if isinstance(work.data, TypedCounts):
        return work.data.names.names()
    exposure, outcome = (side.variable.column if side else "" for side in (work.mapping.exposure, work.mapping.outcome))
    return Names(exposure, outcome, tuple(variable.column for variable in work.mapping.by))


def _columns(work: Work) -> list[str]:
    with suppress(InputError):
        return work.upload.dataset().columns if work.upload else []
    return []


def _arrow_lines(arrows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"{spell(cause)} -> {spell(effect)}" for cause, effect in arrows)


def _as_text(work: Work) -> None:
    own = widgets.key("arrows")

    def keep() -> None:
        work.change(drawing=replace(work.drawing, text=st.session_state[own]))

    label = "One arrow a line, from cause to effect; or paste dagitty text"
    st.text_area(label, work.drawing.text, height=250, key=own, on_change=keep, placeholder=_HINT)
    st.button("Draw", type="primary")  # any click sends the text


def _as_table(work: Work, names: Names) -> None:
    drawn, rows_key = None, widgets.key("arrow rows")
    with suppress(InputError):
        drawn = work.drawing.diagram
    typed, text = st.session_state.get(rows_key, ((), None))
    if text != work.drawing.text:
        if drawn is None and work.drawing.text.strip():
            return show.text("Mend the text first: it cannot be shown as a table.")
        typed = drawn.arrows if drawn else (("", ""),)

    def keep(rows: Grid) -> None:
        marks = drawn or work.drawing
        lines = _arrow_lines(filter(all, rows))
        work.change(drawing=Drawing(lines, marks.unmeasured, marks.exposure, marks.outcome))
        st.session_state[rows_key] = rows, lines

    offered = [
        *(_columns(work) or (names.exposure, names.outcome, *names.by)),
        *(name for row in typed for name in row),
    ]
    column = st.column_config.SelectboxColumn(options=list(filter(None, dict.fromkeys(offered))))
    widgets.editor("arrow table", typed, {"Cause": column, "Effect": column}, keep, dynamic=True)
    half = [str(number) for number, row in enumerate(typed, start=1) if any(row) and not all(row)]
    show.text(f"Row {', '.join(half)} lacks a cause or an effect, so it is not drawn." * bool(half), "small")
    show.text("The lists offer the analysis's variables. Add any other under Text.", "small")


def _marks(work: Work, drawn: Diagram, names: Names) -> tuple[str | None, str | None]:
    """Lets the user mark variables, and returns the exposure and the outcome."""
    variables, before = list(drawn.variables), work.drawing
    usual, stamp = drawn.ends(names), hash((drawn.variables, names))
    with st.container(horizontal=True):
        exposure, outcome = (
            widgets.one_of(
                label, variables, own if own in variables else default, f"{label} {stamp}", placeholder="Choose"
            )
            for label, own, default in (("Exposure", before.exposure, usual[0]), ("Outcome", before.outcome, usual[1]))
        )
    in_text = parse_diagram(before.text).unmeasured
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


def _starters(work: Work, names: Names) -> None:
    show.text("Draw what you believe causes what. The page then says which variables to hold fixed, and which not.")
    pairs = [
        (names.exposure, names.outcome),
        *((name, end) for name in names.by for end in (names.exposure, names.outcome)),
    ]
    with st.container(horizontal=True):
        if names.exposure and names.outcome:
            st.button("Start from my analysis", on_click=_start_from, args=(work, _arrow_lines(pairs)))
        example = f"{COHORT_DIAGRAM}\nnight_work [exposure]\nhypertension [outcome]"
        st.button("Show an example", on_click=_start_from, args=(work, example))


def render() -> None:
    from stratapp.charts.diagram import analysis_diagram, diagram_chart
    from stratapp.ui import adjustment

    work = state.work()
    names = _names(work)
    st.title("Causal diagram")
    left, right = st.columns([2, 3], gap="large")
    with left:
        ways = {"text": "Text", "table": "Table"}
        if widgets.switch("Arrows", ways, "text", "arrows as", label_visibility="collapsed") == "text":
            _as_text(work)
        else:
            _as_table(work, names)
    with right:
        if not work.drawing.text.strip():
            return _starters(work, names)
        try:
            drawn = work.drawing.diagram
        except InputError as error:
            return show.error(str(error))
    with left:
        exposure, outcome = _marks(work, drawn, names)
    drawn = work.drawing.diagram
    is_own = drawn.ends(names) == (exposure, outcome)
    with right:
        chart = analysis_diagram(drawn, names) if is_own else diagram_chart(drawn, exposure, outcome)
        show.figure(chart, titled=False)
    if not (exposure and outcome):
        return show.info("Choose the exposure and the outcome.")
    with show.faults():
        adjustment.render(work, drawn, exposure, outcome, names if is_own else None, _columns(work))
