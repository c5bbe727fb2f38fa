"""The axis of an effect: logarithmic with round ticks for ratios, and no wider than is useful."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import altair as alt

# The widest span, in powers of ten, at which each set of ticks is used.
_LOG_TICKS = ((1.1, (1, 1.5, 2, 3, 5)), (2.4, (1, 2, 5)), (math.inf, (1,)))


@dataclass(frozen=True)
class EffectAxis:
    ratio: bool
    low: float
    high: float

    @classmethod
    def around(cls, ratio: bool, needed: Iterable[float | None], wanted: Iterable[float | None] = ()) -> "EffectAxis":
        """An axis that holds no effect and all that is `needed`, and of the `wanted` what does not squeeze those."""

        def linear(values: Iterable[float | None]) -> list[float]:
            finite = [x for x in values if x is not None and math.isfinite(x)]
            return [math.log10(x) for x in finite if x > 0] if ratio else finite

        core, rest = [0.0, *linear(needed)], linear(wanted)
        slack = max(max(core) - min(core), 0.6 if ratio else 0.0) or math.inf
        low, high = max(min(core + rest), min(core) - slack), min(max(core + rest), max(core) + slack)
        margin = 0.05 * (high - low) if high - low > 1e-12 else 0.3
        low, high = low - margin, high + margin
        return cls(ratio, *((10**low, 10**high) if ratio else (low, high)))

    @property
    def null(self) -> float:
        return 1.0 if self.ratio else 0.0

    def clamp(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def ticks(self) -> list[float]:
        if not self.ratio or self.high < 3 * self.low:
            rough = (self.high - self.low) / 7
            unit = 10 ** math.floor(math.log10(rough))
            step = next(unit * m for m in (1, 2, 5, 10) if unit * m >= rough)
            return [i * step for i in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
        low, high = math.log10(self.low), math.log10(self.high)
        leading = next(leading for widest, leading in _LOG_TICKS if high - low <= widest)
        powers = [p for p in range(math.floor(low), math.ceil(high) + 1) if p % math.ceil((high - low) / 7) == 0]
        return [x for power in powers for m in leading if self.low <= (x := m * 10.0**power) <= self.high]

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        if self.ratio:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def x(self, field: str, title: str = "") -> alt.X:
        scale = alt.Scale(type="log" if self.ratio else "linear", domain=[self.low, self.high], nice=False)
        name = f"{title}, log scale" if title and self.ratio else title
        axis = alt.Axis(values=self.ticks(), format=",.6~g", title=name or None, labelFlush=False)
        return alt.X(field=field, type="quantitative", scale=scale, axis=axis)
