"""The formulas for surveys, against R's survey package (reference/more_methods/survey_details.R)."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from stratcore.stats import design_based
from stratcore.stats.cells import Cells
from stratcore.stats.sampling import Sampling
from tests.support import TESTS, assert_agrees, reference

R = reference("more_methods/survey/details.json")
PEOPLE = pd.read_csv(TESTS / "reference/more_methods/survey/details.csv")
MEASURES = ["odds_ratio", "risk_ratio", "risk_difference"]


def cells_of(people):
    cell = 4 * pd.factorize(people.stratum, sort=True)[0] + 3 - 2 * people.exposed - people.ill
    cluster = pd.factorize(people.psu)[0]
    stratum = pd.factorize(people.s.groupby(cluster).first())[0]
    counts = np.bincount(cell, minlength=4 * people.stratum.nunique()).reshape(-1, 4).astype(float)
    totals = sparse.csr_array((people.w, (cluster, cell)), shape=(len(stratum), counts.size))
    sizes = np.bincount(stratum).astype(float)
    sampling = Sampling.of_clusters(counts, totals, np.ones(len(stratum)), stratum, sizes, len(stratum) - len(sizes))
    return Cells(totals.sum(axis=0).reshape(-1, 4), sampling=sampling)


CELLS = cells_of(PEOPLE)


@pytest.mark.parametrize("measure", MEASURES)
def test_strata_and_the_crude_table_agree_with_svyglm(measure):
    strata = design_based.within_strata(CELLS, measure).intervals(0.95)
    assert_agrees([each[measure] for each in R["strata"]], list(map(asdict, strata)))
    assert_agrees(R["crude"][measure], asdict(design_based.pooled(CELLS.collapsed(), measure).interval(0.95)))


@pytest.mark.parametrize("measure", MEASURES)
def test_homogeneity_is_the_wald_test_of_interaction(measure):
    assert_agrees(R["homogeneity"][measure], asdict(design_based.homogeneity(CELLS, measure)))


def test_association():
    assert_agrees(R["cmh"], asdict(design_based.cmh(CELLS)))


def test_some_strata_are_a_domain():
    second = CELLS.where(np.array([False, True, False]))
    assert_agrees(R["strata"][1]["odds_ratio"], asdict(design_based.pooled(second, "odds_ratio").interval(0.95)))


def test_a_stratum_within_one_cluster_has_no_limits():
    by_cluster = cells_of(PEOPLE.assign(stratum=PEOPLE.psu))
    assert all(each.lower is None for each in design_based.within_strata(by_cluster, "risk_ratio").intervals(0.95))
    assert design_based.homogeneity(by_cluster, "risk_ratio") is None
    assert not design_based.thick_strata(by_cluster).any()
