"""The forest plots of a result: its strata, and the analyses that are set beside it."""

from collections.abc import Sequence
from dataclasses import replace

from stratapp.charts.figure import MOST_ROWS, Figure
from stratapp.charts.forest_plot import forest
from stratapp.charts.forest_text import Frame, Kind, Line
from stratcore import Result
from stratcore.causal.screening import Trial
from stratcore.names import Names
from stratcore.verdict import Judged
from stratcore.wording import strata_table, terms
from stratcore.wording.depth_tables import most_influential
from stratcore.wording.groups import Counting, is_yes_or_no
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import listing, percent
from stratcore.wording.strata_table import shown


def sides(result: Judged) -> tuple[str, str]:
    """What each side of no association means. Which is better depends on whether the outcome is wanted."""
    names = result.tables.names
    what = "odds" if result.measure == "odds_ratio" else terms.frequency_name(result)
    lower, higher = f"Lower {what}", f"Higher {what}"
    if what == "risk":  # which reads backwards where the outcome is a cure
        lower, higher = "Outcome less likely", "Outcome more likely"
    if is_yes_or_no(names):
        group = f"with {names.shown.exposure}" if names.exposure != Names.exposure else "if exposed"
        return f"{lower} {group}", f"{higher} {group}"
    if result.options.design == "trial":
        return f"{lower} with {names.shown.exposed}", f"{higher} with {names.shown.exposed}"
    return f"{higher}: {names.shown.unexposed}", f"{higher}: {names.shown.exposed}"


def counts_frame(result: Judged, label: str, last: str = "", remarks: Sequence[str] = ()) -> Frame:
    """The frame of a plot that has the counts of the two groups."""
    over, groups = Counting.of(result.tables, result.options.design).heads(result.tables.names, with_share=False)
    return Frame(label, groups, over, last, sides(result), tuple(filter(None, remarks)))


def _drawn_strata(result: Result) -> tuple[list[int], str]:
    """The positions of the strata that there is room for, and a note."""
    strata = result.strata
    note = "A square's area shows the stratum's weight, and the diamond spans the pooled interval."
    if result.matched:
        return [], f"The {result.matched.sets:,} matched sets are too small for estimates of their own."
    if len(strata) <= MOST_ROWS:
        return list(range(len(strata))), note
    estimated = [i for i, stratum in enumerate(strata) if stratum[result.measure].estimate is not None]
    heaviest = sorted(estimated, key=lambda i: -(strata[i].weight or 0))[:MOST_ROWS]
    note += f" Shown are the {len(heaviest)} strata with an estimate and most weight; the other"
    note += f" {len(strata) - len(heaviest):,} count in the crude and adjusted estimates as usual."
    return sorted(heaviest), note


def _limits_note(lines: Sequence[Line]) -> str:
    kinds = (terms.unusual_limits(line.interval) for line in lines)
    if not (kind := next(filter(None, kinds), "")):
        return ""
    named = [line.label for line in lines if terms.unusual_limits(line.interval) == kind]
    return f"{listing(named, quote=True)}: {kind}" if len(lines) > 1 else kind


def strata_forest(result: Result) -> Figure:
    tables, counting = result.tables, Counting.of(result.tables, result.options.design)
    heads, levels = strata_table.strata_names(result)
    crude = Line("Crude", shown(result, result.crude), "crude", counts=counting.texts(tables))
    lines, note = [replace(crude, label="All", interval=shown(result), summary=True)], ""
    if result.stratified:
        drawn, note = _drawn_strata(result)

        def line(i: int) -> Line:
            row, label = result.strata[i], " / ".join(levels[i])
            counts = counting.texts(tables, [i])
            return Line(label, shown(result, row), weight=row.weight, counts=counts, last=percent(row.weight))

        lines = [*map(line, drawn), crude, Line("Adjusted", shown(result), "adjusted", summary=True)]
    remarks = (strata_table.homogeneity_remark(result), strata_table.association_remark(result))
    named = result.stratified and not result.matched
    frame = counts_frame(result, " / ".join(heads) if named else "", "Weight", remarks)
    note = " ".join(filter(None, [*counting.key(tables.names), note, _limits_note(lines)]))
    plot = forest("Forest plot", lines, result.measure, heading(result), note, frame)
    return replace(plot, caption=strata_table.strata_caption(result))


def influence_forest(result: Result) -> Figure | None:
    lines = [Line(f"Without {label}", interval, "stratum") for label, interval in most_influential(result, 20)]
    everything = Line("All strata", shown(result), "adjusted", summary=True)
    note = "The adjusted estimate without each stratum in turn"
    note += ", for the 20 that move it most." if result.tables.cells.both_groups.sum() > len(lines) else "."
    return (
        forest("Leaving one stratum out", [*lines, everything], result.measure, heading(result), note)
        if lines
        else None
    )


def trials_forest(title: str, trials: Sequence[Trial], with_crude: bool = False) -> Figure | None:
    """One row for each trial; `with_crude` puts above it the crude estimate of the same people."""
    results = [(trial.name, trial.result) for trial in trials if trial.result]
    if not results:
        return None
    most, lines = MOST_ROWS // 2 if with_crude else MOST_ROWS, []
    for name, result in results[:most]:
        kind: Kind = "adjusted" if result.tables.names.by else "crude"
        if with_crude:
            lines.append(Line(f"{name}: crude", shown(result, result.crude), "crude"))
        interval = shown(result)
        lines.append(Line(f"{name}: adjusted" if with_crude else name, interval, kind))
    note = f"The first {most} of {len(results)}; the table has them all." if len(results) > most else ""
    return forest(title, lines, results[0][1].measure, heading(results[0][1]), note)
