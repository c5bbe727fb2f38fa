"""Drawing the counts of a study."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from stratcore import RateTables, Tables
from stratcore.options import MeasureChoice
from stratcore.stats.inference import Floats
from stratcore.tables import BaseTables

SCALES = {"or": "odds ratio", "rr": "ratio", "rd": "difference"}


def with_effect(baseline: Floats, choice: MeasureChoice, effect: float) -> Floats:
    """The risks or rates of the exposed."""
    if choice == "or":
        return expit(logit(baseline) + np.log(effect))
    return baseline * effect if choice == "rr" else baseline + effect


def contrast(exposed: float, unexposed: float, choice: MeasureChoice) -> float:
    if choice == "or":
        return exposed * (1 - unexposed) / (unexposed * (1 - exposed))
    return exposed / unexposed if choice == "rr" else exposed - unexposed


def draw(
    random: np.random.Generator, sizes: tuple[ArrayLike, ArrayLike], risks: tuple[Floats, Floats], rates: bool = False
) -> BaseTables:
    """From the sizes (or times) and the risks (or rates) of the exposed and the unexposed in each stratum."""
    columns = []
    for size, risk in zip(sizes, risks, strict=True):
        each = np.broadcast_to(size, risk.shape)
        cases = random.poisson(each * risk) if rates else random.binomial(each, risk)
        columns += [cases, each if rates else each - cases]
    return (RateTables if rates else Tables).from_counts(np.column_stack(columns))
