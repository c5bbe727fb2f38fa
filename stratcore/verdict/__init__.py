"""The verdict: what to report, decided once from the figures and held as plain data."""

from functools import cached_property

from stratcore.figures import Figures
from stratcore.verdict.model import Verdict
from stratcore.verdict.rules import judge


class Judged(Figures):
    """Figures with their verdict: all that wording may read."""

    models: tuple["Judged", ...]
    attack_rates: tuple["Judged", ...]

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self)
