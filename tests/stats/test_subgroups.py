"""The test of interaction between subgroups, and its guard against thin ones."""

import math

import numpy as np
import pytest

from stratcore.stats.cells import Cells
from stratcore.stats.homogeneity import SMALL_SAMPLE, trusted
from stratcore.stats.subgroups import COCHRAN, interaction
from tests.support import DRUG


def of(rows, groups=None, measure="risk_ratio"):
    groups = np.arange(len(rows)) if groups is None else np.array(groups)
    return interaction(Cells(np.array(rows, dtype=float)), measure, groups, correct=True)


def test_two_thick_subgroups_give_the_square_of_their_z():
    variance = (1 / 30 + 1 / 20 - 2 / 100) + (1 / 50 + 1 / 35 - 2 / 100)
    found = of(DRUG)
    assert found.method == COCHRAN
    assert found.test.statistic == pytest.approx(math.log(1.5 / (50 / 35)) ** 2 / variance)


def test_a_thin_subgroup_is_tested_as_the_verdict_tests_a_thin_stratum():
    rows = [[50, 450, 50, 450], [40, 360, 40, 360], [3, 0, 1, 44]]
    found = of(rows)
    assert found.test == trusted(Cells(np.array(rows, dtype=float)), "risk_ratio", True).test
    assert (found.test.p < 0.01, found.untested) == (True, ())


def test_a_subgroup_without_cases_is_left_out_by_name():
    found = of([*DRUG, [0, 9, 0, 9]])
    assert (found.test, found.untested) == (of(DRUG).test, (2,))
    assert of([DRUG[0], [0, 9, 0, 9]]).test is None


@pytest.mark.parametrize("measure", ["odds_ratio", "risk_ratio", "risk_difference"])
def test_thin_adjusted_subgroups_raise_few_false_alarms(measure):
    random, sizes = np.random.default_rng(3), np.repeat([60, 60, 3, 3], 2)
    found = []
    for _ in range(80):
        a, c = random.binomial(sizes, np.tile([0.1, 0.25], 4), (2, 8))
        found.append(of(np.column_stack([a, sizes - a, c, sizes - c]), np.repeat(range(4), 2), measure))
    assert np.mean([each.method == SMALL_SAMPLE for each in found]) > 0.8
    assert np.mean([each.test.p < 0.05 for each in found]) < 0.08
