"""From values to sides and strata, with every row accounted for."""

import numpy as np
import pandas as pd
import pytest

from stratcore import InputError, Tables, analyze, tabulate
from stratcore.intake.layouts.counts import read_grid
from stratcore.intake.notation import read_cuts
from stratcore.tables import Names
from stratcore.wording.answer import answer
from tests.intake.study import read
from tests.support import counts, finding


def study(exposure, **columns):
    """Everyone is a case, so a stratum's counts are its exposed, 0, its unexposed, 0."""
    return pd.DataFrame({"x": exposure, "y": "yes", **columns})


def sizes(tables):
    return {label: sum(row) for label, row in counts(tables).items()}


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        (1, 0),
        (True, False),
        ("Ja", "Nein"),
        ("oui", "non"),
        ("Sí", "No"),
        ("case", "control"),
        ("Exposed", "unexposed"),
    ],
)
def test_recognised_codings(yes, no):
    assert tabulate(study([no, yes, yes]), "x", "y").counts == ((2, 0, 1, 0),)


@pytest.mark.parametrize("values", [[1, 2], ["M", "F"], [0, 1, 9], ["yes", "no", "unknown"], ["high", "low"]])
def test_anything_else_is_asked(values):
    with pytest.raises(InputError, match="Say which"):
        tabulate(study(values), "x", "y")


def test_values_are_merged_into_sides_and_the_rest_counted():
    tables = tabulate(study(["heavy", "light", "None", "?"]), "x", "y", exposed=["heavy", "light"], unexposed="None")
    assert tables.counts == ((2, 0, 1, 0),)
    assert [(each.reason, each.rows) for each in tables.source.exclusions] == [("other_value", 1)]


def test_a_threshold_starts_the_exposed_side():
    assert tabulate(study([29.9, 30, 31]), "x", "y", cut={"x": 30}).counts == ((2, 0, 1, 0),)


def test_a_cut_point_starts_its_band_and_a_quantile_ends_one():
    data = study([0, 1] * 4, z=[1, 2, 3, 4, 4, 6, 7, 8])
    assert sizes(tabulate(data, "x", "y", "z", cut={"z": 4})) == {"<4": 3, "4+": 5}
    assert sizes(tabulate(data, "x", "y", "z", bands={"z": 2})) == {"≤4": 5, ">4": 3}


def test_strata_are_in_natural_order_and_only_those_that_occur():
    data = study([0, 1, 0], age=["10-14", "5-9", "5-9"], sex=["f", "m", "f"])
    assert tabulate(data, "x", "y", ["age", "sex"]).labels == (
        "age: 5-9, sex: f",
        "age: 5-9, sex: m",
        "age: 10-14, sex: f",
    )


def test_a_continuous_column_is_not_made_into_strata():
    with pytest.raises(InputError, match="looks continuous"):
        tabulate(study([0, 1] * 50, z=np.arange(100) / 3), "x", "y", "z")


def test_merging_restricting_and_missing_values():
    data = study([0, 1] * 4, z=["a", "b", "c", "c", None, "d", "a", "a"], age=[30, 30, 30, 30, 30, 30, 17, None])
    arguments = {"merge": {"z": {"ab": ["a", "b"]}}, "exclude": {"z": "d"}, "between": {"age": (18, None)}}
    tables = tabulate(data, "x", "y", "z", **arguments)
    assert sizes(tables) == {"ab": 2, "c": 2}
    assert sorted((each.reason, each.column) for each in tables.source.exclusions) == [
        ("missing", "age"), ("missing", "z"), ("restricted", "age"), ("restricted", "z"),
    ]  # fmt: skip
    assert finding(analyze(tables), "missing_data").kind == "warning"
    assert sizes(tabulate(data, "x", "y", "z", keep_missing=True, **arguments))["(missing)"] == 1


def test_restricting_to_comparable_strata_restates_the_population():
    tables = tabulate(study([0, 1, 1], z=["a", "a", "b"]), "x", "y", "z", comparable_only=True)
    assert tables.labels == ("a",)
    assert "1 row in strata with one exposure group" in finding(analyze(tables), "restricted").text


def test_person_time_from_rows_with_decimal_commas():
    tables = read(
        "x;y;years\nja;ja;1,5\nja;nein;2,25\nnein;ja;4\nnein;nein;\n", exposure="x", outcome="y", time="years"
    )
    assert (tables.rates, tables.counts, tables.source.excluded) == (True, ((1, 3.75, 1, 4.0),), 1)


def test_seven_covariates_among_2000_people_are_called_too_many():
    random = np.random.default_rng(1)
    covariates = {f"z{i}": random.integers(size, size=2000) for i, size in enumerate([4, 5, 3, 2, 10, 2, 3])}
    data = pd.DataFrame({"x": random.integers(2, size=2000), "y": random.integers(2, size=2000), **covariates})
    result = analyze(tabulate(data, "x", "y", covariates))
    assert "7,200 possible strata, about 0.3 people each among 2,000" in finding(result, "too_many_strata").text
    assert answer(result)[0].startswith("Use fewer strata before you report")


def test_two_spellings_of_yes_in_a_stratifier_are_pointed_out():
    assert (
        "“Y” and “Yes” are separate"
        in tabulate(study([0, 1, 1], z=["Y", "Yes", "N"]), "x", "y", "z").source.warnings[0]
    )
    assert not tabulate(study([0, 1, 1], z=["N", "NE", "S"]), "x", "y", "z").source.warnings


def test_the_grid_reads_counts_as_files_do():
    tables, _ = read_grid([["x", "1,200", " 3 ", "4.0", "1 000"], [""] * 5], False, Names())
    assert tables == Tables(((1200, 3, 4, 1000),), ("x",))


@pytest.mark.parametrize(
    ("text", "words"),
    [("1,5", "whole number"), ("2.7", "whole number"), ("-3", "negative"), ("", "has nothing"), ("x", "not a number"),
     ("1.234", "could be")],
)  # fmt: skip
def test_the_grid_repairs_nothing(text, words):
    with pytest.raises(InputError, match=words):
        read_grid([["x", "1", text, "3", "4"]], False, Names())


def test_typed_cut_points():
    assert read_cuts("18.5, 25;30") == (18.5, 25, 30)
    with pytest.raises(InputError, match="rising"):
        read_cuts("18,5")
