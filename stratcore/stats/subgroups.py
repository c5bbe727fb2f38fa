"""The test of interaction between subgroups, each of which may be several strata.

Where every subgroup is thick, it is Cochran's Q: their Mantel-Haenszel estimates (for a ratio, the logarithms) about
their inverse-variance mean. Otherwise it is the test that the verdict uses for thin strata.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stratcore.stats import homogeneity, mantel_haenszel, small_strata
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Mask, Measure, Test, chi_square_test, is_ratio

COCHRAN = "Cochran's Q"
DESIGN_BASED = "design-based Wald"
# The variance of a difference shrinks with the counts seen, so Q needs more of them than it does for a ratio.
_LEAST_FOR_A_DIFFERENCE = 5

Groups = NDArray[np.integer]


@dataclass(frozen=True)
class Interaction:
    """`test` is None where two subgroups cannot be compared. `untested` are the positions of those it leaves out."""

    method: str
    test: Test | None
    untested: tuple[int, ...]


def _found(method: str, test: Test | None, tested: Mask) -> Interaction:
    return Interaction(method, test, tuple(np.flatnonzero(~tested).tolist()) if test else ())


def _design_based(cells: Cells, measure: Measure, groups: Groups, parts: list[Cells]) -> Interaction:
    from stratcore.stats import design_based  # scipy.sparse is slow to load

    def bears_a_test(part: Cells) -> bool:
        return bool(design_based.thick_strata(part.collapsed())[0] and design_based.pooled(part, measure).usable)

    tested = np.array([bears_a_test(part) for part in parts])
    keep = tested[groups]
    test = design_based.homogeneity(cells.where(keep), measure, groups[keep]) if tested.sum() > 1 else None
    return _found(DESIGN_BASED, test, tested)


def _cochran(parts: list[Cells], measure: Measure) -> Test | None:
    """None unless every subgroup is thick enough for it."""
    room = np.array([mantel_haenszel.mantel_fleiss(part) for part in parts])
    each = [mantel_haenszel.pooled(part, measure) for part in parts]
    if not homogeneity.thick(room).all() or not all(found.usable for found in each):
        return None
    if not is_ratio(measure) and room.min() < _LEAST_FOR_A_DIFFERENCE:
        return None
    values, weights = np.array([[found.linear, 1 / found.variance] for found in each]).T
    return chi_square_test((weights * (values - np.average(values, weights=weights)) ** 2).sum(), len(parts) - 1)


def interaction(cells: Cells, measure: Measure, groups: Groups, correct: bool) -> Interaction:
    """`groups` gives each stratum's subgroup, numbered from 0."""
    count = int(groups.max()) + 1
    parts = [cells.where(groups == group) for group in range(count)]
    if cells.sampling is not None:
        return _design_based(cells, measure, groups, parts)
    telling = cells.informative if is_ratio(measure) else cells.both_groups
    tested = np.bincount(groups, telling, count) > 0
    if tested.sum() < 2 or not np.isfinite(mantel_haenszel.pooled(cells, measure).linear):
        return _found(COCHRAN, None, tested)
    if test := _cochran([part for part, kept in zip(parts, tested, strict=True) if kept], measure):
        return _found(COCHRAN, test, tested)
    if len(cells) == count:
        found = homogeneity.trusted(cells, measure, correct)
        return _found(found.method, found.test, np.bincount(groups, found.strata.tested, count) > 0)
    departures = small_strata.departures(cells.where(telling), measure, groups[telling])
    return _found(homogeneity.SMALL_SAMPLE, chi_square_test(departures.sum(), int(tested.sum()) - 1), tested)
