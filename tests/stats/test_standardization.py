"""Limits of standardised rates and risks where a small stratum weighs heavily."""

import pytest
from scipy.stats import binomtest

from tests.support import DRUG, result_of

HEAVY = [[20, 50000, 10, 50000], [25, 30000, 14, 30000], [0, 150, 60, 15000]]


def test_a_heavy_stratum_without_cases_widens_the_limits_that_are_shown():
    result = result_of(HEAVY, rates=True, standard=[50, 30, 20])
    assert result.standardized.custom.exposed.upper == pytest.approx(0.0006, abs=5e-5)  # Wald's, as released
    assert result.shown_standardized("custom").exposed.upper == pytest.approx(0.0052, abs=5e-5)
    assert result.shown_standardized("custom").rate_ratio.covers(2)


def test_in_one_stratum_fays_limits_of_the_ratio_are_the_exact_ones():
    found = result_of([[7, 120, 3, 200]], rates=True).standardized.total.rate_ratio_gamma
    shares = binomtest(7, 10).proportion_ci()
    assert (found.lower, found.upper) == pytest.approx([share / (1 - share) * 200 / 120 for share in shares])


def test_rare_risks_have_the_upper_limit_of_rates():
    people = [[a, 1000 * b - a, c, 1000 * d - c] for a, b, c, d in HEAVY]
    found = result_of(people, standard=[50, 30, 20]).shown_standardized("custom").exposed
    assert 1000 * found.upper == pytest.approx(0.0052, abs=5e-5)


@pytest.mark.parametrize("cases", [0, 3, 20, 40])
def test_in_one_stratum_the_limits_of_a_risk_are_near_clopper_and_pearsons(cases):
    found = result_of([[cases, 40 - cases, 2, 30]]).shown_standardized("total").exposed
    assert (found.lower, found.upper) == pytest.approx(tuple(binomtest(cases, 40).proportion_ci()), abs=0.01)


def test_large_strata_keep_the_usual_limits():
    result = result_of(DRUG)
    assert result.shown_standardized("total") == result.standardized.total
