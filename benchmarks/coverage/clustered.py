"""Samples with weights and clusters, counted from their rows. The risk ratio is the same in every stratum.

Each cluster multiplies its risks by a factor of mean 1, and those of its exposed by another, so the risks of the
population stay as they were set. A hidden group at twice the risk is sampled at three times the rate of the rest.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.coverage.jobs import Job, Outcomes, Rate, covering
from stratcore import LevelsResult, analyze, tabulate

TITLE = "Weighted and clustered samples"
RATIO, RISKS = 1.5, np.array([0.06, 0.09, 0.12])
HIDDEN_SHARE, OVERSAMPLING = 0.25, 3
MEAN_RISK = float(RISKS.mean()) * (1 + HIDDEN_SHARE)


@dataclass(frozen=True)
class Setting:
    """With `whole_clusters` exposed, it is a cluster-randomised trial. `paired` clusters make up a survey stratum."""

    name: str
    clusters: int
    size: int
    paired: bool = False
    whole_clusters: bool = False


SETTINGS = [
    Setting("weights alone", 1500, 1),
    Setting("4 rows a person", 400, 4),
    Setting("100 clusters", 100, 25),
    Setting("15 pairs of clusters", 30, 100, paired=True),
    Setting("trial of 30", 30, 100, whole_clusters=True),
    Setting("trial of 8", 8, 200, whole_clusters=True),
]


def _people(setting: Setting, random: np.random.Generator) -> pd.DataFrame:
    cluster = np.repeat(np.arange(setting.clusters), setting.size)
    sampled_share = OVERSAMPLING * HIDDEN_SHARE / (OVERSAMPLING * HIDDEN_SHARE + 1 - HIDDEN_SHARE)
    hidden, stratum = random.random(len(cluster)) < sampled_share, random.integers(len(RISKS), size=len(cluster))
    exposed = cluster % 2 if setting.whole_clusters else random.integers(2, size=len(cluster))
    of_all, of_exposed = random.uniform((0.4, 0.6), (1.6, 1.4), (setting.clusters, 2))[cluster].T
    risk = RISKS[stratum] * (1 + hidden) * of_all * np.where(exposed, RATIO * of_exposed, 1)
    columns = {"exposed": exposed, "ill": random.binomial(1, risk), "stratum": stratum, "cluster": cluster}
    columns |= {"pair": cluster // 2, "weight": np.where(hidden, 1, OVERSAMPLING)}
    return pd.DataFrame(columns | {"decoy": random.permutation(setting.clusters)[cluster] % 3})


def _study(setting: Setting, random: np.random.Generator) -> Outcomes:
    count = partial(
        tabulate,
        _people(setting, random),
        outcome="ill",
        by="stratum",
        weight="weight",
        cluster="cluster" if setting.size > 1 else None,
        survey_strata="pair" if setting.paired else None,
    )
    result = analyze(count("exposed"), measure="rr")
    verdict, standardised = result.verdict, result.shown_standardized("total")
    yield Rate("raised", "few clusters"), "few_clusters" in verdict.codes
    if "few_clusters" in verdict.codes:
        yield Rate("raised", "with that warning, the ratio's limits miss"), not verdict.estimate.covers(RATIO)
        return
    assert standardised
    yield from covering(
        [
            ("Reported ratio", verdict.estimate, RATIO),
            ("Difference", result.shown(result.mantel_haenszel, "risk_difference"), MEAN_RISK * (RATIO - 1)),
            ("Stratum ratio", result.shown(result.strata[1]), RATIO),
            ("Standardised risk", standardised.exposed, MEAN_RISK * RATIO),
            ("Population fraction", result.impact.attributable_fraction_population, (RATIO - 1) / (RATIO + 1)),
        ]
    )
    yield Rate("false", "differs"), verdict.differs
    by_decoy = analyze(count("decoy", exposure_levels=(0, 1, 2)), "case-control")
    assert isinstance(by_decoy, LevelsResult)
    if trend := by_decoy.tests.trend:
        yield Rate("false", "trend over three levels of clusters"), trend.p < 0.05


JOBS = [Job(setting.name, partial(_study, setting)) for setting in SETTINGS]
