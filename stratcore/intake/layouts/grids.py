"""Finding 2x2 grids as textbooks print them, one below another, with or without their margins."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from stratcore.intake import vocabulary
from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts import headings
from stratcore.intake.layouts.blocks import MOST_ROWS
from stratcore.intake.layouts.printed import split_cell
from stratcore.intake.notation import looks_numeric

Line = Sequence[str]
Pair = tuple[str, str]
_MOST_COLUMNS = 12


@dataclass
class Grid:
    """`cells` holds the text at each row and column. A margin is there under the label "Total"."""

    label: str
    titled: bool
    cells: dict[Pair, str] = field(default_factory=dict)

    def labels(self, axis: int) -> list[str]:
        return list(dict.fromkeys(place[axis] for place in self.cells))


@dataclass(frozen=True)
class Grids:
    """Grids whose rows and columns all have the same two labels.

    They are `flat` if they come from a row for each group, and `doubtful` if the column of groups is a guess.
    """

    grids: list[Grid]
    down: Pair
    across: Pair
    flat: bool = False
    doubtful: bool = False
    exposure_in_rows: bool | None = None  # where the words over the columns, or in the corner, say
    unused: tuple[str, ...] = ()  # headings of further counts


TOTAL = "Total"


def _is_count(text: str) -> bool:
    cell = split_cell(text)
    return not cell.total and looks_numeric(cell.count)


def _label(text: str) -> str:
    return TOTAL if vocabulary.says_total(text) or vocabulary.key(text) in ("all", "sum", "overall") else text


def _headed(line: Line, *below: Line) -> dict[int, str]:
    """The columns of counts that a line heads, if it is a line of headings."""
    over = {i: _label(text) for i, text in enumerate(line) if i and text and any(_is_count(x[i]) for x in below)}
    if below and not any(map(_is_count, below[0][1:])):
        return {}
    over = {i: text for i, text in over.items() if not headings.is_derived(text)}
    coded = sorted(set(over.values()) - {TOTAL}) == ["0", "1"] and not any(line[: min(over)])
    if not coded and any(map(_is_count, over.values())):
        return {}
    # A column of labels may hold numbers too, as one of 0 and 1 does.
    counted = {i: text for i, text in over.items() if headings.content_of(text)}
    return counted if len(counted) > 1 and "cases" in map(headings.content_of, counted.values()) else over


def _stratum(titles: list[str], outer: list[str], number: int) -> str:
    return ", ".join(filter(None, [*titles[-1:], *outer])) or f"Stratum {number}"


def _collect(lines: Sequence[Line]) -> list[Grid] | None:
    """A grid ends at a title, at headings, or where a label of its rows comes again."""
    grids: list[Grid] = []
    heads: dict[int, str] = {}
    titles: list[str] = []
    outer: list[str] = []
    by_outer: dict[tuple[str, ...], Grid] = {}
    fresh = True
    for at, line in enumerate(lines):
        filled = [text for text in line if text]
        counts = [i for i in heads if _is_count(line[i])]
        if len(found := _headed(line, *lines[at + 1 : at + 3])) > 1:
            corner = [text for text in line[: min(found)] if text]
            heads, fresh = found, True
            if not titles and len(corner) == 1 == min(found) and len(lines) > 5:
                titles = corner
        elif counts:
            *left, row = line[: min(heads)]
            if not row and left and _label(left[-1]) == TOTAL:
                left, row = outer, TOTAL
            if not row and (not grids or len(grids[-1].labels(0)) != 2):
                return None
            row = _label(row) or TOTAL
            left = [text or above for text, above in zip(left, outer or left, strict=False)]
            earlier = by_outer.get(tuple(left)) if any(left) and not fresh else None
            if earlier and row not in earlier.labels(0):
                grid = earlier
            elif fresh or left != outer or row in grids[-1].labels(0):
                grids.append(grid := Grid(_stratum(titles, left, len(grids) + 1), bool(titles)))
            else:
                grid = grids[-1]
            by_outer[tuple(left)] = grid
            grid.cells |= {(row, head): line[i] for i, head in heads.items()}
            titles, outer, fresh = [], left, False
        elif len(filled) == 1 and (not line[0] or not any(line[i] for i in heads) or not titles):
            # A title over the counts, such as "Disease", names the columns and not the stratum.
            titles, fresh = titles if titles and not line[0] else [*titles, *filled], True
        elif any(map(_is_count, filled)) or (heads and not any(map(headings.content_of, filled))):
            return None  # rather than lose a row
    if len(grids) > 1 and not grids[0].titled and all(grid.titled for grid in grids[1:]):
        # Captions below the grids. Without the last one, which a reader may have taken for a note, none is sure.
        captions = [*(grid.label for grid in grids[1:]), *titles[:1]]
        for number, grid in enumerate(grids, start=1):
            grid.label = captions[number - 1] if titles else f"Stratum {number}"
    return grids


def _two(labels: list[str]) -> Pair | None:
    """The two labels of an axis. The total is one of them only where there is no other, as in "Cases, Total"."""
    inner = [label for label in labels if label != TOTAL]
    if len(inner) == 3:
        inner = [label for label in inner if headings.content_of(label) != "totals"]
    chosen = inner if len(inner) > 1 else labels
    return (chosen[0], chosen[1]) if len(chosen) == 2 else None


def _groups_last(lines: list[list[str]], labels: int) -> tuple[list[list[str]], bool]:
    """The lines with the likeliest column of exposure groups as the last of `labels`, and whether it is in doubt."""

    def likelihood(position: int) -> int:
        held = list(dict.fromkeys(line[position] for line in lines[1:] if line[position]))
        held = [label for label in held if _label(label) != TOTAL]
        if len(held) != 2:
            return 0
        return 3 if headings.exposed_first(*held) is not None else 2 if headings.yes_first(*held) is not None else 1

    scores = [likelihood(position) for position in range(labels)]
    best = max(range(labels), key=lambda position: (scores[position], position))
    moved = [[*line[:best], *line[best + 1 : labels], line[best], *line[labels:]] for line in lines]
    return moved, labels > 1 and (scores[best] < 2 or scores.count(scores[best]) > 1)


def _exposure_in_rows(corner: str, over: str) -> bool | None:
    if headings.names_exposure(over) or (over and headings.content_of(corner) == "cases"):
        return False
    return headings.content_of(over) == "cases" or (bool(over) and headings.names_exposure(corner)) or None


def _compares_groups(down: Pair, across: Pair) -> bool:
    """Whether both columns count the same thing, as "Drug events" and "Placebo events" do. Rows are then strata."""
    one, other = (None if head.endswith(("+", "-", "−", "–")) else headings.content_of(head) for head in across)
    of_pairs = all(re.search(r"\b(?:case|control)", vocabulary.key(row)) for row in down) and cases_first(down) is None
    return bool(one) and one == other and (one == "cases" or cases_first(down) is None) and not of_pairs


def _unused(line: Line, below: Line, heads: dict[int, str]) -> tuple[str, ...]:
    further = (line[i] for i in range(min(heads), len(line)) if i not in heads and _is_count(below[i]))
    return tuple(text for text in further if text and not headings.is_derived(text) and _label(text) != TOTAL)


def find_grids(lines: Sequence[Line]) -> Grids | None:
    width = max(map(len, lines), default=0)
    tidied = [[*map(vocabulary.tidy, line), *[""] * (width - len(line))] for line in lines if "".join(line).strip()]
    if len(tidied) < 3:
        return None
    start = next((i for i in range(len(tidied)) if len(_headed(*tidied[i : i + 3])) > 1), 0)
    heads = _headed(*tidied[start : start + 3])
    if len(heads) < 2 or len(set(heads.values())) < len(heads):
        return None
    # One line of headings, the labels' among them, and then only counts: a row for each group, if anything.
    flat = tidied[start][min(heads) - 1] and all(_is_count(line[min(heads)]) for line in tidied[start + 1 :])
    unused = _unused(tidied[start], tidied[start + 1], heads)
    doubtful, over = False, " ".join(tidied[start - 1][min(heads) :]) if start else ""
    in_rows = _exposure_in_rows(tidied[start][min(heads) - 1], over.strip())
    if flat and any(_is_count(text) for line in tidied[:start] for text in line[1:]):
        return None
    if flat:
        tidied, doubtful = _groups_last(tidied[start:], min(heads))
    if not (grids := _collect(tidied)):
        return None
    if len(grids) > 1 and grids[-1].labels(0) == [TOTAL]:
        grids.pop()
    spellings: dict[str, str] = {}
    for grid in grids:
        grid.cells = {
            (spellings.setdefault(vocabulary.key(row), row), spellings.setdefault(vocabulary.key(head), head)): text
            for (row, head), text in grid.cells.items()
        }
    down, across = (_two(list(dict.fromkeys(x for grid in grids for x in grid.labels(axis)))) for axis in (0, 1))
    if not (down and across) or _compares_groups(down, across):
        return None
    if flat:
        whole = all(set(down) <= set(grid.labels(0)) for grid in grids)
        labels = {"" if grid.label.startswith("Stratum ") and min(heads) == 1 else grid.label for grid in grids}
        outcomes = [pair for pair in (down, across) if "cases" in map(headings.content_of, pair)]
        if not (whole and len(labels) == len(grids) and any(all(map(headings.content_of, x)) for x in outcomes)):
            return None
        if cases_first(down) is None and cases_first(across) is None and headings.yes_first(*across) is None:
            return None
    return Grids(grids, down, across, bool(flat), doubtful and cases_first(down) is None, in_rows, unused)


def _is_words(line: Line) -> bool:
    filled = list(filter(str.strip, line))
    return len(filled) > 1 and not any(map(_is_count, filled))


def grids_in(dataset: Dataset) -> Grids | None:
    """The grids of a file, whose first lines were taken for titles and column names."""
    names = dataset.columns
    if len(names) > _MOST_COLUMNS or len(rows := dataset.head(names, MOST_ROWS + 1)) > MOST_ROWS:
        return None
    header = ["" if name == f"Column {name.removeprefix('Column ')}" else name for name in names]
    closing = [[dataset.total_row.get(name, "") for name in names]] if dataset.total_row else []
    if dataset.names_again and any(map(_is_words, rows)):
        # Some grids have other headings, so those that repeat the first must have theirs back.
        for position in reversed(dataset.names_again):
            rows.insert(position, header)
    found = find_grids([*dataset.titles, header, *rows, *closing])
    return None if found and found.doubtful else found


def cases_first(pair: Pair) -> bool | None:
    """Whether the labels are those of an outcome, the cases first."""
    contents = [None if headings.answers_anything(label) else headings.content_of(label) for label in pair]
    if contents.count("cases") == 1 and None not in contents:
        return contents[0] == "cases"
    return contents[1] in ("totals", "time") or None
