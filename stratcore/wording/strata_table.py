"""The stratified table: counts and the estimate in each stratum, then the crude and the adjusted estimate."""

from stratcore.figures.estimates import Stratum
from stratcore.stats.inference import Interval
from stratcore.verdict import Judged
from stratcore.wording import terms
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, estimate_cell
from stratcore.wording.main_tables import MOST_ROWS, cut_short, heading, matched_table
from stratcore.wording.numbers import p_phrase, percent, test_cells
from stratcore.wording.terms import capital, measure_name

_MOST_NAMING_COLUMNS = 4


def association(result: Judged) -> str:
    names = result.tables.names.shown
    return f"association of {names.exposure} with {names.outcome}"


def strata_caption(result: Judged) -> str:
    return capital(association(result)) + (f", by {terms.stratifiers(result)}" if result.stratified else "")


def strata_names(result: Judged) -> tuple[list[str], list[tuple[str, ...]]]:
    """The head of each column that names the strata, and what each stratum has in them."""
    tables = result.tables
    if result.stratified and tables.shown_levels and len(tables.crossed) <= _MOST_NAMING_COLUMNS:
        return [capital(tables.names.variable(name)) for name in tables.crossed], tables.shown_levels
    return ["Stratum"], [(label,) for label in tables.shown_labels]


def homogeneity_remark(result: Judged) -> str:
    if (agreement := result.verdict.agreement) is None:
        return ""
    found = agreement.scale
    if found.test is None:
        return "Homogeneity could not be tested."
    among = f", {found.strata_tested:,} strata" if agreement.untested else ""
    statistic, df, _ = test_cells(found.test)
    text = f"Homogeneity ({found.method}{among}): {'F' if result.tables.survey else 'χ²'} = {statistic}, df = {df}, "
    spread = "" if found.i_squared is None else f"; I² = {found.i_squared:.0%}"
    return f"{text}{p_phrase(found.test.p)}{spread}."


def association_remark(result: Judged) -> str:
    if (test := result.verdict.association) is None:
        return ""
    return f"{'Exact test' if test.method == 'exact' else 'Test'} of no association: {p_phrase(test.p)}."


def shown(result: Judged, row: Stratum | None = None) -> Interval:
    return result.shown(row or result.mantel_haenszel)


def footnote(result: Judged, interval: Interval, row: Stratum | None = None) -> str:
    """Why an estimate is missing, or was not worked out as the others were."""
    if interval.lower is None:
        reason = interval.note or (row.note if row else "")
        return f"{'No limits' if interval.estimate is not None else 'Not estimable'}: {reason}."
    return terms.unusual_limits(interval)


def strata_table(result: Judged, most: int = MOST_ROWS) -> Display:
    if result.matched:
        return matched_table(result)
    tables, measure = result.tables, result.measure
    counting = Counting.of(tables, result.options.design)
    heads, levels = strata_names(result)

    def figures(row: Stratum, strata: list[int] | None) -> list[Cell]:
        interval = shown(result, row)
        return [*counting.cells(tables, strata), estimate_cell(interval, measure, footnote(result, interval, row))]

    rows: list[Row] = [
        [*levels[i], *figures(row, [i]), _weight(row) if result.stratified else ""]
        for i, row in enumerate(result.strata[:most])
    ]
    notes = counting.key(tables.names)
    if result.stratified:
        pooled = shown(result)
        label = Cell("Adjusted", span=len(heads), bold=True)
        notes.append(f"The adjusted {measure_name(result)} and the weights are Mantel-Haenszel.")
        if any(row.weight == 0 and row.a for row in result.strata[:most]):
            notes.append("A stratum with a zero cell can have no weight, and still raise the pooled ratio.")
        rows.append([Cell("Crude", span=len(heads)), *figures(result.crude, None)])
        rows.append([label, "", "", estimate_cell(pooled, measure, footnote(result, pooled), bold=True)])
    notes += [homogeneity_remark(result), association_remark(result), *cut_short(most, len(result.strata))]
    over, groups = counting.heads(tables.names)
    return Display(
        "Strata",
        (*heads, *groups, heading(result), "Weight"),
        rows,
        [note] if (note := " ".join(filter(None, notes))) else [],
        prose=heads,
        spanners=(*[""] * len(heads), Cell(over, span=2)),
        caption=strata_caption(result),
    ).trimmed()


def _weight(row: Stratum) -> Cell:
    return Cell(percent(row.weight), {"share": row.weight})
