"""What a verdict holds. It is plain data: the rules are beside it, and the words are in `stratcore.wording`."""

from dataclasses import dataclass
from typing import Literal

from stratcore.figures.shown import Method, Shown
from stratcore.stats.homogeneity import Homogeneity
from stratcore.stats.inference import Measure, is_ratio

Report = Literal["nothing", "single", "strata", "pooled"]
Obstacle = Literal["no_estimate", "few_comparable", "biased"]
Kind = Literal["warning", "note"]
Grade = Literal["differs", "differs_slightly", "may_differ", "no_evidence", "too_small", "untested"]
DiagramStatus = Literal[
    "sufficient",
    "not_shown",  # the backdoor criterion fails, but the set is not known to bias
    "unmeasured",  # the stratifiers do all that any could, and an unmeasured confounder remains
    "biased",
    "unchecked",
]
Cause = Literal[
    "confounding",
    "imbalance",
    "positivity",  # only the crude figure includes the strata with one exposure group
    "no_confounder",  # the figure moves, but the diagram shows that this is not confounding
    "non_collapsibility",
    "uneven_strata",  # an odds ratio moves through neither confounding nor non-collapsibility
    "matching",
    "little",
    "unknown",
]


@dataclass(frozen=True)
class Flag:
    """A finding before it has words. `detail` is text that came with the input."""

    code: str
    kind: Kind = "note"
    detail: str = ""


@dataclass(frozen=True)
class Association:
    """The test of no association that goes with the interval. It `conflicts` if just one of them rules out none.

    `dissent` is the exact p-value of sparse data, where that falls on the other side of the line.
    """

    method: Literal["cmh", "pearson", "score", "exact"]
    p: float
    conflicts: bool
    dissent: float | None = None


@dataclass(frozen=True)
class Citation:
    """A stratum that shows how the strata differ. One that is too thin to bear an estimate is cited by its counts."""

    position: int
    bears_estimate: bool


@dataclass(frozen=True)
class Agreement:
    """Whether the strata agree on one scale. `cited` are all of them or, `as_range`, the lowest and the highest.

    `dissent` is the p-value of Zelen's exact test, where that falls on the other side of the line.
    """

    scale: Homogeneity
    grade: Grade
    cited: tuple[Citation, ...] = ()
    as_range: bool = False
    untested: tuple[int, ...] = ()
    dissent: float | None = None

    @property
    def rejected(self) -> bool:
        return self.grade in ("differs", "differs_slightly")


@dataclass(frozen=True)
class Change:
    """From the crude estimate to the adjusted one.

    `share` is (crude - adjusted) / adjusted. `reverses` says that they lie on opposite sides of no effect, and
    `judged_on` which measure decided the cause: for a difference whose interval holds 0, that is the ratio. An
    odds ratio moves `in_two_steps` where non-collapsibility adds to the change, or hides it. It `may_be_chance` where
    the data are sparse and the adjusted interval holds the crude estimate.
    """

    cause: Cause
    share: float | None
    reverses: bool
    judged_on: Measure
    passes_threshold: bool = False
    in_two_steps: bool = False
    may_be_chance: bool = False


@dataclass(frozen=True)
class DiagramCheck:
    """`confounders` are the stratifiers that the diagram allows to confound, and `effects` those after the exposure."""

    status: DiagramStatus
    reason: str
    confounders: tuple[str, ...] = ()
    effects: tuple[str, ...] = ()


@dataclass(frozen=True)
class Verdict:
    """What to report. `n` counts the people (for person-time, the cases) in strata that hold both exposure groups.

    `obstacle` says why there is nothing to report. `change` and the agreements need strata. `of_risk_ratio` is the
    agreement of the risk ratio where an odds ratio leads and the outcome is common. `standard_reverses` says that
    the estimate for the user's standard population lies on the other side of no effect.
    """

    report: Report
    measure: Measure
    estimate: Shown
    n: int
    obstacle: Obstacle | None
    fits_no_effect: bool
    association: Association | None
    change: Change | None
    multiplicative: Agreement | None
    additive: Agreement | None
    of_risk_ratio: Agreement | None
    diagram: DiagramCheck | None
    standard_reverses: bool
    flags: tuple[Flag, ...] = ()

    @property
    def method(self) -> Method:
        return self.estimate.method

    @property
    def agreement(self) -> Agreement | None:
        """On the headline's scale."""
        return self.multiplicative if is_ratio(self.measure) else self.additive

    @property
    def differs(self) -> bool:
        return self.report == "strata"

    @property
    def codes(self) -> set[str]:
        return {flag.code for flag in self.flags}
