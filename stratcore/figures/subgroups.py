"""The estimate within each level of a variable, and whether the levels differ."""

from dataclasses import dataclass, field

import numpy as np

from stratcore.errors import InputError
from stratcore.figures.estimates import Effects, pooled_effects
from stratcore.figures.shown import Shown, interval_to_show
from stratcore.names import split_strata
from stratcore.options import Options
from stratcore.stats.inference import Measure, Test
from stratcore.stats.subgroups import interaction
from stratcore.tables import BaseTables


@dataclass(frozen=True)
class SubgroupLevel:
    """`estimate` is the headline's, with the limits to show. `strata` are the level's positions in its tables."""

    label: str
    a: float
    b: float
    c: float
    d: float
    mantel_haenszel: Effects
    estimate: Shown
    tested: bool
    strata: list[int] = field(repr=False)


@dataclass(frozen=True)
class Subgroups:
    """One variable's levels, each adjusted for the analysis's other stratifiers, and the test of interaction."""

    variable: str
    levels: tuple[SubgroupLevel, ...]
    test: Test | None
    method: str
    tables: BaseTables = field(repr=False)


def describe_subgroups(
    tables: BaseTables, options: Options, measures: tuple[Measure, ...], headline: Measure
) -> Subgroups:
    """The variable is the first stratifier of the tables."""
    if (parts := split_strata(tables.labels, tables.crossed)) is None:
        raise InputError("The strata of a subgroup do not name their levels. Count the file again.")
    tables = tables.labelled(options.labels)
    positions: dict[str, int] = {}
    groups = np.array([positions.setdefault(part[0], len(positions)) for part in parts])
    found = interaction(tables.cells, headline, groups, options.haldane)

    def level(label: str, group: int) -> SubgroupLevel:
        cells = tables.cells.where(groups == group)
        seen = cells.sample.matrix.sum(axis=0).tolist()
        a, b, c, d = (count if tables.is_time(i) else int(count) for i, count in enumerate(seen))
        pooled, shown = pooled_effects(cells, measures, options.level), interval_to_show(cells, headline, options.level)
        tested = found.test is not None and group not in found.untested
        return SubgroupLevel(label, a, b, c, d, pooled, shown, tested, np.flatnonzero(groups == group).tolist())

    levels = tuple(level(label, group) for label, group in positions.items())
    return Subgroups(tables.names.by[0], levels, found.test, found.method, tables)
