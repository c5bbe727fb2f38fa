"""A grid that counts matched pairs, by the exposure of the case and that of the control."""

import re
from itertools import product

from stratcore.errors import InputError
from stratcore.intake.layouts import headings
from stratcore.intake.layouts.grid_sides import GridRows
from stratcore.intake.layouts.grids import Grids, Pair
from stratcore.tables import MAX_STRATA

_MEMBER = re.compile(r"\b(case|control)s?\b[:,]?", re.IGNORECASE)


def _member(labels: Pair) -> tuple[str, Pair] | None:
    """Whose exposure two labels give, "case" or "control", and the labels with the exposed first."""
    named = {found[1].lower() if (found := _MEMBER.search(label)) else "" for label in labels}
    bare = [_MEMBER.sub("", label).strip() for label in labels]
    if len(named) > 1 or not all(named) or (first := headings.yes_first(*bare)) is None:
        return None
    return named.pop(), labels if first else labels[::-1]


def read_pairs(found: Grids) -> GridRows | None:
    """A stratum for each pair, if that is what the grids count."""
    down, across = _member(found.down), _member(found.across)
    if not (down and across and down[0] != across[0]):
        if set(found.down) == set(found.across) and headings.exposed_first(*found.down) is not None:
            raise InputError(
                "Both the rows and the columns give the exposure, as in a table of matched pairs. If it is one, label "
                "them “Case exposed”, “Case unexposed”, “Control exposed” and “Control unexposed”."
            )
        return None
    rows: list[list[str]] = []
    for grid, (i, row), (j, column) in product(found.grids, enumerate(down[1]), enumerate(across[1])):
        pairs = grid.cells.get((row, column), "")
        if not (pairs.isdecimal() and len(rows) + float(pairs) <= MAX_STRATA):
            raise InputError(
                f"“{row}”, “{column}” needs a whole number of pairs, of at most {MAX_STRATA:,} in all. Check it."
            )
        case, control = (i, j) if down[0] == "case" else (j, i)  # 1 is unexposed
        counts = [str(count) for count in (1 - case, 1 - control, case, control)]
        rows += [[f"Pair {len(rows) + number + 1}", *counts] for number in range(int(pairs))]
    note = f"The grid is read as {len(rows):,} matched pairs, and each pair is a stratum."
    return GridRows(rows, "non-cases", ("Exposed", "Unexposed", "Cases", "Controls"), [note], [])
