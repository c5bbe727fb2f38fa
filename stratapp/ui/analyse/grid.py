"""Typing counts."""

from contextlib import suppress

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.work.data import Grid, TypedCounts, TypedNames
from stratapp.work.editing import Work
from stratcore import InputError, RateTables, Tables
from stratcore.wording.display import Display


def names(work: Work, typed: TypedNames) -> None:
    fields = (
        ("Exposure", typed.exposure, "such as smoking"),
        ("Outcome", typed.outcome, "such as lung cancer"),
        ("Stratified by", typed.by, "such as age"),
    )
    with st.container(horizontal=True):
        entered = [widgets.line(label, value, label, placeholder=hint) for label, value, hint in fields]
    work.change_data(names=TypedNames(*entered))


def _key(rates: bool) -> None:
    rows = [("Exposed", "a", "b"), ("Unexposed", "c", "d")]
    key = Display("What a, b, c and d are", ("", "Cases", "Time" if rates else "Non-cases"), rows)
    st.html(f'<div class="key">{key.as_html()}</div>')


def render(work: Work, typed: TypedCounts) -> str:
    """Returns what the user must do before there can be a result, if anything."""
    left, right = st.columns([3.4, 1], gap="medium", vertical_alignment="bottom")
    with left:
        names(work, typed.names)
    with right:
        _key(typed.rates)
    # A phone has no room for the long heads; the key is right above.
    phone = "Mobi" in st.context.headers.get("User-Agent", "")
    columns = {"Stratum": st.column_config.TextColumn(width=96 if phone else None)}
    for letter, name in zip("abcd", (RateTables if typed.rates else Tables).headings, strict=True):
        label, width = (letter, 54) if phone else (f"{letter}: {name.lower()}", None)
        columns[letter] = st.column_config.TextColumn(label, width=width, help=name, alignment="right")

    def keep(rows: Grid) -> None:
        work.change_data(grid=rows)

    widgets.editor(f"grid {typed.rates}", typed.grid, columns, keep, dynamic=True)
    show.text(
        "One row a stratum. Type, or paste a block from a spreadsheet. "
        "To delete a row, tick its left edge, then the bin.",
        "small",
    )
    if not any(cell.strip() for row in typed.grid for cell in row):
        return "Type or paste four counts for each stratum."
    if work.retyped == typed.grid:
        now, before = ("person-time", "non-cases") if typed.rates else ("non-cases", "person-time")
        show.warning(f"Columns b and d are now read as {now}, but were filled in under {before}. Check them.")
    with suppress(InputError):  # the page reports it
        for remark in typed.read[1]:
            show.warning(remark)
    return ""
