"""The people of an analysis, described in each exposure group."""

import numpy as np

from stratcore.errors import InputError
from stratcore.intake.coding import levels, strata
from stratcore.intake.coding.levels import MISSING, Bands
from stratcore.intake.crosstab import CountedRows, count_rows
from stratcore.intake.dataset import Dataset
from stratcore.intake.mapping import Mapping, Variable
from stratcore.intake.notation import looks_numeric
from stratcore.paper_counts import Characteristic, Characteristics
from stratcore.stats.inference import Floats, Mask, defined, quiet

_FEW = 12  # numbers that are still taken as categories
_MOST_LEVELS = 30


class _Groups:
    """Sums over the people of each exposure group."""

    def __init__(self, counted: CountedRows) -> None:
        self.kept, self.count = counted.selection.kept, counted.tables.shape[0]
        self.group, self.people = counted.group[self.kept], counted.selection.people[self.kept]
        self.weights = self.people * counted.weights[self.kept]

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.group, values, self.count).astype(float)

    def sizes(self, which: Mask) -> tuple[int, ...]:
        return tuple(self._sums(self.people * which[self.kept]).round().astype(int).tolist())

    @quiet
    def moments(self, values: Floats, of_sample: bool) -> list[tuple[float | None, ...]]:
        """Means and standard deviations, without the NaNs. That of a share is the binomial one (Austin 2009)."""
        known = ~np.isnan(values[self.kept])
        values, weights = np.nan_to_num(values[self.kept]), self.weights * known
        means = self._sums(weights * values) / self._sums(weights)
        variances = self._sums(weights * (values - np.nan_to_num(means)[self.group]) ** 2) / self._sums(weights)
        if of_sample:
            people = self._sums(self.people * known)
            variances = np.where(people > 1, variances * people / (people - 1), np.nan)
        return [tuple(map(defined, each.tolist())) for each in (means, np.sqrt(variances))]


def _rows(counted: CountedRows, variable: Variable, bands: Bands | None) -> list[Characteristic]:
    """A number has its mean, and its bands if it has any. Anything else has its levels."""
    name, groups, rows = variable.column, _Groups(counted), []
    column, tally = counted.selection.rows.columns[name], counted.selection.tally(name)
    values, held = column.values, np.flatnonzero((tally > 0) & ~column.values.missing)
    # Numbers with a stray word among them are a fault to report, not a hundred categories.
    many = len(held) > _FEW and np.mean([looks_numeric(values.raw[i]) for i in held[:200]]) > 0.8
    continuous = many and not (variable.as_categories or variable.merges)
    missing = values.missing[column.codes]
    if continuous:
        numbers = levels.numbers_of(values, tally > 0)[0][column.codes]
        means, spreads = groups.moments(np.where(missing, np.nan, numbers), of_sample=True)
        rows.append(Characteristic(name, "mean", groups.sizes(~missing), means, spreads))
    if bands or not continuous:
        found = levels.banded(values, bands, tally > 0) if bands else levels.categories(values, variable, tally)
        if len(found.labels) > _MOST_LEVELS:
            raise InputError(
                f"“{name}” has {len(found.labels):,} categories; the limit is {_MOST_LEVELS}. Merge some, or leave "
                "it out."
            )
        level = found.of_value[column.codes]
        missing = level == MISSING
        for position, label in enumerate(found.labels):
            means, spreads = groups.moments(np.where(missing, np.nan, level == position), of_sample=False)
            rows.append(Characteristic(name, "level", groups.sizes(level == position), means, spreads, label))
    if any(lacking := groups.sizes(missing)):
        rows.append(Characteristic(name, "missing", lacking, (None,) * groups.count, (None,) * groups.count))
    return rows


def describe(
    dataset: Dataset, mapping: Mapping, complete: tuple[Variable, ...], variables: list[Variable]
) -> Characteristics:
    """One column at a time, so that an engine returns few groups; but a propensity score is fitted only once."""
    if mapping.outcome is None and mapping.time:
        raise InputError("These rows count cases and time, but not people, so there is nobody to describe.")
    rows: list[Characteristic] = []
    for batch in [variables] if mapping.propensity else [[each] for each in variables]:
        counted = count_rows(dataset, mapping, complete, also=tuple(each.column for each in batch))
        for variable in batch:
            rows += _rows(counted, variable, strata.find_bands(counted.dataset, mapping, variable))
    return Characteristics(_Groups(counted).sizes(counted.selection.kept), tuple(rows))
