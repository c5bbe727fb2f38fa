"""The tables of an analysis by levels."""

from stratcore.figures.levels import TestKey
from stratcore.stats.inference import Floats, Test, is_ratio
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import strata_table, terms
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, estimate_cell
from stratcore.wording.levels import terms as levels
from stratcore.wording.main_tables import MOST_ROWS, cut_short, heading
from stratcore.wording.numbers import DASH, amount, p_value, percent, test_cells
from stratcore.wording.terms import capital, measure_name

_FITS: dict[TestKey, str] = {
    "trend": "Ordered levels",
    "departure_from_trend": "Ordered levels: whether they stray from the trend",
    "correlation": "Exposure and outcome both ordered",
    "row_mean_scores": "Outcome ordered",
    "general_association": "Any levels, ordered or not",
}


def _share_cell(count: float, part: float, whole: float) -> Cell:
    """The people seen, and their share; that is weighted where `part` is."""
    share = part / whole if whole else None
    text = amount(count) if share is None else f"{amount(count)} ({percent(share).removesuffix('%')})"
    return Cell(text, {"number": count, "share": share})


def p_cell(test: Test | None) -> Cell:
    return Cell(p_value(test.p), {"p": test.p}) if test else Cell(DASH)


def _share_head(result: JudgedLevels) -> str:
    return f"n ({Counting.of(result.tables, result.options.design).share})"


def _shares(result: JudgedLevels, sample: Floats, totals: Floats) -> list[list[Cell]]:
    """A row for each exposure level. Cases and controls were sampled apart, so their shares run down the columns."""
    wholes = totals.sum(axis=0 if result.options.design == "case-control" else 1, keepdims=True) + 0 * totals
    rows = zip(sample.tolist(), totals.tolist(), wholes.tolist(), strict=True)
    return [[_share_cell(*cell) for cell in zip(*row, strict=True)] for row in rows]


def count_heads(result: JudgedLevels) -> list[str]:
    if result.options.design == "case-control":
        return [f"Cases, {_share_head(result)}", f"Controls, {_share_head(result)}"]
    counting = Counting.of(result.tables, result.options.design)
    return [f"{capital(counting.fraction)} ({counting.share})"]


def count_cells(result: JudgedLevels, stratum: int | None = None) -> list[list[Cell]]:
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


def reference_cell(result: JudgedLevels) -> Cell:
    return Cell("1 (reference)" if is_ratio(result.measure) else "0 (reference)")


def _estimate(result: JudgedLevels, contrast: Judged | None, of: int | str) -> Cell:
    """`of` is the position of a stratum, "crude" or "adjusted"."""
    if contrast is None:
        return reference_cell(result)
    row = contrast.strata[of] if isinstance(of, int) else contrast.crude if of == "crude" else None
    interval = contrast.shown(row or contrast.mantel_haenszel)
    note = strata_table.footnote(contrast, interval, row)
    if row is None and contrast.verdict.obstacle == "few_comparable":
        note = "Not fit to report: most people at this level and the reference share no stratum."
    return estimate_cell(interval, result.measure, note)


def _key(result: JudgedLevels) -> list[str]:
    counting = Counting.of(result.tables, result.options.design)
    return counting.key(result.tables.names)


def caption(result: JudgedLevels) -> str:
    names = result.tables.names.shown
    return f"Association of {names.exposure}, by level, with {names.outcome}"


def levels_table(result: JudgedLevels) -> Display:
    """The table of a dose-response paper: counts, then the crude and the adjusted estimate of each level."""
    kinds = ["crude", "adjusted"] if result.stratified else ["adjusted"]
    if result.matched:
        kinds = ["adjusted"]
    heads = count_heads(result)
    rows: list[Row] = [
        [label, *counts, *(_estimate(result, contrast, kind) for kind in kinds)]
        for label, counts, contrast in zip(
            levels.exposure_levels(result), count_cells(result), by_level(result), strict=True
        )
    ]
    tested: list[tuple[str, TestKey, str]] = [("p for any difference", "general_association", "")]
    if result.verdict.test == "trend":
        tested.insert(0, ("p for trend", "trend", f"With the levels scored {levels.scores(result)}."))
    for label, key, note in tested:
        tests = ((result.crude_tests if kind == "crude" else result.tests)[key] for kind in kinds)
        cells = (p_cell(test) for test in tests)
        rows.append([Cell(label, footnote=note), *[""] * len(heads), *cells])
    first, how = levels.exposure_head(result), f"Mantel-Haenszel, adjusted for {terms.stratifiers(result)}."
    columns: Row = (first, *heads, Cell(heading(result), footnote=how if result.stratified else ""))
    spanners: Row = ()
    if len(kinds) > 1:
        columns = (first, *heads, "Crude", Cell("Adjusted", footnote=how))
        spanners = (*[""] * (1 + len(heads)), Cell(heading(result), span=2))
    return Display("Levels", columns, rows, _key(result), spanners=spanners, caption=caption(result))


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
    return Display(
        title,
        (first, *grades, "Total"),
        rows,
        [f"Shares are of {of}.", *_key(result), *notes],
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


def main_table(result: JudgedLevels) -> Display:
    return shares_table(result) if result.levels.outcome else levels_table(result)


def table_by_stratum(result: JudgedLevels, most_rows: int = MOST_ROWS) -> Display | None:
    return (shares_by_stratum_table if result.levels.outcome else strata_by_level_table)(result, most_rows)
