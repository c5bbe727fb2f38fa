"""Stratifiers as levels, and crossing them into strata."""

from dataclasses import dataclass

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding import levels
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.coding.levels import MISSING, Bands
from stratcore.intake.columns import Codes, Values
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.mapping import Mapping, Variable
from stratcore.stats.inference import Floats, Mask
from stratcore.stats.quantiles import quantile_cuts
from stratcore.tables import MAX_STRATA
from stratcore.wording.numbers import listing

_MOST_FRACTIONAL = 20
_MOST_SINGLETONS = 100
_MOST_ANSWERS = 8


@dataclass(frozen=True)
class Factor:
    """A level for each row."""

    name: str
    labels: list[str]
    of_row: Codes


def find_bands(dataset: Dataset, mapping: Mapping, variable: Variable) -> Bands | None:
    """Quantiles are those of everyone in the restricted population who has a value, whatever else they lack."""
    if not variable.quantiles:
        return levels.bands_at(variable.cuts) if variable.cuts else None
    sizes, filtered = mapping.sizes, [each.column for each in mapping.filters]
    wanted = tuple(dict.fromkeys([variable.column, *filtered, *sizes, *filter(None, [mapping.person])]))
    selection = Selection(dataset.fetch(Request(wanted, sums={name: True for name in sizes if name not in filtered})))
    if sizes:
        selection.drop_totals([variable.column], sizes[-1])
    for rule in mapping.filters:
        selection.restrict(rule)
    if sizes:
        selection.counts = np.sum([selection.amounts(name, whole=True) for name in sizes], axis=0)
    elif mapping.person:
        rows = np.flatnonzero(selection.kept)
        pairs = np.column_stack(
            [selection.rows.columns[name].codes[rows] for name in (variable.column, mapping.person)]
        )
        selection.counts = np.zeros(len(selection.kept))
        selection.counts[rows[np.unique(pairs, axis=0, return_index=True)[1]]] = 1
    column = selection.rows.columns[variable.column]
    numbers = levels.numbers_of(column.values, selection.tally(variable.column) > 0)[0]
    people = np.where(np.isnan(numbers), 0, np.bincount(column.codes, selection.people, len(numbers)))
    return levels.bands_up_to(quantile_cuts(numbers, people, variable.quantiles))


def describe(variable: Variable, bands: Bands | None) -> list[str]:
    """Sentences for the methods paragraph."""
    if variable.period:
        unit = "ISO week, from Monday to Sunday" if variable.period == "week" else f"calendar {variable.period}"
        return [f"We grouped {variable.column} by {unit}."]
    if bands:
        how = " at its quantiles" if variable.quantiles else ""
        if variable.quantiles and len(bands.labels) < variable.quantiles:
            how += f" (ties left {len(bands.labels)} groups of {variable.quantiles})"
        return [f"We cut {variable.column}{how} into {listing(bands.labels, len(bands.labels))}."]
    return [f"In {variable.column} we merged {listing(m.values, 20)} as {m.label}." for m in variable.merges]


def _refuse_continuous(values: Values, rows: Floats, one_row_a_person: bool) -> None:
    """Whole numbers may be codes, as of matched sets, so they pass unless nearly everyone has their own."""
    held = (rows > 0) & ~values.missing
    distinct = int(held.sum())
    if distinct <= _MOST_FRACTIONAL:
        return
    alone = one_row_a_person and distinct > _MOST_SINGLETONS and (rows[held] == 1).mean() > 0.5
    if levels.is_numeric(values, held) and (alone or (values.numbers()[0][held] % 1 > 0).any()):
        raise InputError(
            f"“{values.name}” looks continuous, with {distinct:,} different numbers. Cut it into bands, or say "
            "that each value is a category.",
            f"--cut {values.name}=POINT,POINT or --bands {values.name}=4 or --as-categories {values.name}",
        )
    if alone:
        raise InputError(
            f"“{values.name}” has {distinct:,} different values, most in one row only, as an identifier has. "
            "Choose another column, or say that each value is a category.",
            f"--as-categories {values.name}",
        )


def _synonyms(name: str, labels: list[str]) -> list[str]:
    """A warning where a column of yes and no spells one of them in several ways."""
    if len(labels) > _MOST_ANSWERS:
        return []
    yes, no = ([label for label in labels if vocabulary.key(label) in side] for side in (vocabulary.YES, vocabulary.NO))
    alike = [listing(side, quote=True) for side in (yes, no) if len(side) > 1]
    if not (yes and no and alike):
        return []
    return [f"In “{name}”, {', and also '.join(alike)} are separate strata. If they mean the same, merge them."]


def stratifier(
    selection: Selection, variable: Variable, bands: Bands | None, population: Floats, mapping: Mapping
) -> Factor:
    """`population` counts the rows that hold each value, before any were lost to missing data."""
    name, column = variable.column, selection.rows.columns[variable.column]
    if bands:
        found = levels.banded(column.values, bands, population > 0)
        if variable.quantiles and len(bands.labels) < variable.quantiles:
            selection.notes.append(
                f"Tied values leave “{name}” with {len(bands.labels)} bands, not {variable.quantiles}."
            )
    else:
        if not (variable.as_categories or variable.period):
            _refuse_continuous(column.values, population, not mapping.amounts)
        found = levels.categories(column.values, variable, population)
        selection.warnings += _synonyms(name, found.labels)
    selection.notes += found.notes
    labels, of_value = found.labels, found.of_value
    if not mapping.keep_missing:
        selection.drop_missing(name, of_value == MISSING)
    elif population[of_value == MISSING].any():
        labels, of_value = [*labels, "(missing)"], np.where(of_value == MISSING, len(labels), of_value)
        selection.notes.append(
            f"People with {name} missing are kept as a level, within which {name} is not held fixed."
        )
    return Factor(name, labels, of_value[column.codes])


def cross(factors: list[Factor], kept: Mask) -> tuple[list[str], Codes]:
    """Labels of the combinations that occur, in natural order, and each kept row's stratum."""
    stratum, first = np.zeros(int(kept.sum()), dtype=np.int64), np.zeros(1, dtype=np.int64)
    for factor in factors:
        _, first, stratum = np.unique(
            stratum * len(factor.labels) + factor.of_row[kept], return_index=True, return_inverse=True
        )
    if len(first) > MAX_STRATA:
        raise InputError(
            f"{listing([factor.name for factor in factors], quote=True)} would make {len(first):,} strata; "
            f"the limit is {MAX_STRATA:,}. Use fewer stratifiers, coarser bands or propensity strata."
        )
    if not factors:
        return ["All"], stratum
    parts = [
        [
            f"{factor.name}: {factor.labels[i]}" if len(factors) > 1 else factor.labels[i]
            for i in factor.of_row[kept][first].tolist()
        ]
        for factor in factors
    ]
    return [", ".join(part) for part in zip(*parts, strict=True)], stratum
