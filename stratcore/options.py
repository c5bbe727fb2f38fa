"""The choices that, with the counts, decide a result."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from stratcore.causal.diagram import Diagram
from stratcore.errors import InputError
from stratcore.names import Label

Design = Literal["cohort", "cross-sectional", "case-control", "trial"]
MeasureChoice = Literal["or", "rr", "rd"]


@dataclass(frozen=True)
class Options:
    """See `stratcore.analyze` for what each means."""

    design: Design = "cohort"
    measure: MeasureChoice | None = None
    level: float = 0.95
    exact: bool | None = False
    haldane: bool = True
    threshold: float = 0.10
    alpha: float = 0.05
    standard: tuple[float, ...] | None = None
    reference: str | None = None
    diagram: Diagram | None = None
    reference_level: str | None = None
    exposure_scores: tuple[float, ...] | None = None
    exposure_ordered: bool | None = None
    outcome_ordered: bool | None = None
    score_limits: bool = False
    smr: bool = False
    common_outcome: bool = False
    labels: tuple[Label, ...] = ()

    def __post_init__(self) -> None:
        if self.design not in get_args(Design):
            raise InputError(f"The design “{self.design}” is unknown. Choose {', '.join(get_args(Design))}.")
        if self.measure not in (None, *get_args(MeasureChoice)):
            raise InputError(f"The measure “{self.measure}” is unknown. Choose or, rr or rd.")
        if self.design == "case-control" and self.measure in ("rr", "rd"):
            raise InputError(
                "A case-control study gives no risks, so no risk ratio or difference. Choose the odds ratio.",
                "--measure or",
            )
        for name, value, low, high, usual in (
            ("confidence level", self.level, 0.5, 0.99999, 0.95),
            ("confounding threshold", self.threshold, 0, 1, 0.1),
            ("significance level", self.alpha, 0, 0.5, 0.05),
        ):
            if not isinstance(value, Real) or not low <= value <= high:
                raise InputError(f"The {name} {value} is not from {low} to {high}. Give a fraction, such as {usual}.")
        if self.standard is not None:
            valid = all(isinstance(size, Real) and 0 <= size < math.inf for size in self.standard)
            if not valid or not 0 < sum(self.standard) < math.inf:
                raise InputError("A standard population needs sizes of 0 or more, and at least one above 0.")
        for score in self.exposure_scores or ():
            if not isinstance(score, Real) or not abs(score) < 1e100:
                raise InputError(f"The score {score} is not a finite number. Give a number for each exposure level.")
