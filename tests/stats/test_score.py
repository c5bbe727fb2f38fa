"""Score limits where R's cases do not reach: rates, and risks at the ends of their range."""

import math

import pytest
from scipy.stats import binomtest

from stratcore import RateTables, Tables
from stratcore.stats.score import miettinen_nurminen, newcombe


def test_one_rate_ratio_has_wilsons_limits_for_the_exposed_share_of_cases():
    found = miettinen_nurminen(RateTables.from_counts([[7, 120, 3, 200]]).cells, "rate_ratio", 0.95)
    shares = binomtest(7, 10).proportion_ci(method="wilson")
    assert (found.lower, found.upper) == pytest.approx([share / (1 - share) * 200 / 120 for share in shares])


def test_two_rates_without_cases_differ_by_at_most_z_squared_over_the_time():
    # At a difference x > 0 the likeliest rates are x and 0, so the statistic is x / sqrt(x / time).
    found = miettinen_nurminen(RateTables.from_counts([[0, 50, 0, 200]]).cells, "rate_difference", 0.95)
    assert (found.lower, found.upper) == pytest.approx((-(1.959964**2) / 200, 1.959964**2 / 50))


def test_the_search_ends_where_rounding_hides_that_the_end_is_rejected():
    for counts in ([10**12, 1, 0, 10**12], [1, 10**12, 10**12, 0], [10**12, 0, 1, 10**12]):
        found = miettinen_nurminen(Tables.from_counts([counts]).cells, "risk_difference", 0.95)
        assert -1 <= found.lower <= found.estimate <= found.upper <= 1
        assert found.upper - found.lower < 1e-6


def test_a_difference_of_one_stops_at_one():
    cells = Tables.from_counts([[10, 0, 0, 10]]).cells
    for found in (miettinen_nurminen(cells, "risk_difference", 0.95), newcombe(cells, 0.95)):
        assert 0.5 < found.lower < found.estimate == found.upper == 1
    assert miettinen_nurminen(cells, "risk_ratio", 0.95).upper == math.inf
