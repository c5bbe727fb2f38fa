"""Counts as papers print them: 12/50, 12 (24%) and 12/50 (24%)."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.prose import listing

_FIGURE = r"\d(?:[\d.,'’ ]*\d)?"
_STATED = re.compile(r"\bn ?= ?(\d+)", re.IGNORECASE)
_PRINTED = re.compile(
    rf"(?P<count>{_FIGURE})(?: ?(?:/|⁄|of|out of) ?(?P<total>{_FIGURE}))?"
    r"(?: ?[(\[] ?(?P<percent><? ?\d+(?:[.,·]\d+)?) ?%? ?[)\]])?[*†‡§]*"
)


@dataclass(frozen=True)
class Printed:
    """The parts of a cell, as text; those that it lacks are empty."""

    count: str
    total: str = ""
    percent: str = ""

    def fits(self, total: float, slack: float = 0.5) -> bool:
        """Whether the percentage is the count's share of this total, to within `slack` of its last digit."""
        digits = re.split(r"[.,·]", self.percent)
        if not (self.count.isdecimal() and len(digits) < 3 and all(map(str.isdecimal, digits)) and total > 0):
            return False
        slack *= 10.0 ** -len("".join(digits[1:]))
        return abs(100 * int(self.count) / total - float(".".join(digits))) <= slack + 1e-9

    def implied_total(self) -> int | None:
        """The total, where the percentage fits one and no other."""
        share = re.sub(r"[,·]", ".", self.percent)
        if not (self.count.isdecimal() and len(self.count) < 13 and share[:1].isdecimal() and 0 < float(share) <= 100):
            return None
        nearest = math.floor(100 * int(self.count) / float(share))
        fitting = [total for total in range(max(nearest - 1, int(self.count)), nearest + 3) if self.fits(total)]
        return fitting[0] if len(fitting) == 1 else None


def split_cell(text: str) -> Printed:
    """Any other text is all `count`, for the usual checks of a count to see."""
    match = None if text.isdecimal() else _PRINTED.fullmatch(vocabulary.tidy(text))
    if not match or not (match["total"] or match["percent"]):
        return Printed(text)
    return Printed(match["count"], match["total"] or "", match["percent"] or "")


def holds_shares(heading: str, texts: Sequence[str]) -> bool:
    """Whether most of a column's cells are counts with a total or a percentage. A mean with its SD is neither."""

    def is_share(text: str) -> bool:
        cell = split_cell(text)
        if cell.count.isdecimal() and cell.total.isdecimal() and "/" not in heading:
            return int(cell.count[:15]) <= int(cell.total[:15])
        return bool(cell.total or (cell.percent and cell.count.isdecimal()))

    filled = [text for text in texts if text.strip()]
    return 2 * sum(map(is_share, filled)) > len(filled)


def _total_of(cell: Printed, heading: str, rows: int) -> str:
    stated = _STATED.search(heading)
    if cell.total or not cell.percent:
        return cell.total
    if stated and cell.fits(int(stated[1])):
        if rows > 1:
            raise InputError(
                f"The percentages under “{heading}” are shares of the whole group, so the rows do not give each "
                "stratum's size. Write each cell with its own total, like 12/50."
            )
        return stated[1]
    return str(cell.implied_total() or "")


def with_totals(rows: Sequence[Sequence[str]], titles: Sequence[str]) -> tuple[list[list[str]], list[str]]:
    """Rows of a label and two printed cells, as a label and four texts: each count and its total. Also warnings."""
    found, warnings = [[row[0]] for row in rows], []
    for position, title in enumerate(titles, start=1):
        cells = [split_cell(row[position]) for row in rows]
        totals = [_total_of(cell, title, len(rows)) for cell in cells]
        for row, cell, total, made in zip(rows, cells, totals, found, strict=True):
            where = f"“{vocabulary.tidy(row[position])[:40]}” under “{title}”" + (f", in “{row[0]}”," if row[0] else "")
            if not total:
                raise InputError(f"{where} does not settle the size of the group. Write it with its total, like 12/50.")
            if cell.total.isdecimal() and cell.percent[:1].isdecimal() and not cell.fits(int(total[:15]), slack=1):
                warnings.append(f"{where} has a percentage that does not fit its counts. Check it.")
            made += [cell.count, total]
        implied = [total for cell, total in zip(cells, totals, strict=True) if not cell.total]
        if implied and not _STATED.search(title):
            counted = sum(int(cell.count) for cell in cells if not cell.total)
            if len(implied) > 1 and set(implied) == {str(counted)}:
                raise InputError(
                    f"The percentages under “{title}” add up to 100, so they do not give each stratum's size. "
                    "Write each cell with its own total, like 12/50."
                )
            warnings.append(
                f"The totals of “{title}” ({listing(implied)}) are worked out from its percentages. Check them."
            )
    return found, warnings[:4]
