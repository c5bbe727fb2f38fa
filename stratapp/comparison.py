"""Several analyses side by side: their estimates, what differs between them, and why to be careful."""

from collections.abc import Callable
from dataclasses import dataclass

from db.document import Document
from stratapp.charts.figure import Figure
from stratapp.charts.forest_plot import forest
from stratapp.charts.forest_text import Line
from stratcore import Result
from stratcore.intake.vocabulary import key
from stratcore.stats.inference import Measure, is_ratio
from stratcore.wording import terms
from stratcore.wording.answer import is_stratified
from stratcore.wording.display import Display
from stratcore.wording.numbers import amount, confidence, estimate, listing, percent, plural


@dataclass(frozen=True)
class Compared:
    name: str
    document: Document
    result: Result


def _design(result: Result) -> str:
    return "cohort with person-time" if result.tables.rates else result.options.design


def _sides(name: str, one: str, other: str) -> str:
    return f"{name}: {one} vs {other}" if one else name


def _strata(result: Result) -> str:
    source = result.tables.source
    if source and source.propensity:
        fit = source.propensity
        model = f"{fit.quantiles} propensity groups{', trimmed' * fit.trimmed}, from {listing(fit.terms, 50)}"
        return " ".join([f"{model}.", *source.bands])
    if source and len(source.levels) > 1:
        return " ".join([f"{' × '.join(map(str, source.levels))} levels, crossed.", *source.bands])
    return listing(result.tables.labels, 8, quote=True)


def _exclusions(result: Result) -> str:
    source = result.tables.source
    return "; ".join(f"{each.rows:,} {each.text}" for each in source.exclusions) if source else ""


def _source(document: Document) -> str:
    return f"{document.file.name} (digest {document.file.digest[:8]})" if document.file else "typed counts"


_ASPECTS: dict[str, Callable[[Compared, Result], str]] = {
    "Source": lambda each, _: _source(each.document),
    "Design": lambda _, r: _design(r),
    "Exposure": lambda _, r: _sides(r.tables.names.exposure, r.tables.names.exposed, r.tables.names.unexposed),
    "Outcome": lambda _, r: _sides(r.tables.names.outcome, r.tables.names.case, r.tables.names.non_case),
    "Stratified by": lambda _, r: listing(r.tables.names.by, 50),
    "Strata": lambda _, r: _strata(r),
    "Rows left out": lambda _, r: _exclusions(r),
    "Crude a, b, c, d": lambda _, r: "; ".join(amount(getattr(r.crude, cell)) for cell in "abcd"),
    "Measure": lambda _, r: terms.measure_name(r),
    "Confidence level": lambda _, r: f"{r.options.level * 100:g}%",
    "Confounding threshold": lambda _, r: percent(r.options.threshold),
    "Significance level": lambda _, r: percent(r.options.alpha),
    "Zero cells": lambda _, r: "0.5 added" if r.options.haldane else "as given",
    "Exact estimate": lambda _, r: {True: "always", False: "never", None: "when sparse"}[r.options.exact],
    "Standard population": lambda _, r: listing([amount(size) for size in r.options.standard or ()], 12),
    "Reference stratum": lambda _, r: r.options.reference or "automatic",
    "Causal diagram": lambda each, _: "; ".join(filter(str.strip, each.document.diagram_text.splitlines())),
}


def _said_once(texts: list[str], names: list[str]) -> list[str]:
    return [
        f"as in “{names[texts.index(text)]}”" if len(text) > 60 and text in texts[:i] else text
        for i, text in enumerate(texts)
    ]


def shared_measures(analyses: list[Compared]) -> list[Measure]:
    """The measures that every analysis has, those that were chosen as a headline first."""
    headlines = [each.result.measure for each in analyses]
    shared = [m for m in analyses[0].result.measures if all(m in each.result.measures for each in analyses)]
    return sorted(shared, key=lambda measure: -headlines.count(measure))


@dataclass(frozen=True)
class Comparison:
    """`measure` is None where the analyses share none. Each then shows a ratio of its own."""

    analyses: list[Compared]
    measure: Measure | None

    def _measure_of(self, result: Result) -> Measure:
        return self.measure or (result.measure if is_ratio(result.measure) else result.measures[0])

    def _distinct(self, aspect: str) -> list[str]:
        return list(
            {key(text): text for each in self.analyses if (text := _ASPECTS[aspect](each, each.result))}.values()
        )

    def _heading(self) -> str:
        names = {terms.measure_name(each.result, self._measure_of(each.result)) for each in self.analyses}
        levels = {each.result.options.level for each in self.analyses}
        name = terms.capital(listing(sorted(names), last="or"))
        return f"{name} ({confidence(levels.pop()) if len(levels) == 1 else 'CI'})"

    def warnings(self) -> list[str]:
        found = []
        if self.measure is None:
            found.append("These analyses share no measure, so each row shows its own ratio. They are not comparable.")
        elif len(headlines := self._distinct("Measure")) > 1:
            found.append(
                f"These were saved with different measures ({listing(headlines)}), which are not comparable. "
                f"All are shown here as the {self.measure.replace('_', ' ')}."
            )
        for aspect, text in (
            ("Design", "The designs differ ({}), so the estimates may not mean the same."),
            ("Exposure", "The exposures, or their coding, differ ({}): these answer different questions."),
            ("Outcome", "The outcomes, or their coding, differ ({}): these answer different questions."),
            ("Confidence level", "The confidence levels differ ({}), so the widths of the intervals do not compare."),
        ):
            if len(values := self._distinct(aspect)) > 1:
                found.append(text.format(listing(values, quote=True)))
        return found

    def estimates_table(self) -> Display:
        def row(name: str, result: Result) -> list[str]:
            measure = self._measure_of(result)
            remarks = [terms.measure_name(result, measure)] * (self.measure is None)
            remarks += ["effect differs between strata"] * result.verdict.differs
            remarks += ["has warnings: open it"] * any(finding.kind == "warning" for finding in result.findings)
            return [
                name,
                f"{result.n:,}{' cases' * result.tables.rates}",
                f"{result.sparsity.occupied:,}",
                estimate(result.crude[measure], measure),
                estimate(result.mantel_haenszel[measure], measure) if is_stratified(result) else "not stratified",
                "; ".join(filter(None, [*remarks, result.mantel_haenszel[measure].note])),
            ]

        rows = [row(each.name, each.result) for each in self.analyses]
        columns = ("Analysis", "People", "Strata", "Crude", "Adjusted", "Notes")
        return Display("Estimates", columns, rows, [f"{self._heading()}. Adjusted is Mantel-Haenszel."]).trimmed()

    def differences_table(self) -> Display:
        cells = {
            aspect: [read(each, each.result) or "none" for each in self.analyses] for aspect, read in _ASPECTS.items()
        }
        names = [each.name for each in self.analyses]
        rows = [[aspect, *_said_once(texts, names)] for aspect, texts in cells.items() if len(set(texts)) > 1]
        counts = [each.result.tables.counts for each in self.analyses]
        if any(other != counts[0] for other in counts):
            rows.append(["Counts by stratum", *(self._changed_strata(each) for each in self.analyses)])
        note = "All else is the same." if rows else "Their data and options are the same."
        return Display("What differs", ("Aspect", *names), rows, [note], names)

    def _changed_strata(self, each: Compared) -> str:
        first, own = self.analyses[0].result.tables, each.result.tables
        if own is first or own.labels != first.labels:
            return plural(len(own), "stratum", "strata")
        pairs = zip(own.labels, own.counts, first.counts, strict=True)
        changed = [label for label, mine, theirs in pairs if mine != theirs]
        return f"differ from the first in {listing(changed, quote=True)}" if changed else "as in the first"

    def forest(self) -> Figure:
        lines = []
        for each in self.analyses:
            measure = self._measure_of(each.result)
            label = each.name if self.measure else f"{terms.measure_name(each.result, measure)}: {each.name}"
            kind = "adjusted" if is_stratified(each.result) else "crude"
            lines.append(Line(label, each.result.mantel_haenszel[measure], kind))  # type: ignore[arg-type]
        note = "A diamond is a Mantel-Haenszel estimate, a circle that of an analysis with one stratum."
        return forest("Comparison", lines, self.measure or "odds_ratio", self._heading(), note)
