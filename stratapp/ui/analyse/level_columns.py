"""Taking a file's exposure or outcome as several levels, in place of two sides."""

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import stratifiers
from stratapp.work.file_columns import FileColumns
from stratcore.intake.coding.profile import DEFAULT_BANDS, Profile
from stratcore.intake.mapping import Binary, Variable
from stratcore.level_order import likely_order

_WAYS = {False: "Two sides", True: "Several levels"}


def wanted(part: str, before: Binary, about: Profile) -> bool:
    """The offer, which is made only where the column has more than two values."""
    was = before.levels is not None
    if not (was or (about.distinct > 2 and (about.labels or about.continuous))):
        return False
    name = f"{part} as levels {before.variable.column}"
    return widgets.switch(f"{part}: compare", _WAYS, was, name, label_visibility="collapsed", width="stretch")


def _categories(part: str, before: Binary, about: Profile) -> tuple[Binary, str]:
    column, place = before.variable.column, st.container(gap="xsmall")
    with widgets.section(f"Merge levels of the {part.lower()}", bool(before.variable.merges)):
        st.caption("Type the same new name beside the values that should form one level.")
        variable = stratifiers.merges(about, Variable(column, merges=before.variable.merges), part)
    into = {value: merge.label for merge in variable.merges for value in merge.values}
    labels = tuple(likely_order(list(dict.fromkeys(into.get(label, label) for label in about.labels))))
    earlier = before.levels if before.levels and variable.merges == before.variable.merges else labels
    with place:
        chosen = widgets.some_of(
            f"{part} levels",
            list(dict.fromkeys([*labels, *earlier])),
            earlier,
            f"{part} levels {column} {hash(labels)}",
            placeholder="Choose them in order",
        )
        show.text("For another order, clear the list and choose them in turn. Any not chosen are left out.", "small")
    listed = () if chosen == labels and not before.levels else chosen
    return Binary(variable, levels=listed), "" if len(chosen) > 1 else f"Choose two or more levels of “{column}”."


def choose(columns: FileColumns, part: str, before: Binary, about: Profile) -> tuple[Binary, str]:
    """The choice so far, and what is still to be said about it."""
    variable = before.variable
    if before.levels is None:
        variable = Variable(variable.column, quantiles=DEFAULT_BANDS if about.continuous else None)
    if about.continuous or variable.cuts or variable.quantiles:
        variable, waiting = stratifiers.bands(columns, columns.mapping, variable, part)
        return Binary(variable, levels=()), waiting
    return _categories(part, Binary(variable, levels=before.levels or ()), about)
