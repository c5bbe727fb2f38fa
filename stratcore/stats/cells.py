"""The counts of all strata as arrays, with their margins."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from stratcore.stats.inference import Floats, Mask, quiet

if TYPE_CHECKING:
    from stratcore.stats.sampling import Sampling


@dataclass(frozen=True)
class Cells:
    """One row a stratum: a, b, c, d. With `rates`, b and d are person-time and not non-cases.

    Counts are floats, which hold 10^12 exactly and whose products cannot overflow. With `sampling` they are the
    weighted totals of a survey, to which no formula for independent people applies.
    """

    matrix: Floats
    rates: bool = False
    sampling: "Sampling | None" = None

    def __len__(self) -> int:
        return len(self.matrix)

    def where(self, keep: Mask) -> "Cells":
        sampling = self.sampling and self.sampling.taking(self.sampling.numbers[keep])
        return replace(self, matrix=self.matrix[keep], sampling=sampling)

    def collapsed(self) -> "Cells":
        """The crude table."""
        sampling = self.sampling and self.sampling.collapsed()
        return replace(self, matrix=self.matrix.sum(axis=0, keepdims=True), sampling=sampling)

    @property
    def sample(self) -> "Cells":
        """The people who were seen, whatever their weights."""
        return self if self.sampling is None else Cells(self.sampling.counts, self.rates)

    @property
    def a(self) -> Floats:
        return self.matrix[:, 0]

    @property
    def b(self) -> Floats:
        return self.matrix[:, 1]

    @property
    def c(self) -> Floats:
        return self.matrix[:, 2]

    @property
    def d(self) -> Floats:
        return self.matrix[:, 3]

    @cached_property
    def exposed(self) -> Floats:
        return self.b if self.rates else self.a + self.b

    @cached_property
    def unexposed(self) -> Floats:
        return self.d if self.rates else self.c + self.d

    @cached_property
    def cases(self) -> Floats:
        return self.a + self.c

    @cached_property
    def total(self) -> Floats:
        return self.exposed + self.unexposed

    @cached_property
    def both_groups(self) -> Mask:
        """Strata that hold both exposed and unexposed people."""
        return (self.exposed > 0) & (self.unexposed > 0)

    @cached_property
    def one_group(self) -> Mask:
        """Strata that hold people and break positivity."""
        return (self.total > 0) & ~self.both_groups

    @cached_property
    def informative(self) -> Mask:
        """Strata with no zero margin: those that say something about a ratio."""
        return self.both_groups & (self.cases > 0) & (self.b + self.d > 0)

    @cached_property
    def zero_cell(self) -> Mask:
        """Strata with a zero cell and no zero margin."""
        return self.informative & (self.matrix == 0).any(axis=1)

    @property
    def counted(self) -> Floats:
        """The columns that are counts of people."""
        return self.matrix[:, ::2] if self.rates else self.matrix

    @cached_property
    @quiet
    def deviation(self) -> Floats:
        """Exposed cases, observed minus expected under no association."""
        return np.where(self.both_groups, (self.a * self.d - self.b * self.c) / self.total, 0.0)

    @cached_property
    @quiet
    def smallest_expected(self) -> Floats:
        """The smallest count expected in each stratum under no association."""
        outcomes = self.cases if self.rates else np.minimum(self.cases, self.b + self.d)
        return np.where(self.both_groups, np.minimum(self.exposed, self.unexposed) * outcomes / self.total, 0.0)

    def corrected(self, which: Mask) -> "Cells":
        """Haldane's correction: 0.5 added to every count of the chosen strata."""
        half = np.array([0.5, 0, 0.5, 0] if self.rates else [0.5] * 4)
        return replace(self, matrix=self.matrix + np.outer(which, half))

    @quiet
    def frequencies(self) -> tuple[Floats, Floats]:
        """Risks, or rates, of the exposed and of the unexposed."""
        return self.a / self.exposed, self.c / self.unexposed

    @quiet
    def frequency_variances(self) -> tuple[Floats, Floats]:
        """Binomial, or Poisson, variances of `frequencies`."""
        if self.rates:
            return self.a / self.b**2, self.c / self.d**2
        return self.a * self.b / self.exposed**3, self.c * self.d / self.unexposed**3

    @quiet
    def excess(self, odds_ratio: float) -> Floats:
        """How far `a` lies above the table with the same margins and this odds ratio.

        This is the root of (a - x)(d - x) = OR (b + x)(c + x), written so that it holds at an odds ratio of 1
        and subtracts no two large numbers under the square root.
        """
        a, b, c, d = self.matrix.T
        cross = 2 * (a + d) * (b + c) + 4 * (a * d + b * c)
        root = np.sqrt((a - d) ** 2 + (odds_ratio * (b - c)) ** 2 + odds_ratio * cross)
        return 2 * (a * d - odds_ratio * b * c) / (a + d + odds_ratio * (b + c) + root)
