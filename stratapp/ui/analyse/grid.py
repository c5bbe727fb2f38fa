"""Typing counts: as 2x2 tables, or as rows where the strata are many."""

from contextlib import suppress

import streamlit as st

from stratapp.ui import show, state, widgets
from stratapp.ui.analyse import count_tables, level_options
from stratapp.work.data import Grid, TypedCounts, TypedNames
from stratapp.work.editing import Work
from stratapp.work.grid_edits import with_rows
from stratcore import InputError

_TABLES_AT_FIRST = 8  # more strata than these open as rows


def names(work: Work, typed: TypedNames) -> None:
    fields = (
        ("Exposure", typed.exposure, "e.g. smoking"),
        ("Outcome", typed.outcome, "e.g. cancer"),
        ("Stratified by", typed.by, "e.g. age"),
    )
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="names"):
        entered = [widgets.line(label, value, label, placeholder=hint, live="700ms") for label, value, hint in fields]
    work.change_data(names=TypedNames(*entered))


def _rows(work: Work, typed: TypedCounts) -> None:
    letters = [str(i + 1) for i in range(len(typed.columns))] if typed.levels else list("abcd")
    columns = {"Stratum": st.column_config.TextColumn(width=96)}
    for letter, name in zip(letters, typed.columns, strict=True):
        columns[letter] = st.column_config.TextColumn(width=56, help=name, alignment="right")
    key = "; ".join(f"{letter}: {name.lower()}" for letter, name in zip(letters, typed.columns, strict=True))

    def keep(rows: Grid) -> None:
        edited, remarks = with_rows(typed, rows)
        work.change(data=edited)
        if edited.grid != rows:
            count_tables.note_paste(edited, remarks)
            work.refresh()

    show.text(f"{key}.", "small")
    widgets.editor(f"grid {typed.rates}", typed.grid, columns, keep, dynamic=True, alt=f"Counts by stratum. {key}.")


def _counts(work: Work, typed: TypedCounts) -> None:
    """The view stays as it is for as long as the work is open, unless the strata become too many for tables."""

    def switch() -> None:
        work.as_rows = not work.as_rows

    too_many = len(typed.grid) > count_tables.MOST_TABLES
    if work.as_rows is None or too_many:
        work.as_rows = len(typed.grid) > _TABLES_AT_FIRST
    if not work.as_rows:
        return count_tables.render(work, typed, switch)
    _rows(work, typed)
    if not too_many:
        st.button("Show as tables", type="tertiary", on_click=switch)
    with st.container(key="below-rows"):
        show.text("Type, or paste from a spreadsheet. To delete a row, tick its left edge, then the bin.", "small")


def _remarks(work: Work, typed: TypedCounts) -> None:
    if (pasted := count_tables.taken()).counts == typed:
        if pasted.fault:
            show.warning(pasted.fault)
        if pasted.remarks:
            show.info(" ".join(pasted.remarks))
    with suppress(InputError):  # the page reports it
        for remark in typed.read[1]:
            show.warning(remark)


def left_out(work: Work) -> str:
    """What has to be said beside a result while some strata are still being typed."""
    unfinished = work.data.unfinished if isinstance(work.data, TypedCounts) else ""
    return unfinished and f"{unfinished} Until then, the result is for the other strata only."


def notes_on_result(work: Work) -> None:
    if unfinished := left_out(work):
        show.info(unfinished)
    if isinstance(typed := work.data, TypedCounts) and work.retyped == typed.grid:
        now, before = ("person-time", "non-cases") if typed.rates else ("non-cases", "person-time")
        show.warning(f"The counts that were typed as {before} are now read as {now}. Check them.")


@st.dialog("A stratum is not finished", on_dismiss=state.close_dialog)
def finish_first() -> None:
    """In place of saving, sharing or exporting a result that lacks some of what is on the screen."""
    if isinstance(typed := state.work().data, TypedCounts):
        show.text(f"{typed.unfinished} Fill in what is missing, or remove what you do not need.")
    if st.button("Back to the counts", type="primary"):
        state.close_dialog()
        count_tables.focus_first_gap()
        st.rerun()


def render(work: Work, typed: TypedCounts) -> str:
    """Returns what the user must do before there can be a result, if anything."""
    names(work, typed.names)
    typed = count_tables.take_edits() or typed
    with st.container():
        if typed.levels:
            level_options.typed_levels(typed, "beside the grid")
    with st.container():
        _counts(work, typed)
    _remarks(work, typed)
    if typed.has_counts:
        return ""
    return typed.unfinished or f"Type or paste {'the' if typed.levels else 'four'} counts for each stratum."
