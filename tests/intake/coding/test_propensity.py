"""Propensity strata against R's glm (tests/reference/explain.R), and screening."""

import pandas as pd
import pytest

from stratapp.examples import simulated
from stratcore import InputError, analyze, tabulate
from stratcore.causal import screening
from stratcore.intake.coding.profile import profile
from stratcore.intake.mapping import Binary, Mapping, Variable
from stratcore.intake.reading import read_bytes
from stratcore.options import Options
from stratcore.wording.methods import methods
from tests.support import TESTS, reference

R = reference("explain.json")["propensity"]
STUDY = pd.read_csv(TESTS / "reference" / "propensity.csv")


def strata(data=STUDY, covariates=("age", "dose", "site"), **arguments):
    return tabulate(data, "treated", "died", propensity=covariates, **arguments)


def test_fit_strata_balance_and_trimming_agree_with_r():
    tables = strata(squared="age")
    fit = tables.source.propensity
    dose = next(each for each in fit.balance if each.term == "dose")
    assert [list(row) for row in tables.counts] == R["cells"]
    assert (fit.log_likelihood, dose.before, dose.after) == pytest.approx(
        (R["log_likelihood"], R["dose_before"], R["dose_after"])
    )
    assert strata(squared="age", trim=True).source.used == R["common_support"]


def test_a_known_effect_is_recovered_where_the_crude_estimate_misses_it():
    data = read_bytes(simulated.cohort(20_000, seed=1))
    result = analyze(tabulate(data, "night_work", "hypertension", propensity=["age", "smoker", "region"], quantiles=10))
    assert result.mantel_haenszel.risk_ratio.covers(simulated.TRUE_RISK_RATIO)
    assert not result.crude.risk_ratio.covers(simulated.TRUE_RISK_RATIO)


def test_collinearity_ties_and_thin_strata_are_told():
    assert "collinear" in strata(STUDY.assign(months=12 * STUDY.age), ["age", "months"]).source.warnings[0]
    tied = strata(covariates="site")
    assert ("Tied propensity scores" in tied.source.warnings[0], tied.source.used) == (True, 600)
    assert any("thin" in warning for warning in strata(quantiles=50).source.warnings)


def test_separation_is_told():
    with pytest.raises(InputError, match="predicted perfectly by “copy”"):
        strata(STUDY.assign(copy=STUDY.treated), ["age", "copy"])
    partly = STUDY.assign(rare=(STUDY.treated == 1) & (STUDY.age > 75))
    assert strata(partly, ["age", "rare"]).source.warnings[0].startswith("Separation")


def test_the_methods_name_a_stratifier_beside_the_score():
    assert "strata of site and the propensity score" in methods(analyze(strata(covariates=["age", "dose"], by="site")))


def mapping(exposure, outcome, *by):
    return Mapping(Binary(Variable(exposure)), Binary(Variable(outcome)), by)


def test_each_candidates_crude_estimate_shares_its_rows():
    data = read_bytes(b"x,y,z\n" + b"1,1,a\n1,0,a\n0,1,a\n0,0,a\n" * 2 + b"1,1,\n" * 6)
    (trial,) = screening.screen_confounders(data, mapping("x", "y"), Options(), {"z": profile(data, "z")})
    assert (trial.result.n, trial.result.crude.odds_ratio.estimate) == (8, 1)


def test_cut_points_are_varied():
    data = read_bytes(simulated.cohort())
    trials = screening.vary_bands(data, mapping("night_work", "hypertension", Variable("age", (40,))), Options(), "age")
    assert [len(trial.result.strata) for trial in trials] == [2, 3, 4, 5, 10]
