"""The forest plots that go with the tables of a paper."""

from collections.abc import Sequence
from dataclasses import replace

from stratapp.charts.figure import MOST_ROWS, Figure
from stratapp.charts.forest import sides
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
    counting = Counting.of(first.tables, first.options.design)
    over, groups = counting.heads(first.tables.names)
    counts = [f"{group} {cell}" for group, cell in zip(groups, counting.cells(first.tables), strict=True)]
    frame = Frame(sides=sides(first), remarks=(f"{over}: {'; '.join(counts)}.", *sets))
    if first is not panel.people:
        frame = Frame(remarks=(f"Each level is against {first.tables.names.shown.unexposed}.", *sets))
    note = "A diamond spans the interval of an adjusted estimate."
    plot = forest(title, panel_lines(panel), first.measure, heading(first), note, frame)
    return replace(plot, caption=f"{main_table.caption(panel.people)}, under each adjustment")


def models_forest(result: AnyResult) -> Figure | None:
    return panel_forest(Panel.of(result), "Adjustment sets") if result.models else None


def _after_a_colon(name: str, text: str) -> str:
    surname = text.startswith(("Breslow", "Bonferroni", "Wald"))
    return f"{name}: {text if surname else text[0].lower() + text[1:]}"


def subgroups_forest(result: AnyResult) -> Figure | None:
    if not (parts := subgroups.parts(result)):
        return None
    counting, lines, said = Counting.of(result.tables, result.options.design), [], subgroups.notes(result)
    for part in parts:
        each, name = part.subgroups, capital(part.name)
        p = each.test.p if each.test else None
        lines.append(Line(name, None, last=p_value(p), aside=f"Interaction {p_phrase(p)}" if each.test else "No test"))
        for label, level in subgroups.named_levels(each):
            counts, size = counting.texts(each.tables, level.strata), level.a + level.c
            lines.append(Line(label, level.estimate, weight=size, counts=counts, indent=True))
        if note := subgroups.test_note(each):
            said.append(_after_a_colon(name, note))
    for contrast in contrasts_of(result):
        name, counts = f"Overall{subgroups.which_contrast(result, contrast)}", counting.texts(contrast.tables)
        lines.append(Line(name, contrast.verdict.estimate, "adjusted", summary=True, counts=counts))
        said += [_after_a_colon(name, text) for text in cautions(contrast)]
    said.append("A square's area shows the number of cases, and a diamond spans an overall interval.")
    over, groups = subgroups.count_heads(result, with_share=False)
    frame = Frame("Subgroup", groups, over, "p for interaction", sides(result) if isinstance(result, Judged) else None)
    plot = forest("Subgroups", lines, result.measure, heading(result), " ".join(said), frame)
    return replace(plot, caption=subgroups.caption(result))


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
