"""Who was studied: the count of rows from read to analysed, and the characteristics of each exposure group."""

import math
from itertools import groupby

from stratcore.paper_counts import Characteristic
from stratcore.source import Source
from stratcore.verdict import Judged
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import exposure_name, group_names, share_cell
from stratcore.wording.levels import terms as level_terms
from stratcore.wording.numbers import DASH, figure, listing, plural
from stratcore.wording.paper.notes import AnyResult, contrasts_of
from stratcore.wording.terms import capital

NOTABLE = 0.1  # the standardised difference above which groups are usually said to differ (Austin 2009)


def _analysed(result: AnyResult) -> Source | None:
    """The rows of the main table."""
    return (result.models[0] if result.models else result).tables.source


def flow_table(result: AnyResult) -> Display | None:
    if (source := _analysed(result)) is None:
        return None
    names, left = result.tables.names, source.rows
    rows: list[Row] = [["Read", "", Cell(f"{left:,}", {"rows": left})]]
    for each in source.exclusions:
        left -= each.rows
        label = Cell(capital(names.within(each.text, each.column)), indent=True)
        rows.append([label, Cell(f"{each.rows:,}", {"rows": each.rows}), Cell(f"{left:,}", {"rows": left})])
    rows.append([Cell("Analysed", bold=True), "", Cell(f"{left:,}", {"rows": left}, bold=True)])
    notes = ["A row that is left out for several reasons counts under the first."] if len(rows) > 3 else []
    others = result.stratified or any(each.subgroups for each in contrasts_of(result))
    if others and (own := result.tables.source) and own.used != source.used:
        notes.append(f"These are the rows of the adjustment sets. The other results start from {own.used:,} rows.")
    columns = ("Rows", "Left out", "Remaining") if source.exclusions else ("Rows", "", "Number")
    return Display("Rows from read to analysed", columns, rows, [" ".join(notes)] if notes else []).trimmed()


def flow_sentence(result: AnyResult) -> str:
    if (source := _analysed(result)) is None:
        return ""
    if not source.exclusions:
        return f"All {plural(source.rows, 'row')} of the data were analysed."
    where = " under every adjustment set" if result.models else ""
    return f"Of {plural(source.rows, 'row')} in the data, {source.used:,} were analysed{where}."


def _groups(result: AnyResult) -> tuple[list[str], int]:
    """Their names, and the position of the reference."""
    if isinstance(result, Judged):
        return list(group_names(result.tables.names)), 1
    return list(level_terms.exposure_levels(result)), result.levels.exposure.index(result.reference)


def standardised_difference(result: AnyResult, row: Characteristic) -> float | None:
    """From the reference group, over the root of the mean of the two variances; of several groups, the largest."""
    reference = _groups(result)[1]
    base, spread = row.means[reference], row.spreads[reference]
    found = []
    for group, (mean, own) in enumerate(zip(row.means, row.spreads, strict=True)):
        if group == reference or mean is None or own is None or base is None or spread is None:
            continue
        if pooled := math.sqrt((own**2 + spread**2) / 2):
            found.append((mean - base) / pooled)
        else:
            found.append(0.0 if math.isclose(mean, base) else math.copysign(math.inf, mean - base))
    return max(found, key=abs, default=None)


def _mean_cells(row: Characteristic) -> list[Cell]:
    """To the decimals that show the smallest spread to two digits, and at least one."""
    least = min(filter(None, row.spreads), default=1)
    decimals = min(max(1 - math.floor(math.log10(least)), 1), 8)

    def text(value: float | None) -> str:
        return DASH if value is None else f"{value:,.{decimals}f}"

    pairs = zip(row.means, row.spreads, strict=True)
    return [Cell(f"{text(mean)} ({text(spread)})", {"mean": mean, "SD": spread}) for mean, spread in pairs]


def _figures(result: AnyResult, row: Characteristic) -> list[Cell]:
    if row.kind == "missing":
        return [Cell(f"{people:,}", {"number": people}) for people in row.people]
    shares = zip(row.people, row.means, strict=True)
    cells = (
        _mean_cells(row) if row.kind == "mean" else [share_cell(n, x or 0, 0 if x is None else 1) for n, x in shares]
    )
    gap = standardised_difference(result, row)
    text = figure(gap) if gap is None or math.isinf(gap) else f"{round(gap, 2) + 0.0:.2f}"
    return [*cells, Cell(text, {"difference": gap})]


def _variable_rows(result: AnyResult, variable: str, own: list[Characteristic]) -> list[Row]:
    """A variable of yes and no takes one row."""
    names = result.tables.names
    title, levels = capital(names.variable(variable)), [row for row in own if row.kind == "level"]
    labels = names.levels(variable, (row.level for row in levels))
    rows: list[Row] = [[title]]
    if own and own[0].kind == "mean":
        rows = [[f"{title}, mean (SD)", *_figures(result, own[0])]]
    if sorted(labels) == ["No", "Yes"] and own[0].kind == "level":
        rows = [[title, *_figures(result, levels[labels.index("Yes")])]]
    elif labels == ["0", "1"] and own[0].kind == "level":  # 1 need not mean yes, as of a sex
        rows = [[f"{title} = 1", *_figures(result, levels[1])]]
    else:
        rows += [[Cell(x, indent=True), *_figures(result, row)] for x, row in zip(labels, levels, strict=True)]
    return rows + [[Cell("Missing", indent=True), *_figures(result, row)] for row in own if row.kind == "missing"]


def characteristics_table(result: AnyResult) -> Display | None:
    found = result.tables.paper and result.tables.paper.characteristics
    if not found:
        return None
    names, (groups, reference) = result.tables.names, _groups(result)
    rows = [
        row
        for variable, own in groupby(found.rows, key=lambda row: row.variable)
        for row in _variable_rows(result, variable, list(own))
    ]
    heads = [
        f"{name} (n\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{n:,})" for name, n in zip(groups, found.people, strict=True)
    ]
    which = f"{groups[0]} minus {groups[1]}" if isinstance(result, Judged) else f"The largest from {groups[reference]}"
    how = f"{which}, over the pooled standard deviation."
    note = "Figures are numbers of people (% of those with a value), unless they are means."
    if result.tables.survey:
        note += " Numbers are unweighted; percentages, means and differences are weighted."
    return Display(
        "Characteristics",
        ("Characteristic", *heads, Cell("Standardised difference", footnote=how)),
        rows,
        [note],
        spanners=("", Cell(exposure_name(names), span=len(groups))),
        caption=f"Characteristics of the {sum(found.people):,} people analysed, by {names.shown.exposure}",
    )


def characteristics_sentence(result: AnyResult) -> str:
    found = result.tables.paper and result.tables.paper.characteristics
    if not found:
        return ""
    names = result.tables.names
    apart = (row.variable for row in found.rows if abs(standardised_difference(result, row) or 0) > NOTABLE)
    groups = "arms" if result.options.design == "trial" else "exposure groups"
    if differing := list(map(names.variable, dict.fromkeys(apart))):
        return f"The {groups} differed by more than {NOTABLE} standard deviations in {listing(differing, 12)}."
    return f"The {groups} differed by no more than {NOTABLE} standard deviations in any characteristic described."
