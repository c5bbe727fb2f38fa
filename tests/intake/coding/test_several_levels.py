"""Counting an exposure or an outcome into several levels."""

import pandas as pd
import pytest

from stratcore import InputError, tabulate

PEOPLE = pd.DataFrame(
    {
        "arm": ["placebo", "low", "high", "High", "other", None] * 4,
        "ill": [1, 0, 0, 1, 1, 0] * 2 + [0, 1, 0, 0, 1, 1] * 2,
        "grams": [0, 5, 10, 20, 40, 80] * 4,
        "region": [1, 2, 3] * 8,
        "grade": ["mild", "severe"] * 12,
    }
)


def test_levels_come_in_the_order_given_and_every_other_row_is_counted():
    found = tabulate(PEOPLE, "arm", "ill", exposure_levels=["placebo", "low", "high"])
    assert found.counts == ((2, 2, 2, 2, 2, 6),)
    assert [(each.reason, each.rows) for each in found.source.exclusions] == [("missing", 4), ("restricted", 4)]


@pytest.mark.parametrize(
    ("column", "coding", "labels", "ordered"),
    [
        ("grams", {"cut": {"grams": [10, 40]}}, ("<10", "10 to <40", "40+"), True),
        ("grams", {"bands": {"grams": 2}}, ("≤15", ">15"), True),
        ("grams", {}, ("0", "5", "10", "20", "40", "80"), True),
        ("region", {}, ("1", "2", "3"), False),
        ("arm", {"merge": {"arm": {"drug": ["low", "high"]}}}, ("placebo", "drug", "other"), False),
        ("arm", {"exclude": {"arm": "other"}}, ("placebo", "low", "High"), True),
    ],
)
def test_all_levels_have_an_order_only_where_they_are_amounts(column, coding, labels, ordered):
    levels = tabulate(PEOPLE, column, "ill", exposure_levels="all", **coding).levels
    assert (levels.exposure, levels.exposure_ordered) == (labels, ordered)


def test_counts_follow_levels_that_are_put_in_order():
    assert tabulate(PEOPLE, "arm", "ill", exposure_levels="all", exclude={"arm": "other"}).counts == (
        (2, 2, 2, 2, 2, 6),
    )


def test_an_outcome_level_that_nobody_reached_keeps_its_place():
    found = tabulate(PEOPLE, "ill", "grade", outcome_levels=["mild", "moderate", "severe"])
    assert (found.levels.exposure, found.counts) == (("0", "1"), ((6, 0, 6, 6, 0, 6),))
    assert "“moderate”" in found.source.warnings[0]


def test_a_row_for_each_group():
    groups = pd.DataFrame({"dose": ["a", "b", "c"], "deaths": [1, 2, 3], "n": [10, 20, 30]})
    assert tabulate(groups, "dose", events="deaths", total="n", exposure_levels="all").counts == ((1, 9, 2, 18, 3, 27),)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"exposure_levels": ["placebo", "hihg"]}, "no level “hihg”"),
        ({"exposure_levels": ["placebo", "low", "LOW"]}, "“low” is given twice"),
        ({"exposure_levels": ["placebo", "low"], "exclude": {"arm": "low"}}, "restrictions leave no row"),
        ({"exposure_levels": ["placebo"]}, "one level, “placebo”"),
        ({"exposure_levels": "all", "exposed": "low"}, "both levels and two sides"),
        ({"exposure_levels": "all", "propensity": "grams"}, "needs an exposure with two sides"),
        ({"exposure_levels": "all", "outcome_levels": [0, 11]}, "no level “11”"),
    ],
)
def test_a_bad_level_is_named(arguments, named):
    with pytest.raises(InputError, match=named):
        tabulate(PEOPLE, "arm", "ill", **arguments)
