"""What the tables of a paper need beside an analysis's own counts. It is counts and means, never a row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Literal, Self, TypeVar

from stratcore.errors import InputError

T = TypeVar("T")
OF_EXPOSURE = "Attack rates of "  # how the fault of one exposure begins


@dataclass(frozen=True)
class Characteristic:
    """A variable's mean, or how common one `level` of it is, or how often it is missing, in each exposure group.

    `people` are those with a value, with the level, or with no value. For a level, `means` are its shares of those
    with a value. `means` and `spreads`, the standard deviations, follow a survey's weights; `people` never do.
    """

    variable: str
    kind: Literal["mean", "level", "missing"]
    people: tuple[int, ...]
    means: tuple[float | None, ...]
    spreads: tuple[float | None, ...]
    level: str = ""


@dataclass(frozen=True)
class Characteristics:
    """`people` has the size of each exposure group, in the order of the counts: of two sides, the exposed first."""

    people: tuple[int, ...]
    rows: tuple[Characteristic, ...]

    def __post_init__(self) -> None:
        if any(len(each) != len(self.people) for row in self.rows for each in (row.people, row.means, row.spreads)):
            raise InputError("The characteristics do not fit the exposure groups. Count the file again.")

    def of_groups(self, groups: Sequence[int]) -> "Characteristics":
        def some(values: tuple[T, ...]) -> tuple[T, ...]:
            return tuple(values[i] for i in groups)

        rows = (replace(x, people=some(x.people), means=some(x.means), spreads=some(x.spreads)) for x in self.rows)
        return Characteristics(some(self.people), tuple(rows))


@dataclass(frozen=True)
class PaperCounts(Generic[T]):
    """More tables of the same file.

    `models` hold the same people, under each adjustment set. Each of `subgroups` has its variable as the first
    stratifier. Each of `attack_rates` is one crude table, of another exposure. `faults` say what could not be counted.
    """

    models: tuple[T, ...] = ()
    subgroups: tuple[T, ...] = ()
    attack_rates: tuple[T, ...] = ()
    characteristics: Characteristics | None = None
    faults: tuple[str, ...] = ()

    @property
    def uncounted_exposures(self) -> int:
        return sum(fault.startswith(OF_EXPOSURE) for fault in self.faults)

    def contrast(self, of: Callable[[T], T], groups: Sequence[int]) -> Self:
        """For one exposure level against another, which are at the positions `groups`."""
        return replace(
            self,
            models=tuple(map(of, self.models)),
            subgroups=tuple(map(of, self.subgroups)),
            characteristics=self.characteristics and self.characteristics.of_groups(groups),
        )
