"""Editing the display names of variables and levels."""

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.work.data import Grid
from stratapp.work.editing import Work
from stratcore.intake.vocabulary import tidy
from stratcore.labels import clash, nameable
from stratcore.names import Label
from stratcore.tables import BaseTables


def render(work: Work, tables: BaseTables) -> None:
    if not (defaults := nameable(tables)):
        return
    keys = [(each.variable, each.level) for each in defaults]
    own = {(each.variable, each.level): each.text for each in work.options.labels}
    rows = tuple((x.variable, x.level or "", own.get(key, x.text)) for x, key in zip(defaults, keys, strict=True))

    def keep(edited: Grid) -> None:
        """Names of what is not in use just now stay, for when it is again."""
        typed = (Label(x.variable, tidy(row[2]), x.level) for x, row in zip(defaults, edited, strict=True))
        changed = [new for new, old in zip(typed, defaults, strict=True) if new.text and new != old]
        others = [each for each in work.options.labels if (each.variable, each.level) not in keys]
        work.change_options(labels=(*others, *changed))

    with st.container():
        if fault := clash(work.options.labels, tables):
            show.warning(fault)
    with st.expander(
        "Names in sentences, tables and charts", icon=":material/edit:", key="display names", on_change="rerun"
    ) as part:
        if part.open:
            st.caption("Write a name as it would stand within a sentence. An empty cell goes back to the file's name.")
            fixed = st.column_config.TextColumn(disabled=True)
            columns = {"Column": fixed, "Value": fixed, "Shown as": st.column_config.TextColumn(width="large")}
            widgets.editor(f"display names {hash(tuple(keys))}", rows, columns, keep)
