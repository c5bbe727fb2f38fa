"""The user's account of a file: which column is what, and how its values become sides and strata."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, get_args

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.dataset import Dataset
from stratcore.intake.limits import MAX_QUANTILES
from stratcore.questions import Answer, Setting

# What the second and fourth columns of a table of counts hold.
CellsHold = Literal["non-cases", "totals", "time"]
Period = Literal["year", "month", "week"]
DateOrder = Literal["dmy", "mdy"]
SpanUnit = Literal["years", "days"]
MAX_MODELS = 12


def _check_quantiles(groups: int) -> None:
    if not isinstance(groups, int) or not 2 <= groups <= MAX_QUANTILES:
        raise InputError(f"{groups} quantile groups cannot be made. Ask for 2 to {MAX_QUANTILES}.")


@dataclass(frozen=True)
class Merge:
    label: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Variable:
    """A column as levels: its values, some perhaps merged, bands at `cuts` or `quantiles`, or dates by `period`.

    `as_categories` insists on one level a value, even where the numbers look continuous.
    """

    column: str
    cuts: tuple[float, ...] = ()
    quantiles: int | None = None
    merges: tuple[Merge, ...] = ()
    as_categories: bool = False
    period: Period | None = None

    def __post_init__(self) -> None:
        if not all(math.isfinite(cut) for cut in self.cuts):
            raise InputError(f"The cut points of “{self.column}” must be finite numbers.")
        object.__setattr__(self, "cuts", tuple(sorted(set(map(float, self.cuts)))))
        if self.quantiles is not None:
            _check_quantiles(self.quantiles)
        if self.period not in (None, *get_args(Period)):
            raise InputError(f"“{self.column}” cannot be banded by “{self.period}”. Choose year, month or week.")
        if self.cuts and self.period:
            raise InputError(f"“{self.column}” has both cut points and bands by {self.period}. Choose one.")
        if self.cuts and self.quantiles:
            raise InputError(f"“{self.column}” has both cut points and quantile bands. Choose one.")


@dataclass(frozen=True)
class Binary:
    """The exposure or the outcome. Sides left empty are recognised where that is safe.

    With `levels` it has no sides, but those levels in that order; or, if none is listed, all that it holds.
    """

    variable: Variable
    positive: tuple[str, ...] = ()
    negative: tuple[str, ...] = ()
    levels: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if self.levels is not None and (self.positive or self.negative):
            raise InputError(f"“{self.variable.column}” is given both levels and two sides. Choose one or the other.")


@dataclass(frozen=True)
class Filter:
    """A restriction of the population, by values ("" is a missing one) or by an inclusive range.

    `missing` lists values, such as 999, that are taken as missing wherever the column is used.
    """

    column: str
    keep: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Span:
    """A new column: the time from one date to another."""

    name: str
    start: str
    end: str
    unit: SpanUnit = "years"

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", vocabulary.tidy(self.name))
        if not self.name or self.unit not in get_args(SpanUnit):
            raise InputError(
                "The time between two dates needs a name, two columns, and years or days.", "--span NAME=FROM,TO[,days]"
            )


@dataclass(frozen=True)
class GridSides:
    """In a file of 2x2 grids: the labels of the exposed and of the cases, where the labels themselves do not say."""

    exposed: str = ""
    case: str = ""


@dataclass(frozen=True)
class Propensity:
    """Strata of the propensity score. Numbers are linear terms unless they are in `categories`."""

    covariates: tuple[str, ...]
    categories: tuple[str, ...] = ()
    squared: tuple[str, ...] = ()
    quantiles: int = 5
    trim: bool = False

    def __post_init__(self) -> None:
        _check_quantiles(self.quantiles)

    def without(self, column: str) -> "Propensity | None":
        lists = (self.covariates, self.categories, self.squared)
        covariates, categories, squared = (tuple(name for name in names if name != column) for names in lists)
        return replace(self, covariates=covariates, categories=categories, squared=squared) if covariates else None


@dataclass(frozen=True)
class Model:
    """An adjustment set: columns that are crossed, a propensity score, or both."""

    by: tuple[str, ...] = ()
    propensity: Propensity | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.by, *(self.propensity.covariates if self.propensity else ()))


@dataclass(frozen=True)
class PaperPlan:
    """The tables of a paper to count beside an analysis.

    `screen` holds the exposures of an attack-rate table, and `describe` the columns of the characteristics. `codings`
    give the bands and merges of those columns that are not among the analysis's stratifiers.
    """

    models: tuple[Model, ...] = ()
    subgroups: tuple[str, ...] = ()
    screen: tuple[Binary, ...] = ()
    describe: tuple[str, ...] = ()
    codings: tuple[Variable, ...] = ()

    def __post_init__(self) -> None:
        if len(self.models) > MAX_MODELS:
            raise InputError(f"There are {len(self.models)} adjustment sets; the limit is {MAX_MODELS}. Drop some.")
        if not all(model.columns for model in self.models):
            raise InputError("An adjustment set names no column. The crude estimate is always given, so leave it out.")

    @property
    def columns(self) -> tuple[str, ...]:
        adjusted = (name for model in self.models for name in model.columns)
        screened = (each.variable.column for each in self.screen)
        return tuple(dict.fromkeys([*adjusted, *self.subgroups, *screened, *self.describe]))


@dataclass(frozen=True)
class Mapping:
    """With no exposure, the file is a table of counts, whose `cells` are found by name unless given.

    There are four `cells`, or two that hold counts such as 12/50. With `grids`, the file holds a 2x2 grid a stratum.

    With `time` and `count` but no outcome, `count` is each row's number of cases. With `events`, a row is an
    exposure group, whose size is in `total` or `non_events`, or in the cell itself, as in 12/50.
    Rows with the same `person` count once. Nothing is asked about the columns in `accepted`.
    `weight`, `cluster` and `survey_strata` are the design of a sample.
    """

    exposure: Binary | None = None
    outcome: Binary | None = None
    by: tuple[Variable, ...] = ()
    count: str | None = None
    time: str | None = None
    filters: tuple[Filter, ...] = ()
    keep_missing: bool = False
    drop_strata: tuple[str, ...] = ()
    comparable_only: bool = False
    propensity: Propensity | None = None
    cells: tuple[str, ...] = ()
    cells_hold: CellsHold = "non-cases"
    events: str | None = None
    total: str | None = None
    non_events: str | None = None
    spans: tuple[Span, ...] = ()
    date_order: DateOrder | None = None
    match_case: tuple[str, ...] = ()
    person: str | None = None
    accepted: tuple[str, ...] = ()
    grids: GridSides | None = None
    paper: PaperPlan = PaperPlan()
    weight: str | None = None
    cluster: str | None = None
    survey_strata: Variable | None = None

    @property
    def has_levels(self) -> bool:
        return any(side and side.levels is not None for side in (self.exposure, self.outcome))

    @property
    def design_columns(self) -> tuple[str, ...]:
        """The clusters and the survey strata may play another part too, as when a stratifier is the region."""
        strata = self.survey_strata.column if self.survey_strata else None
        return tuple(filter(None, (self.weight, self.cluster, strata)))

    @property
    def printed_total(self) -> str | None:
        """The name under which the totals of cells such as 12/50 are read."""
        alone = self.events and not (self.total or self.non_events or self.time)
        return f"the totals in {self.events}" if alone else None

    @property
    def group_columns(self) -> tuple[str, ...]:
        """The events, and the totals or non-events, where a row is an exposure group."""
        return tuple(filter(None, (self.events, self.total, self.non_events, self.printed_total)))

    @property
    def sizes(self) -> tuple[str, ...]:
        """The columns that add up to the people in a row; none where a row is a person, or its people are not told."""
        if self.events:
            return self.group_columns if self.non_events else self.group_columns[1:]
        return (self.count,) if self.count and self.outcome else ()

    @property
    def amounts(self) -> tuple[str, ...]:
        """The columns of people, events and time."""
        return (*filter(None, (self.count, self.time, self.events, self.total, self.non_events)), *self.cells)

    @property
    def variables(self) -> list[Variable]:
        return [*(side.variable for side in (self.exposure, self.outcome) if side), *self.by]

    @property
    def roles(self) -> list[str]:
        """The columns that play a part, each of which may play only one."""
        covariates = self.propensity.covariates if self.propensity else ()
        others = filter(None, (self.person, self.weight))
        return [*(each.column for each in self.variables), *self.amounts, *covariates, *others]

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.roles, *self.design_columns, *(each.column for each in self.filters)]))

    @property
    def file_columns(self) -> tuple[str, ...]:
        """The columns that a file must have."""
        made = {vocabulary.key(span.name) for span in self.spans}
        ends = [name for span in self.spans for name in (span.start, span.end)]
        return tuple(dict.fromkeys([*(name for name in self.columns if vocabulary.key(name) not in made), *ends]))

    @property
    def is_table_of_counts(self) -> bool:
        return not (self.exposure or self.outcome or self.group_columns)

    def answered(self, answer: Answer) -> "Mapping":
        """The same, with the answer to a question."""
        mapping = self
        for setting in answer.settings:
            mapping = replace(mapping, **mapping._changes(setting))
        return mapping

    def _changes(self, setting: Setting) -> dict[str, Any]:
        keyword, values = setting.keyword, setting.values
        if setting.column is not None:
            rules = {rule.column: rule for rule in self.filters}
            rule = rules.get(setting.column, Filter(setting.column))
            if keyword == "missing":
                rule = replace(rule, missing=(*rule.missing, *values))
            else:
                rule = replace(rule, keep=values) if keyword == "only" else replace(rule, minimum=float(values[0]))
            return {"filters": tuple((rules | {rule.column: rule}).values())}
        match keyword:
            case "case" if self.outcome:
                return {"outcome": replace(self.outcome, positive=values)}
            case "exposed" | "case":
                return {"grids": replace(self.grids or GridSides(), **{keyword: values[0]})}
            case "non_case" if self.outcome:
                return {"outcome": replace(self.outcome, negative=values)}
            case "accept":
                return {"accepted": (*self.accepted, *values)}
            case "match_case":
                return {"match_case": (*self.match_case, *values)}
            case "cells":
                return {"cells": values}
            case "cells_hold":
                return {"cells_hold": values[0], "accepted": (*self.accepted, *self.cells[1:2])}
        return {keyword: values[0] if values else None}

    def find(self, dataset: Dataset, name: str) -> str:
        """The column, or the span, that a user means."""
        made = {vocabulary.key(span.name): span.name for span in self.spans}
        return made.get(vocabulary.key(name)) or dataset.find(name)

    def resolved(self, dataset: Dataset) -> "Mapping":
        """The same, with every column under its name in the dataset."""

        made = {vocabulary.key(span.name) for span in self.spans}
        if taken := [name for name in dataset.columns if vocabulary.key(name) in made]:
            raise InputError(f"There is already a column “{taken[0]}”. Give the time between the dates another name.")

        find = partial(self.find, dataset)

        def all_of(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(map(find, names))

        def variable(each: Variable) -> Variable:
            return replace(each, column=find(each.column))

        def binary(side: Binary | None) -> Binary | None:
            return replace(side, variable=variable(side.variable)) if side else None

        model = self.propensity
        if model:
            model = Propensity(
                all_of(model.covariates), all_of(model.categories), all_of(model.squared), model.quantiles, model.trim
            )
        found = replace(
            self,
            exposure=binary(self.exposure),
            outcome=binary(self.outcome),
            by=tuple(map(variable, self.by)),
            count=self.count and find(self.count),
            time=self.time and find(self.time),
            filters=tuple(replace(each, column=find(each.column)) for each in self.filters),
            propensity=model,
            cells=all_of(self.cells),
            events=self.events and find(self.events),
            total=self.total and find(self.total),
            non_events=self.non_events and find(self.non_events),
            spans=tuple(replace(s, start=dataset.find(s.start), end=dataset.find(s.end)) for s in self.spans),
            match_case=all_of(self.match_case),
            person=self.person and find(self.person),
            accepted=all_of(self.accepted),
            weight=self.weight and find(self.weight),
            cluster=self.cluster and find(self.cluster),
            survey_strata=self.survey_strata and variable(self.survey_strata),
        )
        for name, times in Counter(found.roles).items():
            if times > 1:
                raise InputError(f"The column “{name}” is chosen {times} times. Give each column one part.")
        return found
