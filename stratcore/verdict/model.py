"""What a verdict holds."""

from dataclasses import dataclass
from typing import Literal

from stratcore.stats.homogeneity import Homogeneity

Report = Literal["nothing", "single", "strata", "pooled"]
Obstacle = Literal["no_estimate", "few_comparable", "biased"]
Kind = Literal["warning", "note"]


@dataclass(frozen=True)
class Flag:
    """A finding before it has words. `detail` is text that came with the input."""

    code: str
    kind: Kind = "note"
    detail: str = ""


@dataclass(frozen=True)
class Verdict:
    """`obstacle` says why there is nothing to report. `homogeneity` is on the headline's scale."""

    report: Report
    obstacle: Obstacle | None
    homogeneity: Homogeneity
    differs: bool
    through_positivity: bool
    flags: tuple[Flag, ...]

    @property
    def codes(self) -> set[str]:
        return {flag.code for flag in self.flags}
