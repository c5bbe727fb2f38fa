"""The exports of analyses by levels and of surveys."""

import re

import pytest

from stratapp.reports.content import About
from stratapp.reports.formats import writer_for
from stratcore import InputError, analyze, tabulate
from tests.core.test_surveys import DOSES, PEOPLE, R, surveyed
from tests.processes import output_of
from tests.support import ODD_NAMES, TESTS, reference

SHIPS = next(case for case in reference("more_methods/levels/cases.json") if case["name"] == "ship_damage")["expected"]
RESPONSES = ["worse", "same", "better"]


def write(tables, suffix):
    return writer_for(suffix, About())(analyze(tables))


def ships():
    built = [f"built{year}" for year in (60, 65, 70, 75)]
    path = TESTS / "reference/more_methods/levels/ship_damage.csv"
    return tabulate(path, "dose", by="stratum", time="years", count="cases", exposure_levels=built)


def odd_doses():
    names = dict(zip(DOSES, ODD_NAMES[-3:], strict=True))
    return surveyed(PEOPLE.replace({"dose": names}), "dose", exposure_levels=names.values())


@pytest.mark.parametrize("suffix", [".py", ".R"])
@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (
            ships,
            {
                "built65, Mantel-Haenszel, rate ratio": SHIPS["levels"][0]["mantel_haenszel"]["rate_ratio"],
                "Trend": SHIPS["tests"]["trend"],
                "Departure from trend": {
                    "statistic": SHIPS["tests"]["general_association"]["statistic"]
                    - SHIPS["tests"]["trend"]["statistic"]
                },
            },
        ),
        (
            surveyed,
            {
                "Crude, risk ratio": R["crude"]["risk_ratio"],
                "Same odds ratio": R["homogeneity"]["odds_ratio"],
                "Cochran-Mantel-Haenszel": R["cmh"],
            },
        ),
        (
            odd_doses,
            {
                "Zürich, Mantel-Haenszel, odds ratio": R["high_against_none"],
                "General association": R["levels"]["general_association"],
            },
        ),
        (
            lambda: surveyed(PEOPLE, "dose", "response", exposure_levels=DOSES, outcome_levels=RESPONSES),
            {
                "Correlation": R["outcome_levels"]["correlation"],
                "Row mean scores": R["outcome_levels"]["row_mean_scores"],
            },
        ),
    ],
    ids=["person-time levels", "survey", "survey with levels", "outcome levels"],
)
def test_scripts_reproduce_r(count, expected, suffix, tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    (path := tmp_path / f"script{suffix}").write_bytes(write(count(), suffix))
    output = output_of(path)
    lines = re.findall(r"(?m)^(.*): (\S+) \((\S+) to (\S+)\)$", output)
    lines += re.findall(r"(?m)^(.*), (?:F|chi-square) on .*: (\S+), p = (\S+)$", output)
    found = {name: figures for name, *figures in lines}
    for name, figures in expected.items():
        wanted = [figures[key] for key in ("estimate", "lower", "upper", "statistic", "p") if key in figures]
        assert list(map(float, found[name]))[: len(wanted)] == pytest.approx(wanted, rel=1e-5), name


def test_exported_counts_of_levels_upload_again(tmp_path):
    counted = tabulate(PEOPLE, "dose", "ill", "stratum", exposure_levels=DOSES)
    (path := tmp_path / "counts.csv").write_bytes(write(counted, ".csv"))
    assert (
        tabulate(path, "Exposure", "Outcome", "Stratum", count="Count", exposure_levels=DOSES).counts == counted.counts
    )


def test_exported_counts_of_a_survey_are_not_taken_for_independent_people(tmp_path):
    (path := tmp_path / "counts.csv").write_bytes(write(surveyed(), ".csv"))
    with pytest.raises(InputError):
        tabulate(path)
