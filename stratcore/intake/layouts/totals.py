"""Rows of totals in a table of counts, which would count people twice if they were taken as strata.

A row is left out only if its label and its counts both say so. Where only one of them does, the user is told.
"""

import re
from collections.abc import Sequence

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.stats.inference import Floats, Mask

_MOST_NAMED = 1000
# Among many or small strata, some neighbours add up to another by chance.
_MOST_SEARCHED = 60
_FEWEST_PEOPLE = 30
_NO_STRATIFIER = re.compile(
    r"(?:(?:primary |adverse |side )?(?:outcome|end ?point|event|effect)|symptom|complication"
    r"|food(?: item)?|menu item|dish|exposure|risk factor)s?"
)
_TWICE = "its people are counted twice"


def _is_sum(row: Floats, sums: Floats, parts: Floats | int, rates: bool) -> Mask:
    """Which of `sums`, each of so many `parts`, equal the row. Person-time is printed rounded, so it may be off."""
    slack = np.minimum(0.01 * row, 1e-3 * row + np.reshape(parts, (-1, 1)) / 2 + 0.5) * np.resize([0, rates], len(row))
    return (abs(sums - row) <= slack).all(axis=-1) & row.any()


def _sums_a_run(row: Floats, neighbours: Floats, rates: bool) -> bool:
    """Whether the row is the sum of the nearest two or more of its neighbours."""
    parts = neighbours.any(axis=1).cumsum()
    return bool((_is_sum(row, neighbours.cumsum(axis=0), parts, rates) & (parts > 1)).any())


def sum_of_others(matrix: Floats, rates: bool) -> int | None:
    """The row that is the sum of all the others, if there are two or more of those."""
    largest = int(matrix.sum(axis=1).argmax())
    row, parts = matrix[largest], int(matrix.any(axis=1).sum()) - 1
    return largest if parts > 1 and _is_sum(row, matrix.sum(axis=0) - row, parts, rates).any() else None


def _unlabelled(labels: list[str], matrix: Floats, rates: bool) -> list[str]:
    """A warning where the counts alone suggest that people are listed twice."""
    if (whole := sum_of_others(matrix, rates)) is not None:
        return [f"The row “{labels[whole]}” is the sum of the others. If it is a total, delete it: {_TWICE}."]
    if not 2 < len(labels) <= _MOST_SEARCHED:
        return []
    sizes = (matrix[:, ::2] if rates else matrix).sum(axis=1)
    for i in np.flatnonzero(sizes >= _FEWEST_PEOPLE).tolist():
        for where, neighbours in (("above", matrix[:i][::-1]), ("below", matrix[i + 1 :])):
            if _sums_a_run(matrix[i], neighbours, rates):
                return [f"The row “{labels[i]}” is the sum of rows {where} it. If it is a total, delete it: {_TWICE}."]
    for i in range(2, len(labels) - 1):
        fresh = not (matrix[:i] == matrix[i]).all(axis=1).any()
        if fresh and sizes[:i].sum() >= _FEWEST_PEOPLE and _sums_a_run(matrix[:i].sum(axis=0), matrix[i:], rates):
            return [
                f"The rows from “{labels[i]}” on repeat the totals of the rows before them. If they are the same "
                "people, split another way, keep one set of rows: everyone is counted twice."
            ]
    return []


def names_no_stratifier(name: str) -> bool:
    """Whether a column is named for what the same people have several of, such as outcomes or foods."""
    return bool(_NO_STRATIFIER.fullmatch(vocabulary.words_of(name)))


def same_people(by: Sequence[str], matrix: Floats, rates: bool) -> list[str]:
    """A warning where each stratum may be the whole study again, as in a table of several outcomes or foods."""
    if len(matrix) < 2 or matrix.shape[1] != 4:
        return []
    groups = matrix[:, 1::2] if rates else matrix[:, ::2] + matrix[:, 1::2]
    sizes = groups.sum(axis=1)
    named = any(map(names_no_stratifier, by))
    # Strata of one size are planned too, but then the size is round, or is shared out in a simple ratio.
    planned = sizes[0] % 10 == 0 or (np.gcd(*groups.astype(np.int64).T) >= sizes / 5).all()
    oddly_alike = len(matrix) > 2 and sizes[0] >= _FEWEST_PEOPLE and not (planned or np.ptp(sizes))
    # Within each study, where there are several.
    recurring = named and len(by) > 1 and 2 * len(np.unique(groups, axis=0)) <= len(groups) + 1
    if not (oddly_alike or recurring or (named and sizes.min() >= 0.85 * sizes.max())):
        return []
    return [
        "The strata are alike in size. If they list the same people again, with another outcome or exposure, they "
        "must not be pooled: analyse one at a time."
    ]


def total_rows(labels: list[str], matrix: Floats, rates: bool) -> tuple[list[int], list[str]]:
    """The rows to leave out as totals or subtotals, and warnings about others that may be.

    An apostrophe before a label marks the row as a stratum.
    """
    one_blank = len(labels) > 2 and labels.count("") == 1
    named = [i for i, label in enumerate(labels) if (vocabulary.may_be_total(label) if label else one_blank)]
    named = [i for i in named if not labels[i].startswith("'")] if len(named) < _MOST_NAMED else []
    plain = np.ones(len(labels), dtype=bool)
    plain[named] = False
    totals: list[int] = []
    warnings = []
    for before, i, after in zip([-1, *named], named, [*named[1:], len(labels)], strict=False):
        row, rest = matrix[i], matrix[plain]
        runs = (matrix[totals[-1] + 1 if totals else 0 : i], matrix[before + 1 : i], matrix[i + 1 : after])
        if any(
            _is_sum(row, parts.sum(axis=0), len(parts), rates).any()
            for parts in (rest, *runs, np.delete(matrix, [*totals, i], axis=0))
        ):
            totals.append(i)
        elif vocabulary.says_total(labels[i]) and len(labels) > 1:
            raise InputError(
                f"The row “{labels[i]}” is not the sum of the other rows. If it is a total, check the counts or "
                "delete it; if it is a stratum, give it a fuller name."
            )
        elif labels[i] and any(len(parts) > 1 and row.sum() >= 0.9 * parts.sum() for parts in (rest, *runs)):
            warnings.append(
                f"The row “{labels[i]}” reads like a total but is not the sum of other rows, so it is kept as a "
                f"stratum. If it is a total, delete it: {_TWICE}."
            )
    kept = np.delete(np.arange(len(labels)), totals)
    return totals, warnings[:3] or _unlabelled([labels[i] or "unnamed" for i in kept], matrix[kept], rates)
