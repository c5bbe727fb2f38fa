"""Where a set of counts came from: what became of every row, and how the strata were made."""

from dataclasses import dataclass, field
from typing import Literal

from stratcore.questions import Question

# "missing" and "other_value" lose people whom the user wanted; the rest are meant. "total" rows repeat people.
Reason = Literal["missing", "other_value", "restricted", "total"]


@dataclass(frozen=True)
class Exclusion:
    """Rows left out for one reason. A row with several reasons counts under the first."""

    reason: Reason
    column: str
    rows: int
    text: str
    people: int | None = None  # where rows carry a count


@dataclass(frozen=True)
class Balance:
    """A covariate's standardised difference between exposed and unexposed, before and within propensity strata."""

    term: str
    before: float | None
    after: float | None


@dataclass(frozen=True)
class PropensityFit:
    """The propensity model and its checks. The two histograms count people in equal bins over `span`."""

    terms: tuple[str, ...]
    log_likelihood: float
    quantiles: int
    trimmed: bool
    balance: tuple[Balance, ...]
    exposed_scores: tuple[int, ...]
    unexposed_scores: tuple[int, ...]
    span: tuple[float, float] = (0.0, 1.0)


@dataclass(frozen=True)
class Source:
    """The account of a file's rows. `notes` say how it was read and `warnings` what the user should check."""

    rows: int
    exclusions: tuple[Exclusion, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    levels: tuple[int, ...] = ()  # of each stratifier
    bands: tuple[str, ...] = ()  # how stratifiers were cut or merged
    propensity: PropensityFit | None = None
    # Only an open file can answer these, so they are not stored. The text of each is among the warnings.
    questions: tuple[Question, ...] = field(default=(), compare=False)

    @property
    def excluded(self) -> int:
        return sum(exclusion.rows for exclusion in self.exclusions)

    @property
    def used(self) -> int:
        return self.rows - self.excluded
