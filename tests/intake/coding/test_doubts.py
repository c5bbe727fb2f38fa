"""Values that may not mean what they seem to, and clean columns that must ask nothing."""

import numpy as np
import pandas as pd
import pytest

from stratcore import analyze, tabulate
from stratcore.questions import Unanswered


def study(z):
    return pd.DataFrame({"z": z, "x": np.resize([1, 0], len(z)), "y": np.resize([1, 1, 0, 0, 0], len(z))})


def questions(z, **arguments):
    return tabulate(study(z), "x", "y", "z", **arguments).source.questions


@pytest.mark.parametrize("name", ["CNSR", "censored", "is_censored", "OSCNSR", "censFlag"])
def test_a_censoring_flag_is_asked_about(name):
    with pytest.raises(Unanswered, match="censoring flag"):
        tabulate(study(range(10)).rename(columns={"y": name}), "x", name)


def test_a_censoring_flag_is_known_by_its_label(tmp_path):
    path = tmp_path / "trial.dta"
    study(range(10)).to_stata(path, variable_labels={"y": "Died (0 = censored)"})
    assert tabulate(path, "x", "y").source.questions == ()
    study(range(10)).to_stata(path, variable_labels={"y": "Censored (1=yes)"})
    with pytest.raises(Unanswered, match="censoring flag"):
        tabulate(path, "x", "y")


@pytest.mark.parametrize("name", ["uncensored", "census", "license"])
def test_names_that_only_resemble_one(name):
    assert tabulate(study(range(10)).rename(columns={"y": name}), "x", name).source.questions == ()


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([1, 2, 3, 4, 9], ("9",)),
        ([0, 1, 2, 8, 9], ("8", "9")),
        ([*range(20, 70), 999], ("999",)),
        ([*range(20, 70), 99, 99], ("99",)),
        ([-9, *range(20, 70), 9998, 9999], ("-9", "9998", "9999")),
        ([18.5, 22.1, 30.4, 27.7, 999.9], ("999.9",)),
        (list(range(11)), None),
        (list(range(60, 100)), None),
        ([-1, 0, 1, 2], None),
    ],
)
def test_codes_for_unknown_in_a_band(values, codes):
    found = questions(values, cut={"z": values[2]})
    assert [each.answers[0].settings[0].values for each in found] == ([codes] if codes else [])


def test_simulated_measurements_are_seldom_asked_about():
    rng = np.random.default_rng(5)
    draws = (
        lambda n: rng.normal(55, 13, n).round().clip(18),
        lambda n: rng.lognormal(4.2, 0.2, n).round(),
        lambda n: rng.poisson(2.5, n),
        lambda n: rng.exponential(20, n).round(),
    )
    asked = [bool(questions(draw(size), bands={"z": 2})) for draw in draws for size in (30, 200) for _ in range(25)]
    assert np.mean(asked) <= 0.02


def test_a_code_marked_as_missing_is_counted_as_such():
    tables = tabulate(study([1, 2, 3, 4, 9] * 4), "x", "y", "z", cut={"z": 3}, missing={"z": 9})
    assert [(x.reason, x.rows, x.text) for x in tables.source.exclusions] == [
        ("missing", 4, "with z missing (written as “9”)")
    ]


def test_letter_case():
    assert tabulate(study(["AA", "Aa", "aa"] * 4), "x", "y", "z").labels == ("AA", "Aa", "aa")
    assert questions(["male", "Male", "female", "FEMALE"] * 3) == ()
    assert questions(["cDe", "CDe", "cde", "other"] * 3)[0].topic == "letter_case"
    assert len(tabulate(study(["cDe", "CDe", "cde"] * 4), "x", "y", "z", match_case="z")) == 3


def test_closing_zeros():
    assert questions(["2", "2.0", "3", "3.0"] * 3) == ()
    assert "closing zeros" in questions(["250.0", "250.00", "401.1"] * 4)[0].text
    assert len(tabulate(study(["250.0", "250.00", "401.1"] * 4), "x", "y", "z", match_case="z")) == 3


@pytest.mark.parametrize(("third", "lost"), [("Low", False), ("Unknown", True)])
def test_an_arm_left_out_on_purpose_is_no_loss(third, lost):
    tables = tabulate(study(["High", "Placebo", third] * 10), "z", "y", exposed="High", unexposed="Placebo")
    assert ("missing_data" in {finding.code for finding in analyze(tables).findings}) == lost
    assert tables.source.excluded == 10
