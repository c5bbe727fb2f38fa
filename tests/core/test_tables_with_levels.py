import pytest

from stratcore import InputError, RateTables, Tables

DOSES = ["none", "low", "high"]


def test_a_contrast_is_an_ordinary_table():
    tables = Tables.from_counts([[1, 2, 3, 4, 5, 6], [7, 8, 9, 10, 11, 12]], exposure_levels=DOSES)
    high = tables.contrast("high", "none")
    assert (high.counts, high.levels, high.names.exposed) == (((5, 6, 1, 2), (11, 12, 7, 8)), None, "high")
    assert (tables.shape, high.shape) == ((3, 2), (2, 2))


@pytest.mark.parametrize(
    ("kind", "row", "levels", "words"),
    [
        (Tables, [1, 2, 3, 4], {"exposure_levels": DOSES}, "has 4 figures. Give 6"),
        (Tables, [1, 2, 3, -4, 5, 6], {"exposure_levels": DOSES}, "low: non-cases: -4 is negative"),
        (Tables, [1, 2, 3, 4], {"exposure_levels": ["a", "a"]}, "“a” is given twice"),
        (Tables, [1, 2], {"exposure_levels": ["a"]}, "needs 2 to 20 levels"),
        (RateTables, [1, 2, 3, 4, 5, 0], {"exposure_levels": DOSES}, "no person-time"),
        (RateTables, [1] * 6, {"exposure_levels": DOSES, "outcome_levels": "xy"}, "cannot have levels"),
    ],
)
def test_bad_counts_are_named(kind, row, levels, words):
    with pytest.raises(InputError, match=words):
        kind.from_counts([row], **levels)
