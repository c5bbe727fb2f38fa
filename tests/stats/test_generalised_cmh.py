import numpy as np
import pytest

from stratcore import RateTables, Tables
from stratcore.stats import mantel_haenszel
from stratcore.stats.generalised_cmh import association, chi_square, scored, unordered
from tests.support import DRUG

# Agresti's table of income and job satisfaction, by sex; the figures are those that StatXact prints.
JOBS = np.array(
    [
        [[1, 3, 11, 2], [2, 3, 17, 3], [0, 1, 8, 5], [0, 2, 4, 2]],
        [[1, 1, 2, 1], [0, 3, 5, 1], [0, 0, 7, 3], [0, 1, 9, 6]],
    ],
    dtype=float,
)


def test_job_satisfaction():
    assert chi_square(association(JOBS, unordered(4), unordered(4))).p == pytest.approx(0.3345, abs=5e-5)
    means = chi_square(association(JOBS, unordered(4), scored(range(4))))
    assert (means.statistic, means.df) == (pytest.approx(9.226, abs=5e-4), 3)
    uneven = chi_square(association(JOBS, scored([3, 10, 20, 35]), scored([1, 3, 4, 5])))
    assert uneven.statistic == pytest.approx(6.1563, abs=5e-5)


@pytest.mark.parametrize("kind", [Tables, RateTables])
def test_two_levels_give_the_usual_test(kind):
    tables = kind.from_counts([*DRUG, [0, 1, 0, 0], [0, 0, 0, 0]])
    found = chi_square(association(tables.cube, unordered(2), unordered(2), tables.rates))
    assert (found.statistic, found.df) == (pytest.approx(mantel_haenszel.cmh(tables.cells).statistic), 1)


def test_scores_that_never_vary_within_a_stratum_give_no_test():
    apart = np.array([[[3, 7], [4, 9], [0, 0], [0, 0]], [[0, 0], [0, 0], [5, 2], [0, 0]]], dtype=float)
    assert chi_square(association(apart, scored([0.1, 0.1, 0.7, 0]), unordered(2))) is None
