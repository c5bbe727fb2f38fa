"""How often the verdict tells a story that is false by construction, or misses a large difference."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.coverage.jobs import Job, Outcomes, Rate
from benchmarks.coverage.studies import SCALES, draw, with_effect
from stratcore import analyze
from stratcore.analysis import available_measures
from stratcore.options import MeasureChoice

TITLE = "The verdict"


@dataclass(frozen=True)
class Trial:
    """Each person is randomised by the toss of a coin, so nothing is confounded and no paradox is real.

    The odds ratio is collapsible where it is 1, or where the `risks` of the control arm are all the same.
    """

    name: str
    people: int
    risks: tuple[float, ...]
    odds_ratio: float


@dataclass(frozen=True)
class Outlier:
    """Some large strata with no effect, and a small one with a large effect. Pairs are exposed, then unexposed."""

    name: str
    large_strata: int
    large: tuple[int, int]
    risk: float
    small: tuple[int, int]
    small_risks: tuple[float, float]
    rates: bool = False


TRIALS = [
    Trial("small trial", 30, (0.1, 0.5), 2.0),
    Trial("small, no effect", 30, (0.1, 0.5), 1.0),
    Trial("large, no effect", 300, (0.1, 0.3, 0.6), 1.0),
    Trial("like centres", 24, (0.3,) * 8, 2.0),
    Trial("few like strata", 20, (0.3,) * 3, 3.0),
]
OUTLIERS = [
    Outlier("rare outlier", 2, (10_000, 10_000), 0.01, (100, 900), (0.1, 0.002)),
    Outlier("tiny outlier", 4, (200, 200), 0.2, (4, 40), (0.95, 0.05)),
    Outlier("one in 21", 20, (100, 100), 0.2, (6, 40), (0.9, 0.05)),
    Outlier("outlying rate", 3, (10_000, 10_000), 0.01, (100, 900), (0.1, 0.002), rates=True),
]


def _trial(setting: Trial, random: np.random.Generator) -> Outcomes:
    low = np.array(setting.risks)
    treated = random.binomial(setting.people, 0.5, len(low))
    tables = draw(random, (treated, setting.people - treated), (with_effect(low, "or", setting.odds_ratio), low))
    verdict = analyze(tables, "trial", measure="or").verdict
    yield Rate("false", "report each stratum"), verdict.report == "strata"
    yield Rate("false", "confounding"), "confounding" in verdict.codes
    yield Rate("false", "paradox"), "simpsons_paradox" in verdict.codes
    if setting.odds_ratio == 1 or len(set(setting.risks)) == 1:
        # The gap is real in the sample. Where the interval holds 1, the finding says that it may be chance.
        named = "non_collapsibility" in verdict.codes
        yield Rate("raised", "non-collapsibility"), named
        yield Rate("false", "non-collapsibility, not put down to chance"), named and not verdict.fits_no_effect


def _outlier(setting: Outlier, choice: MeasureChoice, random: np.random.Generator) -> Outcomes:
    n1, n0 = (
        [large] * setting.large_strata + [small] for large, small in zip(setting.large, setting.small, strict=True)
    )
    high, low = (np.array([setting.risk] * setting.large_strata + [risk]) for risk in setting.small_risks)
    verdict = analyze(draw(random, (n1, n0), (high, low), setting.rates), measure=choice).verdict
    yield Rate("missed", f"{SCALES[choice]} differs"), verdict.report != "strata"


JOBS = [Job(setting.name, partial(_trial, setting)) for setting in TRIALS] + [
    Job(setting.name, partial(_outlier, setting, choice), choice)
    for setting in OUTLIERS
    for choice in available_measures(setting.rates, "cohort")
]
