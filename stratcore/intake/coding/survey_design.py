"""Weights, clusters and survey strata: from the rows of a sample to the totals that its variance needs.

Rows that a restriction or a blank leaves out of the analysis stay in the design, and add zero.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy  # which loads scipy.sparse only when that is first used

from stratcore.errors import InputError
from stratcore.intake.coding import levels
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.columns import Codes
from stratcore.intake.mapping import Mapping, Variable
from stratcore.prose import listing
from stratcore.questions import Setting
from stratcore.stats.inference import Floats, Mask
from stratcore.stats.sampling import Sampling
from stratcore.survey import Survey, SurveyDesign

# Pairs of cells that share a cluster: each is a stored number.
_MOST_PAIRS = 500_000


@dataclass(frozen=True)
class Weights:
    """The `mean` weight of each group of rows, NaN where it has none. An engine may group rows of unequal weight, and
    `unevenness` is then their mean square over the square of their mean.
    """

    mean: Floats
    unevenness: Floats


def _refuse_blanks(selection: Selection, name: str, blank: Mask, what: str) -> None:
    if rows := int(selection.rows.weights[blank & selection.kept].sum()):
        raise InputError(
            f"The {what} “{name}” is blank or missing in {rows:,} of the rows to analyse. Fill it in, or leave those "
            "rows out if they are no part of the sample.",
            Setting("exclude", ("",), name).flag,
        )


def read_weights(selection: Selection, name: str | None) -> Weights:
    """Leaves out the rows of weight 0, which stand for nobody."""
    rows = selection.rows.weights
    if name is None:
        return Weights(np.ones(len(rows)), np.ones(len(rows)))
    column = selection.rows.columns[name]
    mean = selection.amounts(name, whole=False) / rows
    _refuse_blanks(selection, name, np.isnan(mean), "weight")
    selection.drop(mean == 0, "restricted", name, f"where the weight {name} is 0")
    unevenness = np.ones(len(rows))
    if column.summed_squares is not None:
        np.divide(column.summed_squares, rows * mean**2, out=unevenness, where=column.summed_squares > 0)
    return Weights(mean, unevenness)


def _identities(selection: Selection, name: str | None, what: str) -> Codes:
    """A number for each value of a column, and -1 for a missing one."""
    if name is None:
        return np.zeros(len(selection.kept), dtype=np.int64)
    column = selection.rows.columns[name]
    _refuse_blanks(selection, name, column.values.missing[column.codes], what)
    numbers = np.unique(np.array(column.values.keys, dtype=object), return_inverse=True)[1]
    return np.where(column.values.missing, -1, numbers)[column.codes]


def _survey_strata(selection: Selection, variable: Variable | None, sampled: Mask) -> tuple[list[str], Codes]:
    """Their labels, after any merging, and each sampled row's position among them."""
    if variable is None:
        return [""], np.zeros(int(sampled.sum()), dtype=np.int64)
    column = selection.rows.columns[variable.column]
    found = levels.categories(
        column.values, variable, np.bincount(column.codes, sampled, len(column.values)).astype(float)
    )
    return found.labels, found.of_value[column.codes[sampled]]


def _refuse_lonely(mapping: Mapping, labels: list[str], sizes: Floats) -> None:
    lonely = [label for label, size in zip(labels, sizes.tolist(), strict=True) if size < 2]
    if not lonely:
        return
    unit = "cluster" if mapping.cluster else "row"
    if mapping.survey_strata is None:
        raise InputError(
            f"There is only one {unit}{f' in “{mapping.cluster}”' if mapping.cluster else ''}, so there is no "
            "variance to estimate. Choose a column that tells the clusters apart."
        )
    name = mapping.survey_strata.column
    which = "stratum {} has" if len(lonely) == 1 else "strata {} each have"
    raise InputError(
        f"In “{name}”, the survey {which.format(listing(lonely, quote=True))} only one {unit}, which gives no "
        "variance. Merge with a like survey stratum. If the file is part of a survey, use the whole file and "
        "restrict the population here.",
        f"--merge {name}={lonely[0]},OTHER",
    )


def _check_size(totals: scipy.sparse.csr_array) -> None:
    reached = np.diff(totals.indptr).astype(float)
    cells = len(np.unique(totals.indices))
    if min((reached * (reached + 1)).sum(), cells * (cells + 1)) / 2 > _MOST_PAIRS:
        raise InputError(
            f"The clusters reach {cells:,} cells of the tables, too many to keep their covariance. "
            "Use fewer stratifiers or coarser bands."
        )


def _by_cell(selection: Selection, first_cell: Codes, amounts: Floats, cells: int) -> scipy.sparse.csr_array:
    """What each group of rows adds to each cell, unweighted."""
    rows = np.flatnonzero(selection.kept)
    figures = amounts[rows]
    row, outcome = np.nonzero(figures)
    places = rows[row], first_cell[row] + outcome
    return scipy.sparse.csr_array((figures[row, outcome], places), shape=(len(selection.kept), cells))


def count_survey(
    selection: Selection,
    mapping: Mapping,
    sampled: Mask,
    weights: Weights,
    first_cell: Codes,
    amounts: Floats,
    shape: tuple[int, int],
) -> Survey:
    """`sampled` rows are those of the design. Each row has its `amounts` of every outcome; those of a kept row go to
    the cells from its `first_cell` on, in tables of this `shape`.
    """
    figures, width = _by_cell(selection, first_cell, amounts, shape[0] * shape[1]), shape[1]
    rows, strata_column = selection.rows.weights, mapping.survey_strata.column if mapping.survey_strata else None
    nest = _identities(selection, strata_column, "survey stratum")
    own = _identities(selection, mapping.cluster, "cluster")
    # A row that counts several people is as many draws. Its time cannot be shared out, so with time it is one.
    draws = rows if selection.counts is None or mapping.time else np.nan_to_num(selection.counts).clip(min=0)
    sampled = sampled & (nest >= 0) & (own >= 0) & (weights.mean >= 0) & (draws > 0)
    labels, stratum = _survey_strata(selection, mapping.survey_strata, sampled)
    counts = figures.sum(axis=0).reshape(-1, width)
    figures, weight, draws, unevenness = figures[sampled], weights.mean[sampled], draws[sampled], weights.unevenness
    unevenness, weighted = unevenness[sampled], scipy.sparse.csr_array(scipy.sparse.diags_array(weight) @ figures)

    if mapping.cluster:
        keys = nest[sampled] * (own.max() + 1) + own[sampled]
        _, first, cluster = np.unique(keys, return_index=True, return_inverse=True)
        totals = scipy.sparse.csr_array((np.ones(len(keys)), (cluster, np.arange(len(keys))))) @ weighted
        stratum, draws, weight = stratum[first], np.ones(len(first)), np.bincount(cluster, weight).astype(float)
        copies, place, unevenness = draws, stratum, draws
        _check_size(totals)
    elif mapping.time:
        totals, copies, place = scipy.sparse.csr_array(scipy.sparse.diags_array(1 / draws) @ weighted), draws, stratum
    else:
        each = figures.tocoo()
        totals = scipy.sparse.csr_array(
            (weight[each.row], (np.arange(each.nnz), each.col)), shape=(each.nnz, counts.size)
        )
        copies, place, unevenness = each.data, stratum[each.row], unevenness[each.row]

    sizes = np.bincount(stratum, draws, len(labels)).astype(float)
    _refuse_lonely(mapping, labels, sizes)
    df = int(draws[weight > 0].sum()) - len(np.unique(stratum[weight > 0]))
    if df < 1:
        raise InputError(f"Too few clusters have a weight above 0 in “{mapping.weight}” to estimate a variance.")
    used = np.diff(totals.indptr) > 0
    reached = int(copies[used].sum())
    columns = mapping.weight or "", mapping.cluster or "", strata_column or ""
    design = SurveyDesign(*columns, int(sizes.sum()), len(labels), df, reached, reached - len(np.unique(place[used])))
    sampling = Sampling.of_clusters(counts, totals, copies, place, sizes, df, unevenness)
    return Survey.of(design, weighted.sum(axis=0).reshape(-1, width), sampling)
