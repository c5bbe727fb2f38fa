"""Giving typed counts levels, or other levels, without losing what was typed."""

import csv
import io
from dataclasses import replace

from stratapp.work.data import TypedCounts
from stratcore import InputError
from stratcore.intake.vocabulary import tidy
from stratcore.tables import Levels

_SIDES = ("Unexposed", "Exposed")  # the exposure's levels, where only the outcome is given some


def as_line(labels: tuple[str, ...]) -> str:
    """With commas between them. A label that holds one goes in double quotes."""

    def quoted(label: str) -> str:
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow([label])
        return line.getvalue()

    return "" if labels == _SIDES else ", ".join(map(quoted, labels))


def _labels(line: str) -> tuple[str, ...]:
    labels = tuple(filter(None, map(tidy, next(csv.reader([tidy(line)], skipinitialspace=True)))))
    if len(labels) == 1:
        raise InputError(f"“{labels[0]}” is one level. List two or more, with commas between them.")
    return labels


def _sources(old: tuple[str, ...], new: tuple[str, ...]) -> list[int | None]:
    """For each new row or column of a table, the old one that fills it.

    A level keeps its counts by name, or else by place. Two sides, which have no labels, lie in the reverse order of
    levels: the exposed and the cases come first.
    """
    before, after = list(range(len(old))) or [1, 0], new or ("", "")
    found: list[int | None] = []
    for place, label in enumerate(after):
        taken = place >= len(before) or (bool(old) and old[place] in after)
        found.append(old.index(label) if label in old else None if taken else before[place])
    return found if new else found[::-1]


def with_levels(typed: TypedCounts, exposure_line: str, outcome_line: str) -> TypedCounts:
    """Two empty lines give two sides again."""
    exposure, outcome = _labels(exposure_line), _labels(outcome_line)
    if outcome and typed.rates:
        raise InputError("Person-time has cases and time, so the outcome cannot have levels. Choose another design.")
    levels = Levels(exposure or _SIDES, outcome) if exposure or outcome else None
    old, width = typed.levels, typed.shape[1]
    down = _sources(old.exposure if old else (), levels.exposure if levels else ())
    across = _sources(old.outcome if old else (), outcome)
    cells = [None if i is None or j is None else 1 + i * width + j for i in down for j in across]
    grid = tuple((row[0], *("" if cell is None else row[cell] for cell in cells)) for row in typed.grid)
    return replace(typed, grid=grid, levels=levels)
