"""Generalised Cochran-Mantel-Haenszel tests (Landis, Heyman and Koch 1978), with Mantel's (1963) test for trend.

A `cube` is stratum x exposure level x outcome level. For person-time the last axis holds cases and time.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stratcore.stats.inference import Floats, Test, chi_square_test

_SMALLEST_EIGENVALUE = 1e-10  # as a share of the largest
_ROUNDING = 1e-26  # what centring leaves of the variance of a score that does not vary


def scored(scores: Sequence[float]) -> Floats:
    """Levels in an order, as one row. No test changes with the origin or the unit, so they are put from 0 to 1."""
    row = np.array([scores], dtype=float)
    return (row - row.min()) / np.ptp(row)


def unordered(levels: int) -> Floats:
    """Levels in no order: an indicator for each."""
    return np.eye(levels)


def _centred(scores: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """Scores less their mean (stratum x score x level), and their covariance, in each stratum."""
    total = sizes.sum(axis=1, keepdims=True)
    shares = sizes / np.where(total > 0, total, 1)
    centred = scores - (shares @ scores.T)[:, :, None]
    return centred, (centred * shares[:, None, :]) @ centred.transpose(0, 2, 1)


@dataclass(frozen=True)
class Association:
    """`deviation` sums the scored counts, observed less expected. `variance` is its covariance under no association.

    What a count adds to the deviation is its `exposure` score times its `outcome` score, both centred in its stratum.
    """

    deviation: Floats
    variance: Floats
    exposure: Floats
    outcome: Floats

    def gradients(self) -> Floats:
        """The derivatives of each deviation, by the cells of the cube in order."""
        return np.einsum("kai,kbj->abkij", self.exposure, self.outcome).reshape(len(self.deviation), -1)


def association(cube: Floats, across: Floats, down: Floats, rates: bool = False) -> Association:
    """`across` scores the exposure and `down` the outcome.

    The variance is hypergeometric. For person-time, a stratum's cases are multinomial in proportion to its time.
    """
    if rates:
        cases, time = cube.sum(axis=1).T
        exposure, of_exposure = _centred(across, cube[:, :, 1])
        outcome = np.column_stack([np.ones(len(cube)), -cases / np.where(time > 0, time, 1)])[:, None, :]
        of_outcome, scale = np.ones((len(cube), 1, 1)), cases
    else:
        people = cube.sum(axis=(1, 2))
        exposure, of_exposure = _centred(across, cube.sum(axis=2))
        outcome, of_outcome = _centred(down, cube.sum(axis=1))
        scale = people**2 / np.where(people > 1, people - 1, np.inf)
    deviation = (exposure @ cube @ outcome.transpose(0, 2, 1)).sum(axis=0).ravel()
    variance = np.einsum("k,kab,kcd->acbd", scale, of_exposure, of_outcome, optimize=True)
    variance = variance.reshape(len(deviation), len(deviation))
    if variance.max() <= _ROUNDING * scale.sum():
        variance = np.zeros_like(variance)
    return Association(deviation, variance, exposure, outcome)


def quadratic_form(deviation: Floats, variance: Floats) -> tuple[float, int]:
    """U'V⁻U with a pseudo-inverse, and the rank of V."""
    values, vectors = np.linalg.eigh(variance)
    keep = values > _SMALLEST_EIGENVALUE * max(values[-1], 0.0)
    return float(((deviation @ vectors[:, keep]) ** 2 / values[keep]).sum()), int(keep.sum())


def chi_square(found: Association) -> Test | None:
    """The test of no association in any stratum. For 2x2 tables it is the usual Cochran-Mantel-Haenszel test."""
    return chi_square_test(*quadratic_form(found.deviation, found.variance))
