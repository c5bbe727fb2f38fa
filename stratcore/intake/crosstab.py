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
from stratcore.intake.coding.several_levels import take_levels
from stratcore.intake.coding.sides import OTHER, Sides
from stratcore.intake.coding.survey_design import count_survey, read_weights
from stratcore.intake.columns import Codes
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.layouts import groups, repeats
from stratcore.intake.layouts.count_files import read_counts_table
from stratcore.intake.layouts.doubts import (
    check_added_outcomes,
    check_counting,
    check_margins,
    closing_total,
    columns_with_totals,
)
from stratcore.intake.layouts.prepared import Prepared
from stratcore.intake.mapping import Binary, Mapping, Variable
from stratcore.names import Label, from_file, time_label
from stratcore.source import Source
from stratcore.stats.inference import Floats, Mask
from stratcore.tables import BaseTables, Levels, Names, RateTables, Tables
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


def _time_label(dataset: Dataset, mapping: Mapping) -> list[Label]:
    if not (name := mapping.time):
        return []
    span = next((each.unit for each in mapping.spans if each.name == name), "")
    return time_label(span or f"{name} {dataset.labels.get(name, '')}")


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
        if side and side.variable.quantiles and side.levels is None:
            raise InputError(
                f"Split “{side.variable.column}” at a threshold, not at quantiles, or take its bands as levels.",
                f"--cut COL=THRESHOLD, or --{'exposure' if side is mapping.exposure else 'outcome'}-levels all",
            )
    if mapping.propensity and mapping.exposure.levels is not None:
        raise InputError("A propensity score needs an exposure with two sides. Stratify on the covariates themselves.")
    if mapping.time and mapping.outcome and mapping.outcome.levels is not None:
        raise InputError("Person-time has cases and time, so the outcome cannot have levels. Choose one of them.")
    return mapping.exposure


def _request(mapping: Mapping, bands: dict[str, Bands | None], others: tuple[str, ...]) -> Request:
    filtered = {*(rule.column for rule in mapping.filters), *others}
    filtered |= set(mapping.design_columns) - {mapping.weight}
    starts = {name: each.starts for name, each in bands.items() if each and each.starts and name not in filtered}
    sums = {name: name == mapping.count for name in (mapping.count, mapping.time) if name and name not in filtered}
    if mapping.design_columns and mapping.time and not mapping.cluster:
        sums = {}  # each row is a draw of its own, whose time is squared
    # The sum of a weight tells nothing of its products with a count or a time.
    weight = None if mapping.amounts or mapping.person or mapping.weight in filtered else mapping.weight
    return Request(tuple(dict.fromkeys([*mapping.columns, *mapping.group_columns, *others])), starts, sums, weight)


def _take_sides(selection: Selection, binary: Binary, population: Floats, role: sides.Role) -> tuple[Sides, Codes]:
    name = binary.variable.column
    column = selection.rows.columns[name]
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


def _take_exposure(
    selection: Selection, mapping: Mapping, exposure: Binary, bands: Bands | None, population: Floats
) -> tuple[Names, Levels | None, Codes]:
    """Its names and any levels, and each row's group in the order of the counts; negative for a row left out."""
    names = Names(exposure.variable.column, groups.outcome_name(mapping))
    if exposure.levels is not None:
        chosen, group = take_levels(selection, exposure, bands, population, is_exposure=True)
        return names, Levels(tuple(chosen.labels), exposure_ordered=chosen.ordered), group
    found, side = _take_sides(selection, exposure, population, sides.EXPOSURE)
    exposed, unexposed = (listing(labels, last="or") for labels in (found.positive, found.negative))
    if mapping.has_levels:
        return names, Levels((unexposed, exposed)), side
    return replace(names, exposed=exposed, unexposed=unexposed), None, np.where(side < 0, side, 1 - side)


def _fill(selection: Selection, stratum: Codes, group: Codes, group_count: int, amounts: Floats) -> Floats:
    """Add up each kept row's amounts of every outcome, as stratum x exposure group x outcome."""
    place, size = group_count * stratum + group[selection.kept], group_count * (int(stratum.max()) + 1)
    sums = [np.bincount(place, each[selection.kept], size) for each in amounts.T]
    return np.column_stack(sums).reshape(-1, group_count, amounts.shape[1]).astype(float)


def _drop_strata(selection: Selection, mapping: Mapping, labels: list[str], of_row: Codes, cube: Floats) -> list[int]:
    """The positions of the strata that stay."""
    named = np.array(
        [label in mapping.drop_strata for label in labels] if mapping.drop_strata else [False] * len(labels)
    )
    lacking = (cube.any(axis=2).sum(axis=1) == 1) & mapping.comparable_only
    if absent := [label for label in mapping.drop_strata if label not in labels]:
        selection.warnings.append(f"There is no stratum {listing(absent, quote=True, last='or')} to leave out.")
    present = [label for label in mapping.drop_strata if label not in absent]
    selection.drop(named[of_row], "restricted", "", f"in {listing(present, quote=True)}")
    selection.drop(lacking[of_row], "restricted", "", "in strata with one exposure group")
    return np.flatnonzero(~named & ~lacking & cube.any(axis=(1, 2))).tolist()


def _nothing_left(selection: Selection) -> InputError:
    if not len(selection.kept):
        return InputError("The table has column names but no rows of data. Check that the export finished.")
    if not selection.exclusions:
        return InputError("Every count is zero, so there is nobody to analyse. Check the count column.")
    parts = "; ".join(f"{each.rows:,} {each.text}" for each in selection.exclusions)
    return InputError(
        f"No rows are left to analyse. Left out: {parts}. Choose other columns or loosen the restrictions."
    )


def _select(
    dataset: Dataset, mapping: Mapping, request: Request, margins: tuple[str, ...]
) -> tuple[Selection, Mapping, Mask]:
    """The rows of the population, the mapping as they show it to be meant, and the rows of the whole sample."""
    selection = Selection(dataset.fetch(request))
    if mapping.outcome and _counts_cases(selection, mapping):
        mapping = replace(mapping, outcome=None, count=mapping.outcome.variable.column)
    if size := mapping.count or next(reversed(mapping.sizes), None):
        selection.drop_totals([*(variable.column for variable in mapping.variables), *margins], size)
    sampled = selection.kept.copy()
    for rule in mapping.filters:
        selection.restrict(rule)
    if not selection.kept.any():
        raise _nothing_left(selection)
    for span in mapping.spans:
        if span.name in mapping.roles:
            doubts.doubt_reversed_dates(span, selection.rows.columns[span.name].values, selection.tally(span.name))
    return selection, mapping, sampled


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


def _describe_bands(mapping: Mapping, bands: dict[str, Bands | None]) -> tuple[str, ...]:
    levelled = [side.variable for side in (mapping.exposure, mapping.outcome) if side and side.levels is not None]
    variables = [*levelled, *mapping.by, *filter(None, [mapping.survey_strata])]
    texts = [text for v in variables for text in strata.describe(v, bands[v.column] if v.cuts or v.quantiles else None)]
    if mapping.weight and any(variable.quantiles for variable in variables):
        texts.append("Quantiles were those of the sample, without its weights.")
    return tuple(dict.fromkeys(texts))


def cross_tabulate(source: Dataset, mapping: Mapping, complete: tuple[Variable, ...] = ()) -> BaseTables:
    """The mapping's own tables, from the rows that also have a value of each variable in `complete`."""
    mapping = mapping.resolved(source)
    if mapping.is_table_of_counts:
        if mapping.design_columns:
            raise InputError(
                "Weights and clusters belong to people, and a table of counts has none. Choose the exposure and the "
                "outcome in a file with a row for each person.",
                "--exposure COL --outcome COL",
            )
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
    margins = columns_with_totals(source, mapping)
    request = _request(mapping, bands, (*needed, *also, *margins))
    selection, mapping, sampled = _select(dataset, mapping, request, margins)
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

    name = exposure.variable.column
    names, several, group = _take_exposure(selection, mapping, exposure, bands[name], population[name])
    if mapping.outcome:
        name = mapping.outcome.variable.column
        if several and mapping.outcome.levels is not None:
            chosen, outcome = take_levels(selection, mapping.outcome, bands[name], population[name], is_exposure=False)
            several = replace(several, outcome=tuple(chosen.labels), outcome_ordered=chosen.ordered)
            names, outcomes = replace(names, outcome=name), np.arange(len(chosen.labels))
        else:
            values, label = selection.rows.columns[name].values, source.labels.get(name, "")
            doubts.doubt_censoring(values, label, mapping.outcome, population[name])
            found, outcome = _take_sides(selection, mapping.outcome, population[name], sides.OUTCOME)
            case, non_case = (listing(labels, last="or") for labels in (found.positive, found.negative))
            names, outcomes = replace(names, outcome=name, case=case, non_case=non_case), np.array([1, 0])
    for variable in complete:
        _keep_complete(selection, variable)
    factors = [strata.stratifier(selection, v, bands[v.column], population[v.column], mapping) for v in mapping.by]
    weights = read_weights(selection, mapping.weight)
    if mapping.person:
        before = selection.kept.copy()
        repeats.count_people_once(selection, mapping.person, [group, outcome, *(factor.of_row for factor in factors)])
        sampled &= selection.kept | ~before
    if mapping.outcome:
        amounts = selection.people[:, None] * (outcome[:, None] == outcomes)
    else:
        amounts = np.column_stack([cases, others])
    if mapping.time:
        amounts[:, 1] = selection.amounts(mapping.time, whole=False)
        selection.drop_missing(mapping.time, selection.rows.columns[mapping.time].values.missing)
        if selection.counts is not None and any(span.name == mapping.time for span in mapping.spans):
            amounts[:, 1] *= selection.counts / selection.rows.weights  # everyone in the row lived through it
        elif selection.counts is not None:
            selection.notes.append(f"“{mapping.time}” is read as the total time of all the people in a row.")
    fit = None
    if mapping.propensity and selection.people.any():
        factor, fit = propensity_strata(selection, mapping.propensity, group == int(mapping.has_levels), factors)
        factors.append(factor)
    if not selection.kept.any():
        raise _nothing_left(selection)

    labels, stratum = strata.cross(factors, selection.kept)
    group_count = len(several.exposure) if several else 2
    cube, of_row = _fill(selection, stratum, group, group_count, amounts), np.zeros(len(group), dtype=np.int64)
    of_row[selection.kept] = stratum
    check_counting(source, mapping, selection, cube)
    _doubt_first_rows(dataset, mapping, selection)
    if mapping.count or mapping.events:

        def by_level(level: Codes) -> Floats:
            return _fill(selection, level, group, group_count, amounts).reshape(-1, cube[0].size)

        check_margins(selection, factors, by_level, bool(mapping.time))
        check_added_outcomes(source, mapping, selection)
    staying = _drop_strata(selection, mapping, labels, of_row, cube)
    if not staying:
        raise _nothing_left(selection)
    matrix, survey = cube[staying].reshape(len(staying), -1), None
    if mapping.design_columns:
        first_cell = (np.searchsorted(staying, of_row) * group_count + group)[selection.kept] * amounts.shape[1]
        survey = count_survey(selection, mapping, sampled, weights, first_cell, amounts, matrix.shape)
    closing = closing_total(source, mapping, selection)
    account = Source(
        rows=rows_read + len(closing),
        exclusions=(*closing, *selection.exclusions),
        notes=tuple(dict.fromkeys([*notes, *selection.notes])),
        warnings=(*source.warnings, *selection.warnings),
        levels=tuple(len(factor.labels) for factor in factors),
        bands=_describe_bands(mapping, bands),
        propensity=fit,
        questions=tuple(selection.questions),
    )
    by = (*(v.column for v in mapping.by), *(mapping.propensity.covariates if mapping.propensity else ()))
    kind, rows = (RateTables, matrix) if mapping.time else (Tables, matrix.astype(np.int64))
    own_labels = (*file_labels(source, (names.exposure, names.outcome, *by)), *_time_label(source, mapping))
    names = replace(names, by=by, file_labels=own_labels)
    tables = kind(tuple(map(tuple, rows.tolist())), tuple(labels[i] for i in staying), names, account, several, survey)
    return CountedRows(tables, dataset, selection, group.clip(min=0), np.nan_to_num(weights.mean))
