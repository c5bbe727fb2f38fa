"""An exposure or an outcome with several levels: which values make each, and whether they have an order."""

from dataclasses import dataclass

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.coding.levels import MISSING, Bands, Levels, banded, categories
from stratcore.intake.coding.sides import OTHER
from stratcore.intake.columns import Codes, Values
from stratcore.intake.mapping import Binary, Variable
from stratcore.level_order import likely_order, look_ordered
from stratcore.prose import listing
from stratcore.stats.inference import Floats
from stratcore.tables import MAX_LEVELS


@dataclass(frozen=True)
class ChosenLevels:
    """`of_value` is each distinct value's position in `labels`, or `MISSING`, or `OTHER` for a level in `other`."""

    labels: list[str]
    of_value: Codes
    other: list[str]
    ordered: bool
    notes: list[str]
    warnings: list[str]


def _offered(values: Values, variable: Variable, bands: Bands | None, rows: Floats, wanted: tuple[str, ...]) -> Levels:
    """Every level that the column holds. A value that is asked for by name is never taken as missing."""
    if bands:
        return banded(values, bands, rows > 0)
    named = np.any([values.matching(text) for text in wanted], axis=0) if wanted else None
    return categories(values, variable, rows, named)


def _position(text: str, values: Values, found: Levels, banded: bool) -> int | None:
    """The level that a user means by its label, by one of its values or by the code behind a label."""
    if text in found.labels:
        return found.labels.index(text)
    meant = {i for i, label in enumerate(found.labels) if vocabulary.key(label) == vocabulary.key(text)}
    if not meant and not banded:
        meant = set(found.of_value[values.matching(text)].tolist()) - {MISSING}
    return meant.pop() if len(meant) == 1 else None


def _all_levels(values: Values, found: Levels, bands: Bands | None) -> ChosenLevels:
    name, labels = values.name, found.labels
    if len(labels) > MAX_LEVELS:
        raise InputError(
            f"“{name}” has {len(labels):,} levels; the limit is {MAX_LEVELS}. Cut it into bands, or merge some.",
            f"--cut {name}=POINT,POINT or --bands {name}=4 or --merge {name}=V,V",
        )
    if len(labels) < 2:
        raise InputError(f"“{name}” holds only {listing(labels, quote=True) or 'blanks'}. Choose another column.")
    order = labels if bands else likely_order(labels)
    lookup = np.array([*map(order.index, labels), MISSING])
    return ChosenLevels(order, lookup[found.of_value], [], bands is not None or look_ordered(order), found.notes, [])


def _choose(
    values: Values, variable: Variable, bands: Bands | None, rows: Floats, wanted: tuple[str, ...], may_be_unused: bool
) -> ChosenLevels:
    """The `wanted` levels in that order, or all if none is named. `rows` counts the rows that hold each value.

    A point on a scale that nobody reached still spaces the others, so it `may_be_unused`, unless some value that is
    not wanted suggests a slip in the spelling.
    """
    found, name = _offered(values, variable, bands, rows, wanted), values.name
    if len(wanted) == 1:
        raise InputError(f"“{name}” is given one level, “{wanted[0]}”. List two or more.")
    if not wanted:
        return _all_levels(values, found, bands)
    positions = [_position(text, values, found, bands is not None) for text in wanted]
    other = [label for i, label in enumerate(found.labels) if i not in positions]
    absent = [text for text, position in zip(wanted, positions, strict=True) if position is None]
    if absent and (other or not may_be_unused):
        if not bands and (gone := [text for text in absent if values.matching(text).any()]):
            raise InputError(
                f"The restrictions leave no row where “{name}” is {listing(gone, quote=True, last='or')}. "
                "Take that out of the levels, or loosen the restrictions."
            )
        raise InputError(
            f"“{name}” has no level {listing(absent, quote=True, last='or')}. "
            f"Choose from {listing(found.labels, MAX_LEVELS, quote=True)}."
        )
    labels = [text if i is None else found.labels[i] for text, i in zip(wanted, positions, strict=True)]
    lookup = [positions.index(i) if i in positions else OTHER for i in range(len(found.labels))]
    warnings = []
    if absent:
        warnings.append(
            f"Nobody has {listing(absent, quote=True, last='or')} in “{name}”. It keeps its place in the order."
        )
    return ChosenLevels(labels, np.array([*lookup, MISSING])[found.of_value], other, True, found.notes, warnings)


def take_levels(
    selection: Selection, side: Binary, bands: Bands | None, population: Floats, is_exposure: bool
) -> tuple[ChosenLevels, Codes]:
    """The levels, and each row's position among them. An arm that is not listed is left out on purpose, and no loss."""
    name = side.variable.column
    column, wanted = selection.rows.columns[name], side.levels or ()
    found = _choose(column.values, side.variable, bands, population, wanted, may_be_unused=not is_exposure)
    selection.notes += found.notes
    selection.warnings += found.warnings
    selection.drop_missing(name, found.of_value == MISSING)
    position, others = found.of_value[column.codes], listing(found.other, quote=True, last="or")
    if is_exposure and not any(map(vocabulary.says_unknown, found.other)):
        selection.drop(position == OTHER, "restricted", name, f"where {name} is {others}")
    selection.drop(position == OTHER, "other_value", name, f"with {name} at a level that is not listed ({others})")
    return found, position
