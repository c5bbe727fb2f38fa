"""Choosing the stratifiers: their bands, merged categories, and propensity strata."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from stratapp.charts.covariates import histogram
from stratapp.ui import show, widgets
from stratapp.upload import Upload
from stratapp.work.data import Grid
from stratcore import InputError
from stratcore.intake.coding.profile import DEFAULT_BANDS, suggest_variable
from stratcore.intake.coding.strata import find_bands
from stratcore.intake.limits import MAX_QUANTILES
from stratcore.intake.mapping import Mapping, Merge, Propensity, Variable
from stratcore.intake.notation import read_cuts
from stratcore.intake.vocabulary import tidy

_WAYS = {"quantiles": "Quantiles", "cuts": "Cut points", "each": "Each value"}
_GROUP_LIMITS = {"min_value": 2, "max_value": MAX_QUANTILES, "step": 1}


def _histogram(upload: Upload, mapping: Mapping, variable: Variable) -> None:
    cuts: tuple[float, ...] = ()
    with suppress(InputError):  # the analysis reports it
        key = (variable, mapping.filters, mapping.count, mapping.outcome is None)
        bands = upload.remember(key, lambda dataset: find_bands(dataset, mapping, variable))
        cuts = bands.starts if bands else ()
    if bins := upload.profile(variable.column).histogram:
        show.figure(
            histogram(variable.column, bins, cuts),
            key=str(upload.dataset().columns.index(variable.column)),
            titled=False,
        )


def _bands(upload: Upload, mapping: Mapping, before: Variable) -> tuple[Variable, str]:
    column, waiting = before.column, ""
    left, right = st.container(border=True).columns(2, gap="medium")
    with left:
        was = "cuts" if before.cuts else "quantiles" if before.quantiles else "each"
        way = widgets.switch(f"Bands of {column}", _WAYS, was, f"way {column}")
        variable = Variable(column, as_categories=way == "each")
        if way == "quantiles":
            count = widgets.number(
                "Number of bands", before.quantiles or DEFAULT_BANDS, f"bands {column}", **_GROUP_LIMITS
            )
            variable = Variable(column, quantiles=count)
        elif way == "cuts":
            was = ", ".join(f"{cut:.15g}" for cut in before.cuts)
            typed = widgets.line(
                "Cut points, each of which starts a band", was, f"cuts {column}", placeholder="such as 45, 55"
            )
            waiting = f"Give the cut points of “{column}”."
            with show.faults():
                variable = Variable(column, read_cuts(typed))
                waiting *= not variable.cuts
    if way != "each":
        with right:
            _histogram(upload, mapping, variable)
    return variable, waiting


def _merges(upload: Upload, before: Variable) -> Variable:
    column, about = before.column, upload.profile(before.column)
    into = {value: merge.label for merge in before.merges for value in merge.values}
    typed = widgets.key(f"merged {column}")
    rows: Grid = st.session_state.get(typed) or tuple(
        (label, f"{count:,}", into.get(label, "")) for label, count in zip(about.labels, about.rows, strict=True)
    )
    fixed = st.column_config.TextColumn(disabled=True)
    show.text(column, "title")
    settings = {"Value": fixed, "Rows": fixed, "Merge into": st.column_config.TextColumn()}
    widgets.editor(f"merge {column}", rows, settings, lambda edited: st.session_state.update({typed: edited}))
    if typed not in st.session_state:
        return before
    labels = dict.fromkeys(filter(None, (tidy(row[2]) for row in rows)))
    return replace(before, merges=tuple(Merge(x, tuple(row[0] for row in rows if tidy(row[2]) == x)) for x in labels))


def _propensity(upload: Upload, before: Propensity | None) -> Propensity | None:
    st.caption("For more covariates than can be crossed: stratify on each person's modelled chance of exposure.")
    before = before or Propensity(())
    covariates = widgets.some_of(
        "Covariates", upload.dataset().columns, before.covariates, "covariates", placeholder="None"
    )
    if not covariates:
        return None
    numeric = [name for name in covariates if upload.profile(name).numeric]
    with st.container(horizontal=True):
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


def choose(upload: Upload, mapping: Mapping) -> tuple[Mapping, str]:
    """The mapping with its stratifiers, and what is still to be said about them."""
    earlier = {variable.column: variable for variable in mapping.by}
    hint = "Choose one column, or several to cross"
    names = widgets.some_of("Stratify by", upload.dataset().columns, earlier, "by", placeholder=hint)
    by = {name: earlier.get(name) or suggest_variable(name, upload.profile(name)) for name in names}
    banded = [n for n, v in by.items() if v.cuts or v.quantiles or (upload.profile(n).continuous and not v.merges)]
    prompts = []
    with st.container():
        for name in banded:
            by[name], prompt = _bands(upload, mapping, by[name])
            prompts.append(prompt)
    with st.container():
        if mergeable := [n for n in by if n not in banded and (len(upload.profile(n).labels) > 2 or by[n].merges)]:
            with widgets.section("Merge categories", any(by[name].merges for name in mergeable)):
                st.caption("Type the same new name beside the values that should form one stratum.")
                by |= {name: _merges(upload, by[name]) for name in mergeable}
    with widgets.section("Propensity strata", bool(mapping.propensity)):
        propensity = _propensity(upload, mapping.propensity)
    return replace(mapping, by=tuple(by.values()), propensity=propensity), " ".join(filter(None, prompts))
