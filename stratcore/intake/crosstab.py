"""Counting rows into tables, by a mapping."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding import levels, sides, strata
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.coding.levels import MISSING, Bands
from stratcore.intake.coding.propensity import propensity_strata
from stratcore.intake.coding.sides import OTHER, Sides
from stratcore.intake.columns import Codes
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.layouts.counts import read_counts_table
from stratcore.intake.layouts.totals import sum_of_others
from stratcore.intake.mapping import Binary, Mapping
from stratcore.source import Exclusion, Source
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats
from stratcore.tables import BaseTables, Names, RateTables, Tables
from stratcore.wording.numbers import listing

_COUNT_NAME = re.compile(
    r"n|counts?|_?freq|frequency|fweight|number|anzahl|effectif"
    r"|((number|no\.?|n|count)[ _](of[ _])?)?(people|persons|patients|subjects|participants)"
)


def count_column(dataset: Dataset) -> str | None:
    """A column whose name says that it counts people."""
    return next((name for name in dataset.columns if _COUNT_NAME.fullmatch(vocabulary.key(name))), None)


def _check(dataset: Dataset, mapping: Mapping) -> Binary:
    if mapping.exposure is None or not (mapping.outcome or (mapping.time and mapping.count)):
        raise InputError("Choose both an exposure column and an outcome column.", "--exposure COL --outcome COL")
    if mapping.propensity and dataset.remote:
        raise InputError("A propensity model needs each person's row, and only counts leave a database. Export a file.")
    if mapping.propensity and mapping.outcome is None:
        raise InputError("A propensity model needs to know the people in each row. Choose an outcome column.")
    if mapping.cells:
        raise InputError("Choose either four columns of counts, or an exposure and an outcome, not both.")
    for side in (mapping.exposure, mapping.outcome):
        if side and side.variable.quantiles:
            raise InputError(f"Split “{side.variable.column}” at a threshold, not at quantiles.", "--cut COL=THRESHOLD")
    return mapping.exposure


def _request(mapping: Mapping, bands: dict[str, Bands | None]) -> Request:
    filtered = {rule.column for rule in mapping.filters}
    starts = {name: each.starts for name, each in bands.items() if each and each.starts and name not in filtered}
    sums = {name: name == mapping.count for name in (mapping.count, mapping.time) if name and name not in filtered}
    return Request(mapping.columns, starts, sums)


def _take_sides(selection: Selection, binary: Binary, population: Floats, role: sides.Role) -> tuple[Sides, Codes]:
    name = binary.variable.column
    column = selection.rows.columns[name]
    found = sides.assign(column.values, binary, population, role)
    selection.notes += found.notes
    selection.warnings += found.warnings
    side = found.of_value[column.codes]
    selection.drop_missing(name, found.of_value == MISSING)
    selection.drop(
        side == OTHER, "other_value", name, f"with {name} on neither side ({listing(found.other, quote=True)})"
    )
    return found, side


def _counts_cases(selection: Selection, mapping: Mapping) -> bool:
    """Whether this is a person-time table, one row a group, whose outcome column holds numbers of cases."""
    outcome = mapping.outcome
    if (
        not (mapping.time and outcome and mapping.exposure)
        or mapping.count
        or outcome != Binary(replace(outcome.variable, cuts=()))
    ):
        return False
    name = outcome.variable.column
    values, present = selection.rows.columns[name].values, selection.tally(name) > 0
    if (selection.rows.weights > 1).any() or not levels.is_numeric(values, present):
        return False
    groups = np.column_stack([selection.rows.columns[v.column].codes for v in (mapping.exposure.variable, *mapping.by)])
    return len(np.unique(groups, axis=0)) == len(groups) and bool((values.numbers(True)[0][present] > 2).any())


def _fill(selection: Selection, stratum: Codes, exposed: Codes, cases: Floats, others: Floats) -> Floats:
    """Add up each kept row's cases, and its non-cases or time."""
    group, size = 2 * stratum + (exposed[selection.kept] == 0), 2 * (int(stratum.max()) + 1)
    sums = [np.bincount(group, each[selection.kept], size) for each in (cases, others)]
    return np.column_stack(sums).reshape(-1, 4).astype(float)


def _drop_strata(selection: Selection, mapping: Mapping, labels: list[str], stratum: Codes, cells: Cells) -> list[int]:
    """The positions of the strata that stay."""
    named = np.array(
        [label in mapping.drop_strata for label in labels] if mapping.drop_strata else [False] * len(labels)
    )
    lacking = cells.one_group & mapping.comparable_only
    of_row = np.zeros(len(selection.kept), dtype=np.int64)
    of_row[selection.kept] = stratum
    if absent := [label for label in mapping.drop_strata if label not in labels]:
        selection.warnings.append(f"There is no stratum {listing(absent, quote=True, last='or')} to leave out.")
    present = [label for label in mapping.drop_strata if label not in absent]
    selection.drop(named[of_row], "restricted", "", f"in {listing(present, quote=True)}")
    selection.drop(lacking[of_row], "restricted", "", "in strata with one exposure group")
    return np.flatnonzero(~named & ~lacking & (cells.total + cells.cases > 0)).tolist()


def _nothing_left(selection: Selection) -> InputError:
    if not len(selection.kept):
        return InputError("The table has column names but no rows of data. Check that the export finished.")
    if not selection.exclusions:
        return InputError("Every count is zero, so there is nobody to analyse. Check the count column.")
    parts = "; ".join(f"{each.rows:,} {each.text}" for each in selection.exclusions)
    return InputError(
        f"No rows are left to analyse. Left out: {parts}. Choose other columns or loosen the restrictions."
    )


def _check_counting(dataset: Dataset, mapping: Mapping, selection: Selection, matrix: Floats) -> None:
    """Counting the rows of a frequency table in place of its people would look like a result."""
    if mapping.count or mapping.time:
        return
    name = count_column(dataset)
    one_each = matrix.max() <= 1 and matrix.mean() > 0.7
    if name and name not in mapping.columns:
        if one_each:
            raise InputError(
                f"Each combination has one row, and there is a column “{name}”: this looks like one row a cell. "
                "Choose that column as the count.",
                f"--count {name}",
            )
        selection.warnings.append(
            f"Each row is counted as one person. If “{name}” holds numbers of people, choose it as the count."
        )
    elif (one_each or not np.ptp(matrix)) and (unused := [c for c in dataset.columns if c not in mapping.columns]):
        selection.warnings.append(
            "Each row is counted as one person, but the combinations have equally many rows, as in a table of one row "
            f"a cell. If {listing(unused, quote=True, last='or')} holds numbers of people, choose it as the count."
        )


def _check_margins(
    selection: Selection, factors: list[strata.Factor], sums: Callable[[Codes], Floats], rates: bool
) -> None:
    """In a table of one row a cell, a level such as "Persons" can be the total of the others."""
    for factor in factors:
        if (whole := sum_of_others(sums(factor.of_row[selection.kept]), rates)) is not None:
            selection.warnings.append(
                f"The rows where {factor.name} is “{factor.labels[whole]}” are the sum of the others. "
                "If they are totals, leave them out: their people are counted twice."
            )


def _total_row(dataset: Dataset, mapping: Mapping, selection: Selection) -> list[Exclusion]:
    if dataset.total_row is None:
        return []
    if mapping.count and (stated := dataset.total_row.get(mapping.count, "").strip()).isdecimal():
        held = int(selection.people.sum()) + sum(each.people or 0 for each in selection.exclusions)
        if int(stated) != held and not mapping.filters and mapping.outcome:
            selection.warnings.append(
                f"The closing total says {stated}, but the rows add up to {held}. Check the counts."
            )
    return [Exclusion("total", "", 1, "of totals at the end")]


def cross_tabulate(dataset: Dataset, mapping: Mapping) -> BaseTables:
    mapping = mapping.resolved(dataset)
    if mapping.exposure is None and mapping.outcome is None:
        return read_counts_table(dataset, mapping)
    exposure = _check(dataset, mapping)
    bands = {variable.column: strata.find_bands(dataset, mapping, variable) for variable in mapping.variables}
    selection = Selection(dataset.fetch(_request(mapping, bands)))
    if mapping.outcome and _counts_cases(selection, mapping):
        mapping = replace(mapping, outcome=None, count=mapping.outcome.variable.column)
    if mapping.count:
        selection.drop_totals([variable.column for variable in mapping.variables], mapping.count)
    for rule in mapping.filters:
        selection.restrict(rule)
    if not selection.kept.any():
        raise _nothing_left(selection)
    counts = selection.amounts(mapping.count, whole=True) if mapping.count else selection.rows.weights
    population = {variable.column: selection.tally(variable.column) for variable in mapping.variables}
    if mapping.count and mapping.outcome:
        selection.counts = counts

    found, exposed = _take_sides(selection, exposure, population[exposure.variable.column], sides.EXPOSURE)
    names = Names(
        exposure.variable.column,
        mapping.count or "",
        (),
        *(listing(x, last="or") for x in (found.positive, found.negative)),
    )
    if mapping.outcome:
        name = mapping.outcome.variable.column
        found, case = _take_sides(selection, mapping.outcome, population[name], sides.OUTCOME)
        names = replace(
            names, outcome=name, case=listing(found.positive, last="or"), non_case=listing(found.negative, last="or")
        )
        cases, others = counts * (case == 1), counts * (case == 0)
    else:
        selection.notes.append(f"“{mapping.count}” is read as each row's number of cases.")
        cases = others = counts
    factors = [strata.stratifier(selection, v, bands[v.column], population[v.column], mapping) for v in mapping.by]
    if mapping.time:
        others = selection.amounts(mapping.time, whole=False)
        selection.drop_missing(mapping.time, selection.rows.columns[mapping.time].values.missing)
        if selection.counts is not None:
            selection.notes.append(f"“{mapping.time}” is read as the total time of all the people in a row.")
    fit = None
    if mapping.propensity and selection.people.any():
        factor, fit = propensity_strata(selection, mapping.propensity, exposed == 1, factors)
        factors.append(factor)
    if not selection.kept.any():
        raise _nothing_left(selection)

    labels, stratum = strata.cross(factors, selection.kept)
    matrix = _fill(selection, stratum, exposed, cases, others)
    _check_counting(dataset, mapping, selection, matrix)
    if mapping.count:
        _check_margins(
            selection, factors, lambda level: _fill(selection, level, exposed, cases, others), bool(mapping.time)
        )
    staying = _drop_strata(selection, mapping, labels, stratum, Cells(matrix, bool(mapping.time)))
    if not staying:
        raise _nothing_left(selection)
    closing = _total_row(dataset, mapping, selection)
    source = Source(
        rows=int(selection.rows.weights.sum()) + len(closing),
        exclusions=(*closing, *selection.exclusions),
        notes=tuple(dict.fromkeys([*dataset.notes, *selection.notes])),
        warnings=(*dataset.warnings, *selection.warnings),
        levels=tuple(len(factor.labels) for factor in factors),
        bands=tuple(text for v in mapping.by for text in strata.describe(v, bands[v.column])),
        propensity=fit,
    )
    by = (*(v.column for v in mapping.by), *(mapping.propensity.covariates if mapping.propensity else ()))
    kind, rows = (RateTables, matrix[staying]) if mapping.time else (Tables, matrix[staying].astype(np.int64))
    return kind(tuple(map(tuple, rows.tolist())), tuple(labels[i] for i in staying), replace(names, by=by), source)
