"""Restricting the population: by values, by ranges and by strata."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from stratapp.ui import widgets
from stratapp.ui.analyse.sides import value_options
from stratapp.work.file_columns import FileColumns
from stratcore import InputError
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.mapping import Filter, Mapping, PaperPlan

_MOST_STRATA_OFFERED = 1000


def _filter(columns: FileColumns, before: Filter) -> Filter:
    column, about = before.column, columns.profile(before.column)
    options = value_options(about, (*before.keep, *before.drop, *before.missing, *about.strays), columns.mapping)

    def values(label: str, earlier: tuple[str, ...], hint: str) -> tuple[str, ...]:
        looks = {"format_func": lambda value: options.get(value, value), "accept_new_options": not about.labels}
        return widgets.some_of(
            f"{column}: {label}", list(options), earlier, f"{label} {column}", placeholder=hint, **looks
        )

    def end(label: str, earlier: float | None) -> float | None:
        return widgets.number(f"{column}: {label}", earlier, f"{label} {column}", placeholder="No limit", format="%g")

    with st.container(horizontal=True):
        if about.continuous or (before.minimum, before.maximum) != (None, None):
            rule = replace(before, minimum=end("at least", before.minimum), maximum=end("at most", before.maximum))
        else:
            rule = replace(before, keep=values("keep only", before.keep, "All values"))
    with st.container(horizontal=True):
        drop = values("leave out", before.drop, "Nothing")
        return replace(rule, drop=drop, missing=values("take as missing", before.missing, "Such as 999"))


def _strata_to_drop(columns: FileColumns, mapping: Mapping) -> tuple[str, ...]:
    labels: tuple[str, ...] = ()
    with suppress(InputError):  # the analysis reports it
        whole = replace(mapping, drop_strata=(), paper=PaperPlan())
        if mapping.exposure or mapping.cells or mapping.grids:
            labels = columns.upload.remember(whole, lambda dataset: cross_tabulate(dataset, whole)).labels
    options = list(dict.fromkeys([*labels[:_MOST_STRATA_OFFERED], *mapping.drop_strata]))
    return widgets.some_of("Strata to leave out", options, mapping.drop_strata, "drop strata", placeholder="None")


def in_use(mapping: Mapping) -> bool:
    return bool(mapping.filters or mapping.drop_strata or mapping.keep_missing or mapping.comparable_only)


def choose(columns: FileColumns, mapping: Mapping) -> Mapping:
    earlier = {rule.column: rule for rule in mapping.filters}
    if not mapping.grids:
        looks = {"placeholder": "Choose columns", "format_func": columns.title}
        names = widgets.some_of("Restrict by, or mark missing codes in", columns.names(), earlier, "filters", **looks)
        with st.container():
            rules = [_filter(columns, earlier.get(name) or Filter(name)) for name in names]
        mapping = replace(mapping, filters=tuple(rule for rule in rules if rule != Filter(rule.column)))
    place = st.container()
    comparable = widgets.tick("Leave out strata with one exposure group", mapping.comparable_only, "comparable")
    mapping = replace(mapping, comparable_only=comparable)
    if not (mapping.cells or mapping.grids):
        keep = widgets.tick("Keep missing stratifier values as a level", mapping.keep_missing, "keep missing")
        mapping = replace(mapping, keep_missing=keep)
    with place:
        return replace(mapping, drop_strata=_strata_to_drop(columns, mapping))
