"""The tables of an analysis by levels."""

from stratcore.figures.base import BaseFigures
from stratcore.figures.levels import TestKey
from stratcore.stats.inference import Floats, Test, is_ratio
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import strata_table, terms
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, estimate_cell, share_cell
from stratcore.wording.levels import terms as levels
from stratcore.wording.main_tables import MOST_ROWS, cut_short, heading
from stratcore.wording.numbers import DASH, amount, p_value, test_cells
from stratcore.wording.terms import capital, measure_name

_FITS: dict[TestKey, str] = {
    "trend": "Ordered levels",
    "departure_from_trend": "Ordered levels: whether they stray from the trend",
    "correlation": "Exposure and outcome both ordered",
    "row_mean_scores": "Outcome ordered",
    "general_association": "Any levels, ordered or not",
}


def p_cell(test: Test | None) -> Cell:
    return Cell(p_value(test.p), {"p": test.p}) if test else Cell(DASH)


def _share_head(result: BaseFigures) -> str:
    return f"n ({Counting.of(result.tables, result.options.design).share})"


def _shares(result: BaseFigures, sample: Floats, totals: Floats) -> list[list[Cell]]:
    """A row for each exposure level. Cases and controls were sampled apart, so their shares run down the columns."""
    wholes = totals.sum(axis=0 if result.options.design == "case-control" else 1, keepdims=True) + 0 * totals
    rows = zip(sample.tolist(), totals.tolist(), wholes.tolist(), strict=True)
    return [[share_cell(*cell) for cell in zip(*row, strict=True)] for row in rows]


def count_heads(result: BaseFigures) -> list[str]:
    if result.options.design == "case-control":
        return [f"Cases, {_share_head(result)}", f"Controls, {_share_head(result)}"]
    counting = Counting.of(result.tables, result.options.design)
    return [f"{capital(counting.fraction)} ({counting.share})"]


def count_cells(result: BaseFigures, stratum: int | None = None) -> list[list[Cell]]:
    """What goes under `count_heads` for each level, in one stratum or in all."""
    tables = result.tables
    sample, totals = (x.sum(axis=0) if stratum is None else x[stratum] for x in (tables.sample, tables.cube))
    if result.options.design == "case-control":
        return _shares(result, sample, totals)
    counting = Counting.of(tables, result.options.design)
    return [[counting.cell(*group)] for group in zip(sample, totals, strict=True)]


def by_level(result: JudgedLevels) -> list[Judged | None]:
    """Each level's contrast, and None for the reference."""
    found: list[Judged | None] = list(result.contrasts)
    found.insert(result.levels.exposure.index(result.reference), None)
    return found


def reference_cell(result: BaseFigures) -> Cell:
    return Cell("1 (reference)" if is_ratio(result.measure) else "0 (reference)")


def _estimate(result: JudgedLevels, contrast: Judged | None, stratum: int) -> Cell:
    if contrast is None:
        return reference_cell(result)
    interval = contrast.shown(row := contrast.strata[stratum])
    return estimate_cell(interval, result.measure, strata_table.footnote(contrast, interval, row))


def _key(result: JudgedLevels) -> list[str]:
    counting = Counting.of(result.tables, result.options.design)
    return counting.key(result.tables.names)


def caption(result: JudgedLevels) -> str:
    names = result.tables.names.shown
    return f"Association of {names.exposure}, by level, with {names.outcome}"


def _strata_shown(result: JudgedLevels, most_rows: int) -> range:
    return range(min(len(result.tables), most_rows // len(result.levels.exposure)))


def _stratum_heading(result: JudgedLevels, position: int) -> Row:
    return [Cell(result.tables.shown_labels[position], bold=True)]


def _strata_head(result: JudgedLevels) -> str:
    by = capital(terms.stratifiers(result)) if result.tables.names.by else "Stratum"
    return f"{by} and {levels.exposure(result)}"


def strata_by_level_table(result: JudgedLevels, most_rows: int = MOST_ROWS) -> Display | None:
    if not result.stratified or result.matched:
        return None
    rows: list[Row] = []
    for i in (shown := _strata_shown(result, most_rows)):
        rows.append(_stratum_heading(result, i))
        each_level = zip(levels.exposure_levels(result), count_cells(result, i), by_level(result), strict=True)
        rows += [[Cell(label, indent=True), *counts, _estimate(result, each, i)] for label, counts, each in each_level]
    return Display(
        "Levels within each stratum",
        (_strata_head(result), *count_heads(result), heading(result)),
        rows,
        [*_key(result), *cut_short(len(shown), len(result.tables))],
        caption=f"{caption(result)}, within strata of {terms.stratifiers(result)}",
    )


def contrasts_table(result: JudgedLevels) -> Display:
    """Every measure of each level, and whether its strata agree."""

    def row(contrast: Judged) -> Row:
        intervals = {m: contrast.shown(contrast.mantel_haenszel, m) for m in result.measures}
        cells = [estimate_cell(x, m, strata_table.footnote(contrast, x)) for m, x in intervals.items()]
        agreement = contrast.verdict.agreement
        same = p_cell(agreement.scale.test) if agreement else ""
        return [levels.level(result, contrast.tables.names.exposed), *cells, same]

    same = Cell(
        "p for homogeneity", footnote=f"Of the {measure_name(result)} across strata, for each level on its own."
    )
    columns: Row = (levels.exposure_head(result), *(heading(result, m) for m in result.measures), same)
    title = f"Each level against {levels.reference(result)}"
    note = f"Mantel-Haenszel, adjusted for {terms.stratifiers(result)}."
    return Display(title, columns, list(map(row, result.contrasts)), [note] if result.stratified else []).trimmed()


def _shares_display(result: JudgedLevels, title: str, first: str, rows: list[Row], notes: list[str]) -> Display:
    names, grades = result.tables.names.shown, levels.outcome_levels(result)
    of = "each outcome level" if result.options.design == "case-control" else "each row"
    within = f", within strata of {terms.stratifiers(result)}" if first != levels.exposure_head(result) else ""
    if result.tables.weighted:
        notes = ["Counts are unweighted, and shares are weighted.", *notes]
    return Display(
        title,
        (first, *grades, "Total"),
        rows,
        [" ".join([f"Shares are of {of}.", *notes])],
        spanners=("", Cell(f"{capital(names.outcome)}, {_share_head(result)}", span=len(grades))),
        caption=f"Distribution of {names.outcome} by level of {names.exposure}{within}",
    )


def _share_rows(result: JudgedLevels, sample: Floats, totals: Floats, indent: bool = False) -> list[Row]:
    rows = zip(
        levels.exposure_levels(result), _shares(result, sample, totals), sample.sum(axis=1).tolist(), strict=True
    )
    return [[Cell(label, indent=indent), *cells, Cell(amount(size), {"number": size})] for label, cells, size in rows]


def shares_table(result: JudgedLevels) -> Display:
    rows = _share_rows(result, result.tables.sample.sum(axis=0), result.tables.cube.sum(axis=0))
    notes = [f"They are not adjusted for {terms.stratifiers(result)}; the tests are."] if result.stratified else []
    return _shares_display(result, "Shares", levels.exposure_head(result), rows, notes)


def shares_by_stratum_table(result: JudgedLevels, most_rows: int = MOST_ROWS) -> Display | None:
    if not result.stratified:
        return None
    tables, shown = result.tables, _strata_shown(result, most_rows)
    rows = [
        row
        for i in shown
        for row in (_stratum_heading(result, i), *_share_rows(result, tables.sample[i], tables.cube[i], indent=True))
    ]
    notes = cut_short(len(shown), len(tables))
    return _shares_display(result, "Shares within each stratum", _strata_head(result), rows, notes)


def test_title(key: TestKey) -> str:
    return capital(levels.TEST_NAMES[key].removeprefix("test of ").removeprefix("test for ").removesuffix(" test"))


def tests_table(result: JudgedLevels) -> Display:
    several, survey = len(result.levels.exposure) > 2, result.tables.survey
    lacks_order = {
        "trend": not result.exposure_ordered,
        "correlation": not (result.exposure_ordered and result.outcome_ordered),
        "row_mean_scores": not result.outcome_ordered,
    }

    def row(key: TestKey) -> Row:
        test, leads = result.tests[key], key == result.verdict.test
        why = "These levels have no order." if lacks_order.get(key) else "The counts do not allow this test."
        statistic, df, _ = test_cells(test)
        figure = Cell(statistic, {"statistic": test.statistic}) if test else Cell(DASH, footnote=why)
        return [Cell(test_title(key), bold=leads), figure, df, p_cell(test), _FITS[key]]

    keys = [k for k in result.test_keys if k != "departure_from_trend" or (several and result.scores and not survey)]
    notes = [f"The {levels.TEST_NAMES[result.verdict.test]} is the one that fits these levels."]
    if result.scores and several:
        notes.append(f"The exposure's levels are scored {levels.scores(result)}.")
    if result.levels.outcome and result.outcome_ordered:
        notes.append("The outcome's levels are scored in even steps.")
    kind = "design-based " if survey else ""
    adjusted = f", adjusted for {terms.stratifiers(result)}" if result.stratified else ""
    return Display(
        "Tests across the levels",
        ("Test", terms.statistic_name(result), "df", "p", "Fits"),
        list(map(row, keys)),
        [" ".join(notes)],
        prose=("Fits",),
        caption=capital(f"{kind}Cochran-Mantel-Haenszel tests across the levels{adjusted}"),
    )


def table_by_stratum(result: JudgedLevels, most_rows: int = MOST_ROWS) -> Display | None:
    return (shares_by_stratum_table if result.levels.outcome else strata_by_level_table)(result, most_rows)
