"""Guesses at the columns, as buttons. Nothing is chosen until one is pressed."""

from dataclasses import replace
from typing import Any

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore.names import Names

_MOST_STRATIFIERS = 3


def choose(work: Work, **parts: Any) -> None:
    """Change parts of the mapping from a button, and leave the layout as it is."""
    work.change_data(mapping=replace(work.mapping, **parts))
    work.refresh()


def _take(work: Work, columns: FileColumns, offers: dict[str, str]) -> None:
    choose(work, **{part: columns.likely_side(name, outcome=part == "outcome") for part, name in offers.items()})


def sides(work: Work, columns: FileColumns, with_outcome: bool) -> None:
    """One button for the exposure and the outcome, as far as they are unchosen and can be guessed."""
    mapping, guesses = columns.mapping, columns.guesses
    wanted = {"exposure": not mapping.exposure, "outcome": with_outcome and not mapping.outcome}
    guessed = {"exposure": guesses.exposure, "outcome": guesses.outcome}
    offers: dict[str, str] = {}
    parts = []
    for part, name in guessed.items():
        if wanted[part] and name and name not in mapping.roles:
            offers[part], side = name, columns.likely_side(name, outcome=part == "outcome", at_a_glance=True)
            values = "" if all(columns.glance(name).recognised) else " or ".join(side.positive)
            parts.append(f"“{name}”{f' ({values})' if values else ''} as the {part}")
    if offers:
        label = show.plain(f"Use {' and '.join(parts)}")
        st.button(label, icon=":material/lightbulb:", width="stretch", on_click=_take, args=(work, columns, offers))


def choose_case_control(work: Work) -> None:
    work.change_options(design="case-control", measure=None)
    work.refresh()


def design(work: Work, names: Names) -> None:
    """Risks from cases and controls would look just as sound as a cohort's."""
    has_risks = not work.data.rates and work.options.design in ("cohort", "cross-sectional")
    if has_risks and work.upload and FileColumns(work.upload, work.mapping).holds_controls(names):
        show.warning("The file tells cases from controls. If their numbers were chosen, these risks mean nothing.")
        st.button("Take it as a case-control study", on_click=choose_case_control, args=(work,))


def _add_stratifier(work: Work, columns: FileColumns, name: str) -> None:
    choose(work, by=(*work.mapping.by, columns.likely_stratifier(name)))


def stratifiers(work: Work, columns: FileColumns, taken: list[str]) -> None:
    if likely := [name for name in columns.guesses.stratifiers if name not in taken][:_MOST_STRATIFIERS]:
        with st.container(horizontal=True, gap="small", vertical_alignment="center"):
            for name in likely:
                st.button(
                    show.plain(f"Add {name}"),
                    key=widgets.key(f"add stratifier {name}"),
                    icon=":material/add:",
                    type="tertiary",
                    on_click=_add_stratifier,
                    args=(work, columns, name),
                )
