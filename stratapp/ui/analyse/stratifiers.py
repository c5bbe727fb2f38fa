"""Choosing the stratifiers: their bands, merged categories, and propensity strata."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

import streamlit as st

from stratapp.charts.covariates import histogram
from stratapp.ui import show, widgets
from stratapp.ui.analyse import suggestions
from stratapp.work.data import Grid
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore import InputError
from stratcore.intake.coding.profile import DEFAULT_BANDS, Profile
from stratcore.intake.coding.strata import find_bands
from stratcore.intake.layouts.prepared import Prepared
from stratcore.intake.limits import MAX_QUANTILES
from stratcore.intake.mapping import Mapping, Merge, Period, Propensity, Variable
from stratcore.intake.notation import read_cuts
from stratcore.intake.vocabulary import tidy

_WAYS = {"quantiles": "Quantiles", "cuts": "Cut points", "each": "Each value"}
_PERIODS: dict[Period | Literal["each"], str] = {
    "year": "Calendar years",
    "month": "Calendar months",
    "week": "Weeks, from Monday",
    "each": "Each date",
}
_GROUP_LIMITS = {"min_value": 2, "max_value": MAX_QUANTILES, "step": 1}


def _histogram(columns: FileColumns, mapping: Mapping, variable: Variable, role: str) -> None:
    cuts: tuple[float, ...] = ()
    with suppress(InputError):  # the analysis reports it
        key = (variable, mapping.filters, mapping.sizes, mapping.spans, mapping.date_order, mapping.person)
        found = columns.upload.remember(key, lambda dataset: find_bands(Prepared(dataset, mapping), mapping, variable))
        cuts = found.starts if found else ()
    if bins := columns.profile(variable.column).histogram:
        position = columns.names().index(variable.column)
        show.figure(histogram(variable.column, bins, cuts), key=f"{position}{role}", titled=False)


def bands(columns: FileColumns, mapping: Mapping, before: Variable, role: str = "") -> tuple[Variable, str]:
    """`role` keeps the widgets apart where the column is not a stratifier."""
    column, waiting, fault = before.column, "", ""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        was = "cuts" if before.cuts else "quantiles" if before.quantiles else "each"
        way = widgets.pick(f"Bands of {column}", _WAYS, was, f"way {column}{role}")
        variable = Variable(column, as_categories=way == "each")
        if way == "quantiles":
            count = widgets.number(
                "Number of bands", before.quantiles or DEFAULT_BANDS, f"bands {column}{role}", **_GROUP_LIMITS
            )
            variable = Variable(column, quantiles=count)
        elif way == "cuts":
            was = ", ".join(f"{cut:.15g}" for cut in before.cuts)
            typed = widgets.line("Bands start at", was, f"cuts {column}{role}", placeholder="such as 45, 55")
            try:
                variable = Variable(column, read_cuts(typed))
            except InputError as error:
                fault = str(error)
            waiting = "" if variable.cuts else f"Give the cut points of “{column}”."
    if fault:
        show.error(fault)
    if way != "each":
        label, key = show.plain(f"Distribution of {column}"), widgets.key(f"histogram {column}{role}")
        if (part := st.expander(label, type="compact", key=key, on_change="rerun")).open:
            with part:
                _histogram(columns, mapping, variable, role)
    return variable, waiting


def _period(before: Variable) -> Variable:
    period = widgets.pick(f"Bands of {before.column}", _PERIODS, before.period or "each", f"period {before.column}")
    return Variable(before.column, as_categories=True) if period == "each" else Variable(before.column, period=period)


def merges(about: Profile, before: Variable, role: str = "") -> Variable:
    column = before.column
    into = {value: merge.label for merge in before.merges for value in merge.values}
    typed = widgets.key(f"merged {column}{role}")
    rows: Grid = st.session_state.get(typed) or tuple(
        (label, f"{count:,}", into.get(label, "")) for label, count in zip(about.labels, about.rows, strict=True)
    )
    fixed = st.column_config.TextColumn(disabled=True)
    show.text(column, "title")
    settings = {"Value": fixed, "Rows": fixed, "Merge into": st.column_config.TextColumn()}
    widgets.editor(f"merge {column}{role}", rows, settings, lambda edited: st.session_state.update({typed: edited}))
    if typed not in st.session_state:
        return before
    labels = dict.fromkeys(filter(None, (tidy(row[2]) for row in rows)))
    return replace(before, merges=tuple(Merge(x, tuple(row[0] for row in rows if tidy(row[2]) == x)) for x in labels))


def propensity(columns: FileColumns, before: Propensity | None) -> Propensity | None:
    why = "For more covariates than can be crossed: stratify on each person's modelled chance of exposure."
    before = before or Propensity(())
    covariates = widgets.some_of(
        "Covariates of propensity strata",
        columns.names(),
        before.covariates,
        "covariates",
        placeholder="None",
        help=why,
    )
    if not covariates:
        return None
    numeric = [name for name in covariates if columns.profile(name).numeric]
    with st.container():
        categories = widgets.some_of(
            "Numbers to take as categories", numeric, before.categories, "categories", placeholder="None"
        )
        linear = [name for name in numeric if name not in categories]
        squared = widgets.some_of("Numbers to square too", linear, before.squared, "squared", placeholder="None")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quantiles = widgets.number("Number of groups", before.quantiles, "groups", width=160, **_GROUP_LIMITS)
        trim = widgets.tick(
            "Trim to common support", before.trim, "trim", help="Keep only scores that both groups reach."
        )
    return Propensity(covariates, categories, squared, quantiles, trim)


def choose(work: Work, columns: FileColumns, mapping: Mapping) -> tuple[Mapping, str]:
    """The mapping with its stratifiers, and what is still to be said about them."""
    earlier = {variable.column: variable for variable in mapping.by}
    looks = {"placeholder": "Choose one column, or several to cross", "format_func": columns.title}
    taken = replace(mapping, by=(), propensity=None).roles
    free = [name for name in columns.names(columns.guesses.stratifiers) if name in earlier or name not in taken]
    with st.container(gap=None):
        names = widgets.some_of("Stratify by", free, earlier, "by", **looks)
        if mapping.exposure:
            suggestions.stratifiers(work, columns, [*replace(mapping, by=()).roles, *mapping.design_columns, *names])
    about = {name: columns.profile(name) for name in names}
    by = {name: earlier.get(name) or columns.likely_stratifier(name) for name in names}
    dated = [n for n, v in by.items() if v.period or (about[n].dates and not (v.merges or v.cuts or v.quantiles))]
    banded = [n for n, v in by.items() if v.cuts or v.quantiles or (about[n].continuous and not v.merges)]
    prompts = []
    with st.container():
        for name in names:
            if name in dated:
                by[name] = _period(by[name])
            elif name in banded:
                with st.container(gap="xsmall"):
                    by[name], prompt = bands(columns, mapping, by[name])
                prompts.append(prompt)
    with st.container():
        if mergeable := [n for n in by if n not in (*banded, *dated) and (len(about[n].labels) > 2 or by[n].merges)]:
            with widgets.section("Merge categories", any(by[name].merges for name in mergeable)):
                st.caption("Type the same new name beside the values that should form one stratum.")
                by |= {name: merges(about[name], by[name]) for name in mergeable}
    return replace(mapping, by=tuple(by.values())), " ".join(filter(None, prompts))
