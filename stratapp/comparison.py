"""Several analyses side by side: their estimates, what differs between them, and why to be careful."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from db.document import Document
from stratapp.charts.figure import Figure
from stratapp.charts.forest_plot import forest
from stratapp.charts.paper import panel_forest, panel_lines
from stratcore.intake.vocabulary import key
from stratcore.result import AnyResult, LevelsResult
from stratcore.stats.inference import Measure, is_ratio
from stratcore.wording import terms
from stratcore.wording.display import Display
from stratcore.wording.numbers import amount, confidence, listing, percent, plural
from stratcore.wording.paper.main_table import Panel, panel_table, stacked_table
from stratcore.wording.paper.notes import contrasts_of, size

_MOST_SIDE_BY_SIDE = 5


@dataclass(frozen=True)
class Compared:
    name: str
    document: Document
    result: AnyResult


def _design(result: AnyResult) -> str:
    return f"{result.options.design} with person-time" if result.tables.rates else result.options.design


def _exposure(result: AnyResult) -> str:
    names = result.tables.names
    if isinstance(result, LevelsResult):
        return f"{names.exposure}: {listing(result.levels.exposure, 20)}, against {result.reference}"
    return _sides(names.exposure, names.exposed, names.unexposed)


def _survey(result: AnyResult) -> str:
    if (survey := result.tables.survey) is None:
        return ""
    parts = {"weights": survey.design.weight, "clusters": survey.design.cluster, "strata": survey.design.strata}
    return "; ".join(f"{part} in {column}" for part, column in parts.items() if column)


def _sides(name: str, one: str, other: str) -> str:
    return f"{name}: {one} vs {other}" if one else name


def _strata(result: AnyResult) -> str:
    source = result.tables.source
    if source and source.propensity:
        fit = source.propensity
        model = f"{fit.quantiles} propensity groups{', trimmed' if fit.trimmed else ''}, from {listing(fit.terms, 50)}"
        return " ".join([f"{model}.", *source.bands])
    if source and len(source.levels) > 1:
        return " ".join([f"{' × '.join(map(str, source.levels))} levels, crossed.", *source.bands])
    return listing(result.tables.labels, 8, quote=True)


def _exclusions(result: AnyResult) -> str:
    source = result.tables.source
    return "; ".join(f"{each.rows:,} {each.text}" for each in source.exclusions) if source else ""


def _source(document: Document) -> str:
    return f"{document.file.name} (digest {document.file.digest[:8]})" if document.file else "typed counts"


_ASPECTS: dict[str, Callable[[Compared, AnyResult], str]] = {
    "Source": lambda each, _: _source(each.document),
    "Design": lambda _, r: _design(r),
    "Exposure": lambda _, r: _exposure(r),
    "Outcome": lambda _, r: _sides(r.tables.names.outcome, r.tables.names.case, r.tables.names.non_case),
    "Stratified by": lambda _, r: listing(r.tables.names.by, 50),
    "Strata": lambda _, r: _strata(r),
    "Rows left out": lambda _, r: _exclusions(r),
    "Survey design": lambda _, r: _survey(r),
    "Scores": lambda _, r: listing([f"{score:g}" for score in r.options.exposure_scores or ()], 20),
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

    def _measure_of(self, result: AnyResult) -> Measure:
        return self.measure or (result.measure if is_ratio(result.measure) else result.measures[0])

    def _on_shared_scale(self, result: AnyResult) -> AnyResult:
        if (measure := self._measure_of(result)) == result.measure:
            return result
        if isinstance(result, LevelsResult):
            contrasts = tuple(replace(each, measure=measure) for each in result.contrasts)
            return replace(result, measure=measure, contrasts=contrasts)
        return replace(result, measure=measure)

    @cached_property
    def _estimated(self) -> list[tuple[str, AnyResult]]:
        """An outcome with levels has tests, but no estimate."""
        return [(each.name, self._on_shared_scale(each.result)) for each in self.analyses if contrasts_of(each.result)]

    @cached_property
    def _shared_panel(self) -> Panel | None:
        """Analyses of the same people stand side by side, as the adjustment sets of one analysis do."""

        def people(result: AnyResult) -> tuple[object, ...]:
            counts = [cube.sum(axis=0).round(6).tolist() for cube in (result.tables.sample, result.tables.cube)]
            names = result.tables.names
            return counts, _exposure(result), names.outcome, _design(result), _survey(result), result.options.level

        results = [result for _, result in self._estimated]
        if not 0 < len(results) <= _MOST_SIDE_BY_SIDE or any(people(each) != people(results[0]) for each in results):
            return None
        if len({each.options.exposure_scores for each in results}) > 1:
            return None
        return Panel(results[0], tuple(self._estimated))

    @property
    def _panels(self) -> list[Panel]:
        return [Panel(x, (("Adjusted", x),) if x.stratified else (), name) for name, x in self._estimated]

    def _distinct(self, aspect: str) -> list[str]:
        return list(
            {key(text): text for each in self.analyses if (text := _ASPECTS[aspect](each, each.result))}.values()
        )

    def _heading(self) -> str:
        names = {terms.measure_name(each.result, self._measure_of(each.result)) for each in self.analyses}
        levels = {each.result.options.level for each in self.analyses}
        name = terms.capital(listing(sorted(names), last="or"))
        name += terms.unit(self.measure) if self.measure else ""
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
        if graded := [each.name for each in self.analyses if not contrasts_of(each.result)]:
            found.append(f"The outcome of {listing(graded, quote=True)} has levels, and so no estimate to compare.")
        for aspect, text in (
            ("Design", "The designs differ ({}), so the estimates may not mean the same."),
            ("Exposure", "The exposures, or their coding, differ ({}): these answer different questions."),
            ("Outcome", "The outcomes, or their coding, differ ({}): these answer different questions."),
            ("Confidence level", "The confidence levels differ ({}), so the widths of the intervals do not compare."),
        ):
            if len(values := self._distinct(aspect)) > 1:
                found.append(text.format(listing(values, quote=True)))
        return found

    def estimates_table(self) -> Display | None:
        warned = [x.name for x in self.analyses if any(each.kind == "warning" for each in x.result.findings)]
        notes = (
            [f"Cautions apply to {listing(warned, quote=True)}, and stand beside each full result."] if warned else []
        )
        if panel := self._shared_panel:
            return panel_table(panel, [f"All estimates are for the same {size(panel.people)}.", *notes])
        return replace(stacked_table(self._panels, self._heading()), notes=notes) if self._estimated else None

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
        return Display("What differs", ("Aspect", *names), rows, [note], names, caption="How the analyses differ")

    def _changed_strata(self, each: Compared) -> str:
        first, own = self.analyses[0].result.tables, each.result.tables
        if own is first or own.labels != first.labels:
            return plural(len(own), "stratum", "strata")
        pairs = zip(own.labels, own.counts, first.counts, strict=True)
        changed = [label for label, mine, theirs in pairs if mine != theirs]
        return f"differ from the first in {listing(changed, quote=True)}" if changed else "as in the first"

    def forest(self) -> Figure | None:
        if self._shared_panel:
            return panel_forest(self._shared_panel, "Comparison")
        lines = []
        for panel in self._panels:
            name = panel.title if self.measure else f"{panel.title}: {terms.measure_name(panel.people)}"
            lines += panel_lines(replace(panel, title=name))
        note = "A diamond spans the interval of a Mantel-Haenszel estimate."
        return forest("Comparison", lines, self.measure or "odds_ratio", self._heading(), note) if lines else None
