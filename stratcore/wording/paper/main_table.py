"""The main table: counts in each exposure level, then the crude and the adjusted estimates side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import statements, terms
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, exposure_name, group_names
from stratcore.wording.levels import tables as level_tables
from stratcore.wording.levels import terms as level_terms
from stratcore.wording.levels.tables import count_cells, count_heads, p_cell, reference_cell
from stratcore.wording.limits import limits
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import listing, plural
from stratcore.wording.paper.notes import (
    AnyResult,
    adjusted_for,
    contrasts_of,
    interval_cell,
    propensity_terms,
    size,
    verdict_cell,
)
from stratcore.wording.terms import capital, measure_name


@dataclass(frozen=True)
class Panel:
    """One set of people, who give the counts and the crude estimate, and named analyses of them."""

    people: AnyResult
    adjusted: tuple[tuple[str, AnyResult], ...]
    title: str = ""

    @classmethod
    def of(cls, result: AnyResult) -> "Panel":
        """The adjustment sets, or else the analysis itself."""
        models: Sequence[AnyResult] = result.models
        if models:
            return cls(models[0], tuple((f"Model {i}", model) for i, model in enumerate(models, start=1)))
        return cls(result, (("Adjusted", result),) if result.stratified else ())

    @property
    def has_crude(self) -> bool:
        """That of matched sets ignores the matching, and is not to be reported."""
        return not (self.adjusted and all(result.matched for _, result in self.adjusted))


def by_level(result: AnyResult) -> list[tuple[str, Judged | None]]:
    """Each exposure level's name and its contrast, which the reference lacks."""
    if isinstance(result, Judged):
        exposed, unexposed = group_names(result.tables.names)
        return [(unexposed, None), (exposed, result)]
    return list(zip(level_terms.exposure_levels(result), level_tables.by_level(result), strict=True))


def _counts(result: AnyResult) -> list[list[Cell]]:
    """In the order of `by_level`."""
    return count_cells(result)[:: -1 if isinstance(result, Judged) else 1]


def how_adjusted(result: AnyResult) -> str:
    if result.matched:
        return f"Mantel-Haenszel, within {plural(result.matched.sets, 'matched set')}."
    if not (result.stratified or result.tables.names.by):
        return "Not adjusted."
    return (
        f"Mantel-Haenszel, adjusted for {adjusted_for(result.tables) or plural(result.occupied, 'stratum', 'strata')}."
    )


def _test_rows(panel: Panel, gap: int) -> list[Row]:
    people = panel.people
    if not isinstance(people, JudgedLevels):
        return []
    columns = [people.crude_tests] if panel.has_crude else []
    columns += [result.tests for _, result in panel.adjusted if isinstance(result, JudgedLevels)]
    rows: list[Row] = []
    if people.verdict.test == "trend":
        label = Cell("p for trend", footnote=f"With the levels scored {level_terms.scores(people)}.")
        rows.append([label, *[""] * gap, *(p_cell(tests.trend) for tests in columns)])
    return [*rows, ["p for any difference", *[""] * gap, *(p_cell(tests.general_association) for tests in columns)]]


def _rows(panel: Panel, noted_in_cells: bool) -> list[Row]:
    people = panel.people
    reference = reference_cell(people)
    rows: list[Row] = []
    for position, ((label, own), counts) in enumerate(zip(by_level(people), _counts(people), strict=True)):
        cells = [interval_cell(own, own.shown(own.crude)) if own else reference] if panel.has_crude else []
        for _, result in panel.adjusted:
            contrast = by_level(result)[position][1]
            first = how_adjusted(result) if noted_in_cells else ""
            cells.append(verdict_cell(contrast, first) if contrast else reference)
        rows.append([Cell(label, indent=bool(panel.title)), *counts, *cells])
    return [*rows, *_test_rows(panel, len(count_heads(people)))]


def caption(result: AnyResult) -> str:
    names = result.tables.names.shown
    return f"Association of {names.exposure} with {names.outcome}"


def _key(result: AnyResult) -> list[str]:
    """The rows name the exposure's levels, so a case-control study needs no word on who is exposed."""
    return replace(Counting.of(result.tables, result.options.design), case_control=False).key(result.tables.names)


def panel_table(panel: Panel, notes: Sequence[str] = ()) -> Display:
    people, heads = panel.people, count_heads(panel.people)
    title = heading(people)
    estimates = [Cell("Crude")] if panel.has_crude else []
    estimates += [Cell(name, footnote=how_adjusted(result)) for name, result in panel.adjusted]
    spanners: Row = (*[""] * (1 + len(heads)), Cell(title, span=len(estimates)))
    if len(estimates) == 1:
        estimates, spanners = [replace(estimates[0], text=title)], ()
    note = " ".join([*notes, *_key(people)])
    columns: Row = (exposure_name(people.tables.names), *heads, *estimates)
    rows = _rows(panel, noted_in_cells=False)
    return Display("Main table", columns, rows, [note] if note else [], spanners=spanners, caption=caption(people))


def stacked_table(panels: Sequence[Panel], title: str) -> Display:
    """Analyses of different people, one under another. Each panel has one adjusted estimate at most."""
    heads = [count_heads(panel.people) for panel in panels]
    alike, width = all(each == heads[0] for each in heads), max(map(len, heads))
    rows: list[Row] = []
    for panel, own in zip(panels, heads, strict=True):
        names, result = panel.people.tables.names.shown, panel.people
        said = [] if alike else [f"Counts: {listing([head[0].lower() + head[1:] for head in own])}."]
        said += [] if title == heading(result) else [f"{heading(result)}."]
        name = f"{panel.title}: {names.exposure} and {names.outcome}" if names.exposed else panel.title
        rows.append([Cell(name, footnote=" ".join([*said, *_key(panel.people)]), span=width + 3, bold=True)])
        blanks = [""] * (width - len(own) + (0 if panel.has_crude else 1))
        rows += [[*row[: 1 + len(own)], *blanks, *row[1 + len(own) :]] for row in _rows(panel, noted_in_cells=True)]
    columns = ("Analysis", *(heads[0] if alike else ["Counts", ""][:width]), "Crude", "Adjusted")
    spanners: Row = (*[""] * (1 + width), Cell(title, span=2))
    return Display("Main table", columns, rows, spanners=spanners, caption="Estimates of each analysis").trimmed()


def _left_out(result: AnyResult) -> bool:
    """Whether the adjustment sets lack some rows that the analysis has."""
    own, theirs = result.tables.source, result.models[0].tables.source
    return bool(own and theirs and theirs.used < own.used)


def main_table(result: AnyResult) -> Display:
    """An outcome with levels has no estimates, so its main table is that of the shares."""
    if isinstance(result, JudgedLevels) and result.levels.outcome:
        return level_tables.shares_table(result)
    panel, notes = Panel.of(result), []
    if result.models:
        whom = ", with every variable of every model known" if _left_out(result) else ""
        notes.append(f"All estimates are for the same {size(panel.people)}{whom}.")
    return panel_table(panel, notes)


def _in_words(model: Judged, number: int) -> str:
    text = f"{statements.with_limits(model, model.verdict.estimate, model.measure)} in model {number}"
    if model.verdict.obstacle:
        return f"not fit to report in model {number}"
    return f"on average {text}, where it differed between strata" if model.verdict.differs else text


def models_sentence(result: AnyResult) -> str:
    """What the main table shows, where there are adjustment sets."""
    models: Sequence[AnyResult] = result.models
    if not models:
        return ""
    sets = "; ".join(f"model {i} for {adjusted_for(x.tables, in_full=False)}" for i, x in enumerate(models, start=1))
    start = capital(sets.replace(" for ", " adjusted for ", 1))
    first = models[0]
    whom = f"the {size(first)} with all these variables known" if _left_out(result) else f"the same {size(first)}"
    if not isinstance(first, Judged):
        text, last = f"{start}. Each level was compared with {level_terms.reference(first)} in {whom}.", models[-1]
        if isinstance(last, JudgedLevels) and not last.verdict.obstacle:
            text += f" In model {len(models)}, the {measure_name(last)} was {level_terms.estimates(last)}."
        return text
    found = [_in_words(model, i) for i, model in enumerate(models, start=1) if isinstance(model, Judged)]
    if Panel.of(result).has_crude:
        found.insert(0, f"{statements.with_limits(first, first.shown(first.crude), first.measure)} before adjustment")
    return f"{start}. In {whom}, the {measure_name(first)} was {listing(found, len(found))}."


def other_rows_sentence(result: AnyResult) -> str:
    """Why the analysis's own figures differ from those of the main table, where they are of other rows."""
    own, theirs = result.tables.source, result.models[0].tables.source
    if not (own and theirs) or own.used == theirs.used:
        return ""
    return (
        f"The analysis by {terms.stratifiers(result)} that follows does not need the same variables, so it has "
        f"{own.used:,} rows where the models have {theirs.used:,}."
    )


def models_methods(result: AnyResult) -> list[str]:
    models: Sequence[AnyResult] = result.models
    if not models:
        return []
    name = measure_name(result)
    sentences = [
        f"We estimated the Mantel-Haenszel {name} under {plural(len(models), 'adjustment set')}, each by stratifying "
        f"on its variables, in the {size(models[0])} with complete data for {'all sets' if len(models) > 1 else 'it'}."
    ]
    kinds = dict.fromkeys(
        limits(each, each.measure) for model in models for each in contrasts_of(model) if not each.verdict.obstacle
    )
    if kinds:
        sentences.append(f"These estimates have {', or '.join(kinds)}.")
    for number, model in enumerate(models, start=1):
        if model.tables.source and (fit := model.tables.source.propensity):
            sentences.append(
                f"In model {number}, the strata were {fit.quantiles} quantile groups of a propensity score from a "
                f"logistic regression of the exposure on {propensity_terms(model.tables)}."
            )
    return sentences
