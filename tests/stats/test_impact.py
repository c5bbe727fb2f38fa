"""Fractions and E-values in matched and sparse data."""

import math

import pytest

from stratcore.stats.impact import prevented_fraction
from tests.support import result_of

PAIRS = [[1, 1, 0, 0]] * 12 + [[1, 0, 0, 1]] * 43 + [[0, 1, 1, 0]] * 7 + [[0, 0, 1, 1]] * 121


def test_the_population_fraction_of_pairs_has_kuritz_and_landiss_variance():
    # The fraction is (e + f)(f - g) / (f n), a function of multinomial counts, so the delta method gives its variance.
    e, f, g, n = 12, 43, 7, 183
    fraction = (e + f) * (f - g) / (f * n)
    slopes = {e: (f - g) / (f * n), f: (f**2 + e * g) / (f**2 * n), g: -(e + f) / (f * n)}
    error = math.sqrt(sum(count * slope**2 for count, slope in slopes.items()) - fraction**2 / n)
    limits = [1 - (1 - fraction) * math.exp(side * 1.959964 * error / (1 - fraction)) for side in (1, -1)]
    found = result_of(PAIRS, design="case-control").impact.attributable_fraction_population
    assert found.estimate == pytest.approx(fraction)
    assert [found.lower, found.upper] == pytest.approx(limits, abs=0.005)


def test_with_no_exposed_cases_the_prevented_fraction_is_the_exposed_share_of_time():
    found = prevented_fraction(result_of([[0, 120.5, 6, 110.2]], rates=True).impact.attributable_fraction_population)
    assert found.estimate == pytest.approx(120.5 / (120.5 + 110.2))
    assert found.lower < found.estimate


def test_the_e_value_of_a_common_outcome_comes_from_the_root_of_the_odds_ratio():
    table = [[80, 50, 20, 50]]  # an odds ratio of 4
    rare, common = (result_of(table, design="case-control", common_outcome=x).impact.e_value for x in (False, True))
    assert (rare.estimate, common.estimate) == pytest.approx((4 + math.sqrt(12), 2 + math.sqrt(2)))
