"""Choosing the columns of the further tables. Each change is made in a callback, before the result is worked out."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratapp.work.paper_plan import change_plan, free_columns
from stratcore.intake.coding.profile import suggest_variable
from stratcore.intake.mapping import Variable
from stratcore.intake.notation import read_cuts


def columns(
    label: str,
    options: Sequence[str],
    chosen: Sequence[str],
    name: str,
    keep: Callable[[tuple[str, ...]], None],
    **extra: Any,
) -> None:
    """A column that is no longer among the `options` stays in view, so that it can be taken out."""

    def changed() -> None:
        keep(tuple(st.session_state[widgets.key(name)]))

    widgets.some_of(label, list(dict.fromkeys([*options, *chosen])), chosen, name, on_change=changed, **extra)


def part(work: Work, upload: Upload, field: str, label: str, hint: str) -> None:
    """The plan's `subgroups`, or the columns to `describe`."""
    chosen, options = getattr(work.mapping.paper, field), free_columns(upload, work.mapping)
    columns(label, options, chosen, field, lambda names: change_plan(work, **{field: names}), placeholder=hint)


def _cut_points(work: Work, upload: Upload, variable: Variable) -> None:
    column, name = variable.column, f"paper cuts {variable.column}"

    def changed() -> None:
        with show.faults():
            cuts = read_cuts(typed) if (typed := st.session_state[widgets.key(name)]).strip() else ()
            coded = (
                Variable(column, cuts)
                if cuts
                else suggest_variable(column, FileColumns(upload, work.mapping).profile(column))
            )
            change_plan(work, codings=tuple(coded if x.column == column else x for x in work.mapping.paper.codings))

    hint = f"{variable.quantiles} quantile bands" if variable.quantiles else "Each value"
    typed = ", ".join(f"{cut:.15g}" for cut in variable.cuts)
    widgets.line(f"Cut points of {column}", typed, name, placeholder=hint, on_change=changed, width=200)


def bands(work: Work, upload: Upload, used: Sequence[str]) -> None:
    """For the numbers among `used` that the analysis's own stratifiers do not settle."""
    settled = {each.column for each in work.mapping.by}
    own = [x for x in work.mapping.paper.codings if x.column in used and x.column not in settled]
    file = FileColumns(upload, work.mapping)
    if banded := [x for x in own if x.column in file.names() and file.profile(x.column).continuous]:
        with st.container(horizontal=True):
            for variable in banded:
                _cut_points(work, upload, variable)
