"""Zelen's (1971) exact test that the odds ratio, or the rate ratio, is the same in every stratum."""

import math
from dataclasses import dataclass

import numpy as np

from stratcore.stats import conditional, mantel_haenszel
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats, Measure, quiet

# Partial arrangements that may be looked at, and the same for the bounds. Either takes some tenths of a second.
MOST_ARRANGEMENTS, _MOST_BOUND_WORK = 3e6, 3e7
_MOST_STRATA = 300
_TIE = 1e-7
_DEPTH = 60.0


@dataclass(frozen=True)
class Zelen:
    """A `note` says why `p` is None, or tests nothing."""

    p: float | None
    note: str = ""


_TOO_MANY = Zelen(None, "the tables can be arranged in too many ways to count")


def _log_weights(cells: Cells) -> tuple[list[Floats], Floats] | None:
    """Each stratum's log probabilities, and the place of its own `a` among them. None if they are too many.

    Any common ratio gives the same test. One near the estimate makes the values that matter the likely ones.
    """
    measure: Measure = "rate_ratio" if cells.rates else "odds_ratio"
    tilt = float(mantel_haenszel.pooled(cells.corrected(cells.zero_cell), measure).linear)
    centre, variance = conditional.centre_and_variance(cells, tilt)
    if np.sqrt(variance).sum() + abs(cells.a - centre).sum() > 1e4:
        return None
    depth = _DEPTH + min(((cells.a - centre) ** 2 / (variance + 1e-12)).sum(), conditional.UNDERFLOW)
    weights, places = [np.empty(0)] * len(cells), np.zeros(len(cells))
    for block, first, logs in conditional.log_probabilities(cells, tilt, depth):
        places[block] = cells.a[block] - first
        for i, row in zip(block, logs, strict=True):
            weights[i] = row[np.isfinite(row)]
    return weights, places


def _onward(weights: list[Floats]) -> list[Floats]:
    """For the strata after each one, by the sum of their places: the least, greatest and total log probability."""
    ahead = [np.zeros((3, 1))]
    for logs in weights[:0:-1]:
        later, width = ahead[-1], ahead[-1].shape[1]
        found = np.array([[np.inf], [-np.inf], [-np.inf]]).repeat(width + len(logs) - 1, axis=1)
        for place, log in enumerate(logs):
            for row, combine in enumerate((np.minimum, np.maximum, np.logaddexp)):
                part = found[row, place : place + width]
                combine(part, later[row] + log, out=part)
        ahead.append(found)
    return ahead[::-1]


@quiet
def zelen(cells: Cells) -> Zelen:
    """Given all margins and the sum of `a`, the chance of an arrangement no likelier than the one seen.

    Mehta and Patel's network algorithm: walk the strata, merge the partial arrangements that tie, and settle at
    once those whose every completion is likelier, or none is.
    """
    live = cells.where(cells.informative)
    if len(live) < 2:
        return Zelen(None, "it needs two informative strata")
    if live.a.sum() in (bound.sum() for bound in conditional.support(live)):
        return Zelen(1.0, "the tables can be arranged in only one way")
    if len(live) > _MOST_STRATA:
        return _TOO_MANY
    # The widest stratum comes last, where the sum fixes it.
    live = Cells(live.matrix[np.argsort(live.smallest_expected, kind="stable")], live.rates)
    if (found := _log_weights(live)) is None or sum(map(len, found[0])) ** 2 > _MOST_BOUND_WORK:
        return _TOO_MANY
    weights, places = found
    if not all(0 <= place < len(logs) for place, logs in zip(places, weights, strict=True)):
        return Zelen(0.0)  # what was seen lies beyond the smallest probability that a float can hold
    seen = sum(logs[int(place)] for logs, place in zip(weights, places, strict=True)) + _TIE
    left, past, mass = np.array([int(places.sum())]), np.zeros(1), np.zeros(1)
    tail = rest = -math.inf
    work = 0
    for logs, onward in zip(weights, _onward(weights), strict=True):
        if (work := work + len(left) * len(logs)) > MOST_ARRANGEMENTS:
            return _TOO_MANY
        remaining = np.subtract.outer(left, np.arange(len(logs)))
        old, new = np.nonzero((remaining >= 0) & (remaining < onward.shape[1]))
        left, past, mass = remaining[old, new], past[old] + logs[new], mass[old] + logs[new]
        least, greatest, total = onward[:, left]
        in_tail, out_of_tail = past + greatest <= seen, past + least > seen
        tail = np.logaddexp.reduce((mass + total)[in_tail], initial=tail)
        rest = np.logaddexp.reduce((mass + total)[out_of_tail], initial=rest)
        unsettled = np.flatnonzero(~in_tail & ~out_of_tail)
        if not len(unsettled):
            break
        order = unsettled[np.lexsort((past[unsettled], left[unsettled]))]
        starts = np.flatnonzero(np.r_[True, (np.diff(left[order]) != 0) | (np.diff(past[order]) > 1e-11)])
        left, past, mass = left[order[starts]], past[order[starts]], np.logaddexp.reduceat(mass[order], starts)
    return Zelen(float(np.exp(tail - np.logaddexp(tail, rest))))
