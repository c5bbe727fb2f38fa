"""The counts of the two groups, and their estimate, as the cells and heads that every table and plot shares."""

import math
from dataclasses import dataclass

from stratcore.names import PERSON_TIME, Names
from stratcore.stats.inference import Floats, Interval, Measure
from stratcore.tables import BaseTables
from stratcore.wording.display import Cell
from stratcore.wording.numbers import amount, estimate, figure, percent
from stratcore.wording.terms import capital


def is_yes_or_no(names: Names) -> bool:
    """Whether the exposure's name says by itself who is exposed."""
    return (names.shown.exposed, names.shown.unexposed) in (("Yes", "No"), ("", ""))


def group_names(names: Names) -> tuple[str, str]:
    shown = names.shown
    return (shown.exposed, shown.unexposed) if shown.exposed else ("Exposed", "Unexposed")


def exposure_name(names: Names) -> str:
    return "Exposure" if names.exposure == Names.exposure else capital(names.shown.exposure)


def estimate_cell(interval: Interval, measure: Measure, footnote: str = "", bold: bool = False) -> Cell:
    numbers = {"estimate": interval.estimate, "lower limit": interval.lower, "upper limit": interval.upper}
    return Cell(estimate(interval, measure), numbers, footnote, bold=bold)


def share_cell(count: float, part: float, whole: float) -> Cell:
    """The people seen, and their share; that is weighted where `part` is."""
    share = float(part / whole) if whole else None
    text = amount(count) if share is None else f"{amount(count)} ({percent(share).removesuffix('%')})"
    return Cell(text, {"number": float(count), "share": share})


@dataclass(frozen=True)
class Counting:
    """How a study's counts are printed. Rates are per `per` units of time.

    Counts are of people as sampled; with survey weights, the shares and rates beside them are weighted.
    """

    rates: bool
    case_control: bool
    weighted: bool
    per: int
    time: str

    @classmethod
    def of(cls, tables: BaseTables, design: str) -> "Counting":
        cases, others = tables.cube.sum(axis=(0, 1))[:2]
        power = math.ceil(-math.log10(cases / others)) if tables.rates and cases else 0
        return cls(
            tables.rates,
            design == "case-control",
            tables.weighted,
            10 ** max(power, 3),
            tables.names.variable(PERSON_TIME),
        )

    @property
    def fraction(self) -> str:
        """What the two figures of a cell are."""
        if self.rates:
            return f"cases/{self.time}"
        return "exposed/total" if self.case_control else "cases/total"

    @property
    def share(self) -> str:
        """What stands in brackets after them."""
        unit = f"rate per {self.per:,}" if self.rates else "%"
        return f"weighted {unit}" if self.weighted else unit

    def heads(self, names: Names, with_share: bool = True) -> tuple[str, tuple[str, str]]:
        """A head over the two columns of counts, and the head of each."""
        what = f"{self.fraction} ({self.share})" if with_share else self.fraction
        if self.case_control:
            return capital(what), ("Cases", "Controls")
        over = f"{exposure_name(names)}, {what}" if names.exposed else capital(what)
        return over, group_names(names)

    def cell(self, sample: Floats, totals: Floats, with_share: bool = True) -> Cell:
        """From a group's cases, and its non-cases or time, as counted and as weighted."""
        part, whole = float(sample[0]), float(sample[1] if self.rates else sample.sum())
        base = float(totals[1] if self.rates else totals.sum())
        share = float(totals[0]) / base if base else None
        text = f"{amount(part)}/{amount(whole)}"
        if with_share and share is not None:
            text += f" ({figure(share * self.per, 1) if self.rates else percent(share).removesuffix('%')})"
        names = (*self.fraction.split("/", 1), "rate" if self.rates else "share")
        return Cell(text, dict(zip(names, (part, whole, share), strict=True)))

    def cells(self, tables: BaseTables, strata: list[int] | None = None, with_share: bool = True) -> list[Cell]:
        """The two columns of counts for some strata together, or for all."""
        chosen = slice(None) if strata is None else strata
        sample, totals = tables.sample[chosen].sum(axis=0), tables.cube[chosen].sum(axis=0)
        if self.case_control:
            sample, totals = sample.T, totals.T
        return [self.cell(*group, with_share) for group in zip(sample, totals, strict=True)]

    def texts(self, tables: BaseTables, strata: list[int] | None = None) -> tuple[str, ...]:
        """The same without shares, for a plot."""
        return tuple(cell.text for cell in self.cells(tables, strata, with_share=False))

    def key(self, names: Names) -> list[str]:
        """A note on what the heads leave unsaid: who is exposed, and who is a case."""
        shown, said = names.shown, []
        if self.case_control and not is_yes_or_no(names) and shown.exposed.lower() != "exposed":
            said.append(f"Exposed means {shown.exposure}: {shown.exposed} (against {shown.unexposed}).")
        if shown.case.lower() not in ("", "yes", "case", "cases"):
            said.append(f"A case means {shown.outcome}: {shown.case}.")
        if self.weighted:
            said.append("Counts are unweighted; estimates and their limits allow for the survey design.")
        return said
