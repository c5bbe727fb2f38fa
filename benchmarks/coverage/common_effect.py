"""Each setting is simulated once for each measure, with that measure the same in every stratum."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.coverage.jobs import Job, Outcomes, Rate, covering
from benchmarks.coverage.studies import SCALES, contrast, draw, with_effect
from stratcore import Result, Tables, analyze
from stratcore.analysis import available_measures
from stratcore.options import Design, MeasureChoice
from stratcore.stats.inference import Floats, Interval

TITLE = "One effect in all strata"
EFFECTS = {"or": 2.0, "rr": 1.6}


@dataclass(frozen=True)
class Setting:
    """Baseline risks, or rates, rise evenly over the strata from `risk` to `spread` times that."""

    name: str
    strata: int
    exposed: int
    unexposed: int
    risk: float
    spread: float = 2.5
    rates: bool = False
    design: Design = "cohort"


SETTINGS = [
    Setting("large", 4, 250, 250, 0.15),
    Setting("uneven", 3, 2000, 2000, 0.015, spread=30),
    Setting("medium", 8, 40, 60, 0.2),
    Setting("many", 100, 40, 60, 0.2),
    Setting("sparse", 5, 10, 10, 0.15),
    Setting("tiny", 3, 6, 6, 0.1),
    Setting("many sparse", 100, 3, 4, 0.15),
    Setting("rare", 10, 100, 400, 0.01),
    Setting("few exposed", 12, 15, 200, 0.2),
    Setting("rates", 5, 1000, 2000, 0.02, rates=True),
    Setting("sparse rates", 20, 50, 100, 0.02, rates=True),
    Setting("pairs", 200, 1, 1, 0.15, design="case-control"),
    Setting("1:3 sets", 40, 1, 3, 0.15, design="case-control"),
]


def _risks(setting: Setting, choice: MeasureChoice) -> tuple[Floats, Floats, float]:
    low, effect = setting.risk * np.linspace(1, setting.spread, setting.strata), EFFECTS.get(choice, setting.risk)
    return with_effect(low, choice, effect), low, effect


def _simulate(setting: Setting, choice: MeasureChoice, random: np.random.Generator) -> Result:
    tables = draw(random, (setting.exposed, setting.unexposed), _risks(setting, choice)[:2], setting.rates)
    if setting.design == "case-control":  # the two groups drawn are cases and controls, and the event is exposure
        tables = Tables.from_counts(tables.cells.matrix[:, [0, 2, 1, 3]].astype(int))
    return analyze(tables, setting.design, measure=choice, reference="Stratum 1")


def _intervals(setting: Setting, choice: MeasureChoice, result: Result) -> Iterator[tuple[str, Interval | None, float]]:
    """Each interval with the truth that it should cover."""
    (high, low, effect), scale = _risks(setting, choice), SCALES[choice]
    r1, r0, fraction = high.mean(), low.mean(), "Population fraction"
    yield f"Adjusted {scale}", result.verdict.estimate, effect
    if setting.design == "case-control":
        yield fraction, result.shown_impact.attributable_fraction_population, r1 * (1 - 1 / effect)
        return
    yield f"Stratum {scale}", result.shown(result.strata[0]), effect
    yield f"Crude {scale}", result.shown(result.crude), contrast(r1, r0, choice)
    standardized = result.shown_standardized("total")
    yield f"Standardised {scale}", getattr(standardized, result.measure), contrast(r1, r0, choice)
    if choice == "rr" and standardized:
        yield "Standardised risk or rate", standardized.exposed, r1
        share = setting.exposed * r1 / (setting.exposed * r1 + setting.unexposed * r0)
        yield fraction, result.shown_impact.attributable_fraction_population, share * (1 - 1 / effect)
        joint, both, separate = result.joint_effects[-1], setting.spread * effect, setting.spread + effect - 2
        yield "RERI", joint.reri, both - 1 - separate
        yield "Attributable proportion", joint.attributable_proportion, (both - 1 - separate) / both
        yield "Synergy index", joint.synergy_index, (both - 1) / separate


def _study(setting: Setting, choice: MeasureChoice, random: np.random.Generator) -> Outcomes:
    result = _simulate(setting, choice, random)
    yield from covering(_intervals(setting, choice, result))
    agreement = result.verdict.agreement
    yield Rate("false", f"{SCALES[choice]} differs"), bool(agreement and agreement.rejected)


JOBS = [
    Job(setting.name, partial(_study, setting, choice), choice)
    for setting in SETTINGS
    for choice in available_measures(setting.rates, setting.design)
]
