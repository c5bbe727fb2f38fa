"""Making follow-up or age from two dates."""

from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import suggestions
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore.intake import vocabulary
from stratcore.intake.mapping import Mapping, Span, SpanUnit

_UNITS: dict[SpanUnit, str] = {"years": "Years", "days": "Days"}


def _without(mapping: Mapping, name: str) -> Mapping:
    exposure, outcome = (x if x and x.variable.column != name else None for x in (mapping.exposure, mapping.outcome))
    return replace(
        mapping,
        exposure=exposure,
        outcome=outcome,
        time=None if mapping.time == name else mapping.time,
        by=tuple(each for each in mapping.by if each.column != name),
        filters=tuple(each for each in mapping.filters if each.column != name),
        spans=tuple(each for each in mapping.spans if each.name != name),
        accepted=tuple(each for each in mapping.accepted if each != name),
    )


def _remove(work: Work, name: str) -> None:
    work.change_data(mapping=_without(work.mapping, name))
    work.refresh()


def _new_span(work: Work, columns: FileColumns, as_time: bool) -> None:
    made = [span.name for span in columns.mapping.spans]
    names = [name for name in columns.names(columns.guesses.dates) if name not in made]
    with st.container(horizontal=True):
        start, end = (widgets.one_of(x, names, None, f"span {x}", placeholder="A date") for x in ("From", "To"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        unit = widgets.pick("In", _UNITS, "years", "span unit", width=100)
        usual = f"{unit} of follow-up" if as_time else f"{unit} from {start} to {end}" if start and end else unit
        name = vocabulary.tidy(widgets.line("Name", "", "span name", placeholder=usual)) or usual
    taken = vocabulary.key(name) in map(vocabulary.key, [*names, *made])
    if start and end and taken:
        show.text(f"There is already a column “{name}”. Give another name.", "small")
    ready = start and end and start != end and not taken
    if st.button("Use as person-time" if as_time else "Add the column", disabled=not ready) and start and end:
        suggestions.choose(work, spans=(*work.mapping.spans, Span(name, start, end, unit)))
        if as_time:
            suggestions.choose(work, time=name)
        st.rerun()


def render(work: Work, columns: FileColumns, as_time: bool) -> None:
    """Shown where the file has two dates. Once made, the column is offered like any other."""
    spans = columns.mapping.spans
    if len(columns.guesses.dates) < 2 and not spans:
        return
    show.text("Or count the time between two dates" if as_time else "Time between two dates, such as age", "title")
    for span in spans:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text(f"“{span.name}”: {span.unit} from “{span.start}” to “{span.end}”.", "small")
            key = widgets.key(f"remove span {span.name}")
            st.button("Remove", key=key, type="tertiary", on_click=_remove, args=(work, span.name))
    _new_span(work, columns, as_time)
