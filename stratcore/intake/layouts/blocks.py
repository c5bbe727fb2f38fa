"""Labels given once for a block of rows, as merged cells leave them.

A blank may also be a missing value, so labels are carried down only in a table of counts that shows the pattern.
"""

from collections.abc import Sequence
from itertools import pairwise

from stratcore.intake import vocabulary
from stratcore.intake.notation import looks_numeric

MOST_ROWS = 5000


def _carried(column: list[str], outer: list[tuple[str, ...]], inner: list[bool]) -> list[int] | None:
    """The row that each row takes its label from. `outer` holds the labels to the left; `inner`, any to the right."""
    sources = [0]
    for row in range(1, len(column)):
        continues = not column[row] and inner[row] and outer[row] == outer[row - 1]
        sources.append(sources[-1] if continues else row)
    starts = [(outer[row], label) for row, label in enumerate(column) if label]
    blocks = {source for row, source in enumerate(sources) if source != row}
    said_once = len(set(starts)) == len(starts) and all(column[source] for source in blocks)
    return sources if said_once and column[0] and (0 in blocks or len(blocks) > 1) else None


def _sources(columns: dict[int, list[str]], length: int) -> dict[int, list[int]]:
    """`columns` are in order from the outermost. Carrying labels down must tell every row apart."""
    found, outer = {}, [tuple[str, ...]()] * length
    for at, (position, column) in enumerate(columns.items(), start=1):
        within = list(columns.values())[at:]
        inner = [any(other[row] for other in within) for row in range(length)]
        if sources := _carried(column, outer, inner):
            found[position], column = sources, [column[source] for source in sources]
        if position in found or all(column) or any(a and a == b for a, b in pairwise(column)):
            outer = [(*labels, label) for labels, label in zip(outer, column, strict=True)]
    return found if len(set(outer)) == len(outer) else {}


def label_sources(rows: Sequence[Sequence[str]]) -> dict[int, list[int]]:
    """For each column of labels that is filled in only where a block starts: the row that each row's label is in."""
    if not 1 < len(rows) <= MOST_ROWS:
        return {}
    columns = {i: [vocabulary.tidy(text) for text in column] for i, column in enumerate(zip(*rows, strict=True))}
    # Figures that never repeat, such as percentages, would tell any rows apart.
    columns = {i: x for i, x in columns.items() if len(set(x)) < len(x) or not all(map(looks_numeric, x))}
    found = _sources(columns, len(rows))
    full = [column for column in columns.values() if all(column)]
    if found or len(set(zip(*full, strict=True))) == len(rows):
        return found
    # The outer labels need not be on the left, but they are the fewest.
    return _sources(dict(sorted(columns.items(), key=lambda item: sum(map(bool, item[1])))), len(rows))
