"""Reading 2x2 grids that were found: who is exposed, who is a case, and whether the margins add up."""

from dataclasses import dataclass

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.layouts import headings
from stratcore.intake.layouts.grids import TOTAL, Grid, Grids, Line, Pair, cases_first
from stratcore.intake.layouts.printed import split_cell
from stratcore.intake.mapping import CellsHold, GridSides
from stratcore.questions import Question, Unanswered, answer
from stratcore.wording.numbers import listing


@dataclass(frozen=True)
class GridRows:
    """A label and four texts for each grid. `sides` are the labels read as exposed, unexposed, case and non-case."""

    rows: list[list[str]]
    hold: CellsHold
    sides: tuple[str, str, str, str]
    notes: list[str]
    warnings: list[str]


def _ordered(pair: Pair, first: bool | None) -> list[Pair]:
    return [pair, pair[::-1]] if first is None else [pair if first else pair[::-1]]


def _readings(found: Grids) -> list[tuple[bool, Pair, Pair]]:
    """The ways to read the grids that their labels allow: whether rows are the exposure, its sides, the outcome's."""
    ways = [(True, found.down, found.across), (False, found.across, found.down)]
    named = [w for w in ways if cases_first(w[2]) is not None]
    named = [w for w in named if headings.content_of(w[2][0]) in ("cases", "non-cases")] or named
    named = named or [w for w in ways if headings.exposed_first(*w[1]) is not None]
    named = named or [way for way in ways if way[0] == found.exposure_in_rows]
    readings = []
    for by_rows, groups, outcomes in named or ways:
        exposed, case = headings.exposed_first(*groups), cases_first(outcomes)
        exposed = headings.yes_first(*groups) if exposed is None else exposed
        exposed = groups[1] == TOTAL if TOTAL in groups else exposed
        case = headings.yes_first(*outcomes) if case is None else case
        readings += [(by_rows, x, y) for x in _ordered(groups, exposed) for y in _ordered(outcomes, case)]
    return readings


def _chosen(found: Grids, sides: GridSides, assume: bool) -> tuple[tuple[bool, Pair, Pair], bool]:
    """The reading to use, and whether it is the only one that fits."""
    readings = _readings(found)
    if sides.exposed or sides.case:
        ways = [(True, found.down, found.across), (False, found.across, found.down)]
        every = [(rows, x, y) for rows, xs, ys in ways for x in _ordered(xs, None) for y in _ordered(ys, None)]

        def fits(reading: tuple[bool, Pair, Pair]) -> bool:
            given = ((sides.exposed, reading[1][0]), (sides.case, reading[2][0]))
            return all(not text or vocabulary.key(text) == vocabulary.key(label) for text, label in given)

        readings = list(filter(fits, readings)) or list(filter(fits, every))
    rows, columns = (listing(pair, quote=True) for pair in (found.down, found.across))
    evidence = f"The grids have the rows {rows}, and the columns {columns}."
    if not readings:
        raise InputError(f"{evidence} Name one of each, as exposed and as the cases.", "--exposed LABEL --case LABEL")
    choices = list(dict.fromkeys((x[0], y[0]) for _, x, y in readings))
    if len(choices) > 1 and not assume:
        answers = tuple(answer(f"Exposed: “{x}”; cases: “{y}”", exposed=x, case=y) for x, y in choices[:4])
        raise Unanswered(Question("exposed_arm", "", evidence, "Who is exposed, and who is a case?", answers))
    return readings[0], len(readings) == 1 and not found.doubtful


def _check_margins(grid: Grid, found: Grids, hold: CellsHold) -> None:
    """A margin that does not add up is a slip of typing, here or in a cell."""
    sums = [((row, TOTAL), [(row, head) for head in found.across]) for row in found.down if TOTAL not in found.across]
    sums += [((TOTAL, head), [(row, head) for row in found.down]) for head in found.across if TOTAL not in found.down]
    for margin, places in sums if hold != "time" else ():
        stated, *parts = (split_cell(grid.cells.get(place, "")).count for place in (margin, *places))
        if all(map(str.isdecimal, (stated, *parts))) and int(stated) != sum(map(int, parts)):
            label = margin[0] if margin[1] == TOTAL else margin[1]
            raise InputError(
                f"In “{grid.label}”, the total for “{label}” is {stated}, but its counts are {listing(parts)}. "
                "Check them against their source."
            )


def _could_be_totals(row: Line) -> bool:
    counts = [split_cell(text).count for text in row[1:]]
    return all(map(str.isdecimal, counts)) and all(float(counts[i]) <= float(counts[i + 1]) for i in (0, 2))


def _less_the_exposed(grid: Grid, groups: Pair, cells: list[str]) -> list[str]:
    """For a grid that gives the exposed and everyone."""
    counts = [split_cell(text).count for text in cells]
    if groups[0] == TOTAL or not all(text.isdecimal() and len(text) < 15 for text in counts):
        raise InputError(f"“{grid.label}” has a total in place of one exposure group. Give that group's own counts.")
    return [*cells[:2], *(str(int(counts[i + 2]) - int(counts[i])) for i in (0, 1))]


def read_grids(found: Grids, sides: GridSides, assume: bool = False) -> GridRows:
    """With `assume`, what the labels leave open is taken in the textbook's order, with a warning."""
    (by_rows, groups, outcomes), sure = _chosen(found, sides, assume)
    content = headings.content_of(outcomes[1])
    hold: CellsHold = "totals" if content == "totals" else "time" if content == "time" else "non-cases"
    places = [(group, outcome) if by_rows else (outcome, group) for group in groups for outcome in outcomes]
    rows = []
    for grid in found.grids:
        if lacking := [row for row in found.down if row not in grid.labels(0)]:
            raise InputError(f"“{grid.label}” has no row “{lacking[0]}”. Add it, with 0 where there is nobody.")
        _check_margins(grid, found, hold)
        counts = [grid.cells.get(place, "") for place in places]
        rows.append([grid.label, *(_less_the_exposed(grid, groups, counts) if TOTAL in groups else counts)])
    axes = ("row", "column") if by_rows else ("column", "row")
    text = f"The {axes[0]} “{groups[0]}” is read as the exposed, and the {axes[1]} “{outcomes[0]}” as the cases."
    notes, warnings = ([text], []) if sure else ([], [f"{text} The labels do not say so: check it."])
    if content is None and headings.yes_first(*outcomes) is None and all(map(_could_be_totals, rows)):
        warnings.append(
            f"“{outcomes[1]}” is never below “{outcomes[0]}”, and is read as the non-cases. If it is each group's "
            "total, rename it “Total”."
        )
    if TOTAL in groups:
        notes.append(f"The unexposed are the total less “{groups[0]}”.")
        groups = groups[0], "Others"
    if found.unused:
        (notes if found.flat else warnings).append(
            f"The counts under {listing(found.unused, quote=True)} are not used."
        )
    return GridRows(rows, hold, (*groups, *outcomes), notes, warnings)
