"""Zelen's test against a listing of every arrangement."""

import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from stratcore import RateTables, Tables
from stratcore.stats.zelen import zelen


def by_listing(rows, rates):
    def weights(a, b, c, d):
        if rates:
            return [math.comb(a + c, x) * Fraction(b, d) ** x for x in range(a + c + 1)]
        return [math.comb(a + b, x) * math.comb(c + d, a + c - x) for x in range(a + c + 1)]

    each, seen = [weights(*row) for row in rows], [row[0] for row in rows]

    def chance(cells):
        return math.prod(stratum[x] for stratum, x in zip(each, cells, strict=True))

    chances = [chance(cells) for cells in product(*(range(len(x)) for x in each)) if sum(cells) == sum(seen)]
    return float(sum(x for x in chances if x <= chance(seen)) / sum(chances))


@settings(max_examples=60)
@given(st.lists(st.tuples(*[st.integers(0, 4), st.integers(1, 9)] * 2), min_size=2, max_size=4), st.booleans())
def test_small_tables(rows, rates):
    assume(sum(a + c > 0 for a, _, c, _ in rows) > 1)
    found = zelen((RateTables if rates else Tables).from_counts(rows).cells)
    assert found.p == pytest.approx(by_listing(rows, rates))


def test_too_many_arrangements_are_declined_with_the_reason():
    found = zelen(Tables.from_counts([[3000 + i, 7000, 2000, 8000] for i in range(40)]).cells)
    assert found.p is None
    assert "too many" in found.note
