"""The forest plots that go with the tables of a paper."""

from collections.abc import Sequence
from dataclasses import replace

from stratapp.charts.figure import MOST_ROWS, Figure
from stratapp.charts.forest import counts_frame, sides
from stratapp.charts.forest_plot import forest
from stratapp.charts.forest_text import Frame, Line
from stratcore.verdict import Judged
from stratcore.wording.groups import Counting
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import p_phrase, p_value
from stratcore.wording.paper import attack_rates, main_table, subgroups
from stratcore.wording.paper.main_table import Panel, by_level
from stratcore.wording.paper.notes import AnyResult, adjusted_for, cautions, contrasts_of
from stratcore.wording.terms import capital


def _flagged(label: str, result: Judged) -> str:
    if result.verdict.obstacle in ("biased", "few_comparable"):
        return f"{label} (not fit to report)"
    return f"{label} (average)" if result.verdict.differs else label


def panel_lines(panel: Panel) -> list[Line]:
    """A line for each estimate of the main table. With several exposure levels, each column of it heads its own."""
    columns = [("Crude", panel.people, True)] if panel.has_crude else []
    columns += [(name, result, False) for name, result in panel.adjusted]
    lines, several = [], not isinstance(panel.people, Judged)
    for name, result, crude in columns:
        if several:
            lines.append(Line(f"{panel.title}: {name.lower()}" if panel.title else name, None))
        for level, each in ((level, each) for level, each in by_level(result) if each):
            label, indent = level if several else name, several or bool(panel.title)
            if crude:
                lines.append(Line(label, each.shown(each.crude), "crude", indent=indent))
            else:
                lines.append(Line(_flagged(label, each), each.verdict.estimate, "adjusted", indent=indent))
    return [Line(panel.title, None), *lines] if panel.title and not several else lines


def panel_forest(panel: Panel, title: str) -> Figure:
    first = contrasts_of(panel.people)[0]
    sets = [f"{name}: adjusted for {by}." for name, result in panel.adjusted if (by := adjusted_for(result.tables))]
    frame = Frame(sides=sides(first))
    if first is not panel.people:
        sets.insert(0, f"Each level is against {first.tables.names.shown.unexposed}.")
        frame = Frame()
    note = " ".join([*sets, "A diamond spans the interval of an adjusted estimate."])
    plot = forest(title, panel_lines(panel), first.measure, heading(first), note, frame)
    return replace(plot, caption=f"{main_table.caption(panel.people)}, under each adjustment")


def models_forest(result: AnyResult) -> Figure | None:
    return panel_forest(Panel.of(result), "Adjustment sets") if result.models else None


def subgroups_forest(result: Judged, one_of_many: bool = False) -> Figure | None:
    if not result.subgroups:
        return None
    counting, lines, notes = Counting.of(result.tables, result.options.design), [], []
    for each in result.subgroups:
        name = capital(subgroups.variable_name(each))
        p = each.test.p if each.test else None
        lines.append(Line(name, None, last=p_value(p), aside=f"Interaction {p_phrase(p)}" if each.test else "No test"))
        for label, level in subgroups.named_levels(each):
            counts, size = counting.texts(each.tables, level.strata), level.a + level.c
            lines.append(Line(label, level.estimate, weight=size, counts=counts, indent=True))
        if note := subgroups.test_note(each):
            notes.append(
                f"{name}: {note[0].lower()}{note[1:]}"
                if note.startswith(("No", "The", "Small", "Score"))
                else f"{name}: {note}"
            )
    overall = Line("Overall", result.verdict.estimate, "adjusted", summary=True, counts=counting.texts(result.tables))
    said = [
        *counting.key(result.tables.names),
        subgroups.how_estimated(result),
        *notes,
        *(f"Overall: {text[0].lower()}{text[1:]}" for text in cautions(result)),
        subgroups.many_tests(result),
        "A square's area shows the number of cases, and the diamond spans the overall interval.",
    ]
    frame = counts_frame(result, "Subgroup", "p for interaction")
    plot = forest("Subgroups", [*lines, overall], result.measure, heading(result), " ".join(said), frame)
    return replace(plot, caption=subgroups.caption(result, one_of_many))


def attack_rate_forest(exposures: Sequence[Judged]) -> Figure | None:
    if not exposures:
        return None
    first = exposures[0]
    counting = Counting.of(first.tables, first.options.design)
    lines = [
        Line(attack_rates.exposure_label(each), each.verdict.estimate, counts=counting.texts(each.tables))
        for each in attack_rates.ranked(exposures)[:MOST_ROWS]
    ]
    note = attack_rates.note(first)
    if len(exposures) > MOST_ROWS:
        note += f" Shown are the {MOST_ROWS} highest of {len(exposures)}."
    over, groups = attack_rates.count_heads(first, with_share=False)
    frame = Frame("Exposure", groups, over, sides=("Lower if exposed", "Higher if exposed"))
    plot = forest("Each exposure", lines, first.measure, heading(first), note, frame)
    return replace(plot, caption=f"Association of each exposure with {first.tables.names.shown.outcome}")
