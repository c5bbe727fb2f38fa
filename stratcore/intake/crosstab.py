"""Counting rows into tables, by a mapping."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake.coding import doubts, levels, sides, strata
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.coding.levels import MISSING, Bands
from stratcore.intake.coding.propensity import propensity_strata
from stratcore.intake.coding.sides import OTHER, Sides
from stratcore.intake.columns import Codes
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.layouts import groups, repeats
from stratcore.intake.layouts.count_files import read_counts_table
from stratcore.intake.layouts.doubts import check_counting, check_margins, closing_total
from stratcore.intake.layouts.prepared import Prepared
from stratcore.intake.mapping import Binary, Mapping, Variable
from stratcore.names import Label, from_file
from stratcore.source import Source
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats
from stratcore.tables import BaseTables, Names, RateTables, Tables
from stratcore.wording.numbers import listing


@dataclass(frozen=True)
class CountedRows:
    """Tables with the rows behind them. `group` is each row's exposure group, numbered in the order of the counts,
    and `weights` the survey weight of each of its people."""

    tables: BaseTables
    dataset: Dataset
    selection: Selection
    group: Codes
    weights: Floats


def file_labels(dataset: Dataset, columns: Iterable[str]) -> tuple[Label, ...]:
    described = (name for name in dict.fromkeys(columns) if name in dataset.labels)
    return tuple(label for name in described for label in from_file(name, dataset.labels[name]))


def _check(dataset: Dataset, mapping: Mapping) -> Binary:
    groups.check_columns(mapping)
    if mapping.exposure is None or not (mapping.outcome or mapping.events or (mapping.time and mapping.count)):
        raise InputError(
            "Choose both an exposure column and an outcome column.",
            "--exposure COL with --outcome COL, or with --events COL --total COL",
        )
    if mapping.propensity and dataset.remote:
        raise InputError("A propensity model needs each person's row, and only counts leave a database. Export a file.")
    if mapping.propensity and mapping.outcome is None:
        raise InputError("A propensity model needs to know the people in each row. Choose an outcome column.")
    if mapping.cells:
        raise InputError("Choose either four columns of counts, or an exposure and an outcome, not both.")
    if mapping.person and mapping.amounts:
        raise InputError("People can be counted once only where a row is a person, with no count or person-time.")
    for side in (mapping.exposure, mapping.outcome):
        if side and side.variable.quantiles:
            raise InputError(f"Split “{side.variable.column}” at a threshold, not at quantiles.", "--cut COL=THRESHOLD")
    return mapping.exposure


def _request(mapping: Mapping, bands: dict[str, Bands | None], others: tuple[str, ...]) -> Request:
    filtered = {*(rule.column for rule in mapping.filters), *others}
    starts = {name: each.starts for name, each in bands.items() if each and each.starts and name not in filtered}
    sums = {name: name == mapping.count for name in (mapping.count, mapping.time) if name and name not in filtered}
    return Request(tuple(dict.fromkeys([*mapping.columns, *mapping.group_columns, *others])), starts, sums)


def _take_sides(selection: Selection, binary: Binary, population: Floats, role: sides.Role) -> tuple[Sides, Codes]:
    name = binary.variable.column
    column = selection.rows.columns[name]
    if role is sides.OUTCOME:
        doubts.doubt_censoring(column.values, binary, population)
    found = sides.assign(column.values, binary, population, role)
    selection.notes += found.notes
    selection.warnings += found.warnings
    side = found.of_value[column.codes]
    selection.drop_missing(name, found.of_value == MISSING)
    arms = sides.other_arms(found) if role is sides.EXPOSURE else []
    if arms:
        text = f"where {name} is {listing(arms, quote=True, last='or')}"
        selection.drop(found.levels.holding(arms)[column.codes], "restricted", name, text)
    lost = listing([label for label in found.other if label not in arms], quote=True)
    selection.drop(side == OTHER, "other_value", name, f"with {name} on neither side ({lost})")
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
    keys = np.column_stack([selection.rows.columns[v.column].codes for v in (mapping.exposure.variable, *mapping.by)])
    return len(np.unique(keys, axis=0)) == len(keys) and bool((values.numbers(True)[0][present] > 2).any())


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


def _select(dataset: Dataset, mapping: Mapping, request: Request) -> tuple[Selection, Mapping]:
    """The rows of the population, and the mapping as they show it to be meant."""
    selection = Selection(dataset.fetch(request))
    if mapping.outcome and _counts_cases(selection, mapping):
        mapping = replace(mapping, outcome=None, count=mapping.outcome.variable.column)
    if size := mapping.count or next(reversed(mapping.sizes), None):
        selection.drop_totals([variable.column for variable in mapping.variables], size)
    for rule in mapping.filters:
        selection.restrict(rule)
    if not selection.kept.any():
        raise _nothing_left(selection)
    for span in mapping.spans:
        if span.name in mapping.roles:
            doubts.doubt_reversed_dates(span, selection.rows.columns[span.name].values, selection.tally(span.name))
    return selection, mapping


def _doubt_first_rows(dataset: Dataset, mapping: Mapping, selection: Selection) -> None:
    """Doubts about what an engine's groups do not show: who the people are, and the numbers within a band."""
    with suppress(InputError):  # what the whole file settles, such as its decimal mark, the first rows may not
        selection.ask(repeats.doubt_repeated_rows(dataset, mapping))
    with suppress(InputError):
        for question in doubts.doubt_unknown_codes(dataset, mapping):
            selection.ask(question)


def _keep_complete(selection: Selection, variable: Variable) -> None:
    """A blank that is merged into a level is a value like any other."""
    values = selection.rows.columns[variable.column].values
    merged = np.any([values.matching(text) for merge in variable.merges for text in merge.values], axis=0)
    selection.drop_missing(variable.column, values.missing & ~merged)


def cross_tabulate(source: Dataset, mapping: Mapping, complete: tuple[Variable, ...] = ()) -> BaseTables:
    """The mapping's own tables, from the rows that also have a value of each variable in `complete`."""
    mapping = mapping.resolved(source)
    if mapping.is_table_of_counts:
        return read_counts_table(source, mapping)
    return count_rows(source, mapping, complete).tables


def count_rows(
    source: Dataset, mapping: Mapping, complete: tuple[Variable, ...] = (), also: tuple[str, ...] = ()
) -> CountedRows:
    """`mapping` must be resolved. The rows keep every value of the columns in `also`."""
    exposure = _check(source, mapping)
    if mapping.events and mapping.time:
        mapping = replace(mapping, events=None, count=mapping.events)
    dataset = Prepared(source, mapping)
    bands = {variable.column: strata.find_bands(dataset, mapping, variable) for variable in mapping.variables}
    needed = tuple(each.column for each in complete if each.column not in mapping.columns)
    selection, mapping = _select(dataset, mapping, _request(mapping, bands, (*needed, *also)))
    rows_read, notes = int(selection.rows.weights.sum()), [*source.notes, *dataset.notes]
    groups.doubt_events(dataset, mapping)
    population = {variable.column: selection.tally(variable.column) for variable in mapping.variables}
    for variable in mapping.variables:
        if (name := variable.column) not in mapping.accepted:
            selection.ask(doubts.doubt_letter_case(selection.rows.columns[name].values, variable, population[name]))
    if mapping.events:
        cases, others = groups.cases_and_non_cases(selection, mapping, mapping.events)
        selection.counts = cases + others
    elif mapping.count and mapping.outcome:
        selection.counts = selection.amounts(mapping.count, whole=True)
    elif mapping.count:
        cases = others = selection.amounts(mapping.count, whole=True)
        selection.notes.append(f"“{mapping.count}” is read as each row's number of cases.")

    found, exposed = _take_sides(selection, exposure, population[exposure.variable.column], sides.EXPOSURE)
    names = Names(
        exposure.variable.column,
        groups.outcome_name(mapping),
        exposed=listing(found.positive, last="or"),
        unexposed=listing(found.negative, last="or"),
    )
    if mapping.outcome:
        name = mapping.outcome.variable.column
        found, case = _take_sides(selection, mapping.outcome, population[name], sides.OUTCOME)
        names = replace(
            names, outcome=name, case=listing(found.positive, last="or"), non_case=listing(found.negative, last="or")
        )
    for variable in complete:
        _keep_complete(selection, variable)
    factors = [strata.stratifier(selection, v, bands[v.column], population[v.column], mapping) for v in mapping.by]
    if mapping.person:
        repeats.count_people_once(selection, mapping.person, [exposed, case, *(factor.of_row for factor in factors)])
    if mapping.outcome:
        cases, others = selection.people * (case == 1), selection.people * (case == 0)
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
    check_counting(source, mapping, selection, matrix)
    _doubt_first_rows(dataset, mapping, selection)
    if mapping.count or mapping.events:
        check_margins(
            selection, factors, lambda level: _fill(selection, level, exposed, cases, others), bool(mapping.time)
        )
    staying = _drop_strata(selection, mapping, labels, stratum, Cells(matrix, bool(mapping.time)))
    if not staying:
        raise _nothing_left(selection)
    closing = closing_total(source, mapping, selection)
    account = Source(
        rows=rows_read + len(closing),
        exclusions=(*closing, *selection.exclusions),
        notes=tuple(dict.fromkeys([*notes, *selection.notes])),
        warnings=(*source.warnings, *selection.warnings),
        levels=tuple(len(factor.labels) for factor in factors),
        bands=tuple(text for v in mapping.by for text in strata.describe(v, bands[v.column])),
        propensity=fit,
        questions=tuple(selection.questions),
    )
    by = (*(v.column for v in mapping.by), *(mapping.propensity.covariates if mapping.propensity else ()))
    kind, rows = (RateTables, matrix[staying]) if mapping.time else (Tables, matrix[staying].astype(np.int64))
    names = replace(names, by=by, file_labels=file_labels(source, (names.exposure, names.outcome, *by)))
    tables = kind(tuple(map(tuple, rows.tolist())), tuple(labels[i] for i in staying), names, account)
    return CountedRows(tables, dataset, selection, (exposed == 0).astype(np.int64), np.ones(len(exposed)))
