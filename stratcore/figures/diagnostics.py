"""How thinly the people are spread over the strata, and whether the strata are matched sets."""

import math
from dataclasses import dataclass

import numpy as np

from stratcore.stats import mantel_haenszel
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Mask

SMALL_CELL = 5
_VAST = 5000
_FEWEST_SETS = 10
_LARGEST_SET = 12


@dataclass(frozen=True)
class Sparsity:
    """`possible` strata cross every level of the stratifiers. Only the people of `informative` ones contribute."""

    possible: int
    occupied: int
    informative: int
    share_contributing: float | None
    with_small_cells: int
    mantel_fleiss: float

    @property
    def needs_exact(self) -> bool:
        return self.mantel_fleiss < SMALL_CELL

    @property
    def merits_exact(self) -> bool:
        """Whether to add the exact estimate unasked. In a vast study it would be slow, and add nothing."""
        return self.sparse and self.mantel_fleiss < _VAST

    @property
    def sparse(self) -> bool:
        return self.informative > 0 and (self.with_small_cells > 0 or self.needs_exact)


def sparsity(cells: Cells, levels: tuple[int, ...]) -> Sparsity:
    everyone = cells.total.sum()
    return Sparsity(
        possible=max(math.prod(levels), len(cells)),
        occupied=int((cells.total > 0).sum()),
        informative=int(cells.informative.sum()),
        share_contributing=float(cells.total[cells.informative].sum() / everyone) if everyone else None,
        with_small_cells=int((cells.both_groups & (cells.counted < SMALL_CELL).any(axis=1)).sum()),
        mantel_fleiss=mantel_haenszel.mantel_fleiss(cells),
    )


def looks_like_matched_cohort(cells: Cells) -> bool:
    """Many small strata, nearly all with one exposed person and somebody unexposed."""
    sets = cells.where(cells.total > 0)
    if cells.rates or len(sets) < _FEWEST_SETS or np.median(sets.total) > _LARGEST_SET:
        return False
    return bool((sets.both_groups & (sets.exposed == 1)).mean() >= 0.9)


@dataclass(frozen=True)
class Pairs:
    """1:1 matched pairs by who was exposed. The odds ratio is `case_only` / `control_only`."""

    both: int
    case_only: int
    control_only: int
    neither: int


@dataclass(frozen=True)
class MatchedSets:
    """Only `discordant` sets, whose members differ in exposure, say anything. `pairs` is for 1:1 matching."""

    sets: int
    discordant: int
    incomplete: int
    pairs: Pairs | None


def _look_matched(sets: Cells, complete: Mask) -> bool:
    """Many, small, and nearly all with one case."""
    if sets.rates or complete.sum() < max(_FEWEST_SETS, 0.6 * len(sets)):
        return False
    return bool(np.median(sets.total) <= _LARGEST_SET and (sets.cases[complete] == 1).mean() >= 0.9)


def matched_sets(cells: Cells, known: bool = False) -> MatchedSets | None:
    """A summary, if the strata are `known` to be matched sets, or look like them."""
    sets = cells.where(cells.total > 0)
    complete = (sets.cases > 0) & (sets.cases < sets.total)
    if not (known or _look_matched(sets, complete)):
        return None
    pairs = None
    if (sets.total[complete] == 2).all():
        case, control = sets.a[complete] > 0, sets.b[complete] > 0
        kinds = (case & control, case & ~control, ~case & control, ~case & ~control)
        pairs = Pairs(*(int(kind.sum()) for kind in kinds))
    return MatchedSets(len(sets), int(sets.informative.sum()), int((~complete).sum()), pairs)
