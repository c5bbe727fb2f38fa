"""`tabulate`: from a frame or a file to counts per stratum."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from stratcore.errors import InputError
from stratcore.intake import reading, vocabulary
from stratcore.intake.columns import as_text
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.dataset import Dataset, MemoryDataset, ReadOptions
from stratcore.intake.layouts import arms, headings
from stratcore.intake.mapping import (
    Binary,
    CellsHold,
    DateOrder,
    Filter,
    GridSides,
    Mapping,
    Merge,
    Model,
    PaperPlan,
    Propensity,
    Span,
    Variable,
)
from stratcore.intake.paper.tables import with_paper_counts
from stratcore.tables import BaseTables
from stratcore.wording.numbers import listing

COUNTS_SHEET = "Counts"


def _several(given: Any) -> tuple[Any, ...]:
    if given is None:
        return ()
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def _texts(given: Any) -> tuple[str, ...]:
    return tuple(as_text(value) for value in _several(given))


def _fits(dataset: Dataset, mapping: Mapping) -> bool:
    with suppress(InputError):
        return bool(mapping.resolved(dataset).columns or headings.recognise_cells(dataset.columns))
    return False


def _choose_sheet(path: Path, first: MemoryDataset, options: ReadOptions, mapping: Mapping) -> Dataset:
    """The only sheet that has the columns asked for."""
    content, fitting = path.read_bytes(), {}
    for name in first.sheets:
        with suppress(InputError):
            sheet = first if name == first.detected.sheet else reading.read_bytes(content, replace(options, sheet=name))
            if _fits(sheet, mapping):
                fitting[name] = sheet
    if len(fitting) > 1 and (mapping.columns or COUNTS_SHEET not in fitting):
        raise InputError(
            f"The sheets {listing(list(fitting), quote=True)} all hold such a table. Choose one.", "--sheet NAME"
        )
    return fitting.get(COUNTS_SHEET) or next(iter(fitting.values()), first)


@contextmanager
def _opened(data: Any, options: ReadOptions, mapping: Mapping) -> Iterator[Dataset]:
    if isinstance(data, Dataset):
        yield data
    elif isinstance(data, str | os.PathLike):
        with reading.open_path(Path(data), options) as dataset:
            if isinstance(dataset, MemoryDataset) and len(dataset.sheets) > 1 and options.sheet is None:
                dataset = _choose_sheet(Path(data), dataset, options, mapping)
            yield dataset
    elif type(data).__module__.startswith("pyspark.sql"):
        from stratcore.intake.engines.spark import SparkTable

        yield SparkTable(data)
    elif hasattr(data, "iloc") and hasattr(data, "columns"):
        from stratcore.intake.formats.frames import from_frame

        yield from_frame(data)
    else:
        raise InputError(
            f"A {type(data).__name__} cannot be tabulated. Give a pandas or Spark DataFrame, or a file's path."
        )


class _ByColumn:
    """An option given for some columns, which says afterwards which of them played no part."""

    def __init__(self, what: str, given: dict[Any, Any] | None) -> None:
        self.what, self.unused = what, {vocabulary.key(as_text(name)): name for name in given or {}}
        self.values = {vocabulary.key(as_text(name)): value for name, value in (given or {}).items()}

    def take(self, column: str) -> Any:
        self.unused.pop(vocabulary.key(column), None)
        return self.values.get(vocabulary.key(column))

    def check_all_taken(self) -> None:
        for name in self.unused.values():
            raise InputError(
                f"“{name}” is given {self.what}, but is not chosen for anything that uses them.", f"--by {name}"
            )


def _numbers(column: str, given: Any) -> tuple[float, ...]:
    try:
        return tuple(map(float, _several(given)))
    except (TypeError, ValueError):
        raise InputError(f"“{column}” needs numbers here, such as 45 and 55, not {given}.") from None


def _range(column: str, ends: tuple[float | None, float | None]) -> Filter:
    if len(_several(ends)) != 2:
        raise InputError(f"The range of “{column}” needs a lowest and a highest value.")
    minimum, maximum = (None if end in (None, "") else _numbers(column, end)[0] for end in ends)
    return Filter(column, minimum=minimum, maximum=maximum)


def _span(name: str, parts: tuple[Any, ...]) -> Span:
    if len(parts) not in (2, 3):
        raise InputError(f"“{name}” needs two columns of dates, from and to.", "--span NAME=FROM,TO[,days]")
    return Span(as_text(name), *parts)


def tabulate(
    frame: Any,
    exposure: str | None = None,
    outcome: str | None = None,
    by: str | Iterable[str] = (),
    *,
    exposed: Any = None,
    unexposed: Any = None,
    case: Any = None,
    non_case: Any = None,
    count: str | None = None,
    time: str | None = None,
    cut: dict[str, Any] | None = None,
    bands: dict[str, int | str] | None = None,
    merge: dict[str, dict[str, Any]] | None = None,
    as_categories: str | Iterable[str] = (),
    only: dict[str, Any] | None = None,
    exclude: dict[str, Any] | None = None,
    between: dict[str, tuple[float | None, float | None]] | None = None,
    keep_missing: bool = False,
    comparable_only: bool = False,
    propensity: str | Iterable[str] = (),
    squared: str | Iterable[str] = (),
    quantiles: int = 5,
    trim: bool = False,
    cells: Iterable[str] = (),
    cells_hold: CellsHold | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header_row: int | None = None,
    decimal: str | None = None,
    events: str | None = None,
    total: str | None = None,
    non_events: str | None = None,
    span: dict[str, tuple[str, ...]] | None = None,
    date_order: DateOrder | None = None,
    missing: dict[str, Any] | None = None,
    match_case: str | Iterable[str] = (),
    person: str | None = None,
    accept: str | Iterable[str] = (),
    model: Iterable[str | Iterable[str]] = (),
    propensity_model: Iterable[Iterable[str]] = (),
    subgroup: str | Iterable[str] = (),
    screen: str | Iterable[str] = (),
    describe: str | Iterable[str] = (),
    exposure_levels: Any = None,
    outcome_levels: Any = None,
    weight: str | None = None,
    cluster: str | None = None,
    survey_strata: str | None = None,
) -> BaseTables:
    """Count a pandas or Spark DataFrame, or a file, into `Tables` (`RateTables` with `time`).

    exposure, outcome, by  columns; without them, the data must be a table of counts
    exposed ... non_case   the value or values on each side, or the labels in 2x2 grids, where they are not recognised
    exposure_levels        in place of two sides: the values or bands in order, the reference first; or "all"
    outcome_levels         the same for the outcome
    weight ... survey_strata  columns of sampling weights, of clusters, and of the strata in which those were drawn
    count, time            columns of people in a row, and of person-time
    events ... non_events  where a row is an exposure group: its events, and its total or non-events (or `time`)
    span                   {new column: (from, to)}: years between two dates; (from, to, "days") for days
    date_order             "dmy" or "mdy", where the dates do not show whether the day or the month comes first
    cut, bands             {column: cut points} and {column: number of quantile bands, or "year", "month", "week"}
    missing                {column: values that mean missing, such as 999}
    match_case             columns in which letter case tells levels apart
    person                 a column of identifiers; rows with the same one count once
    accept                 columns about which nothing is to be asked
    merge                  {column: {new level: values}}
    as_categories          numeric columns whose every value is a level
    only, exclude          {column: values} to restrict the population; "" is a missing value
    between                {column: (lowest, highest)}, inclusive; None leaves an end open
    keep_missing           make missing stratifier values a level
    comparable_only        leave out strata with one exposure group, from the crude table too
    propensity ... trim    covariates of a propensity score, those also squared, its groups, and trimming
    cells                  the columns a, b, c, d of a table of counts, where their names do not say; or two of 12/50
    cells_hold             what b and d of those are: "non-cases" (unless their names say otherwise), "totals", "time"
    model                  adjustment sets, each a list of columns, for the main table; all are on the same rows
    propensity_model       more sets, each the covariates of a propensity score
    subgroup               columns within whose levels to estimate, each on its own, with a test of interaction
    screen                 exposures for a table of attack rates; without `exposure`, the first is analysed
    describe               columns for the table of characteristics
    sheet ... decimal      corrections to what is detected in a file

    Where the data leave a doubt, `source.questions` lists it with the keywords that answer it. A doubt that could turn
    the result round raises an `InputError`, whose `question` is of the same kind.
    """
    cuts, groups, merges = _ByColumn("cut points", cut), _ByColumn("bands", bands), _ByColumn("merged levels", merge)
    categories = _ByColumn("categories", dict.fromkeys(_texts(as_categories), True))

    def merged(name: str) -> tuple[Merge, ...]:
        return tuple(Merge(as_text(label), _texts(values)) for label, values in (merges.take(name) or {}).items())

    def variable(column: Any) -> Variable:
        name = as_text(column)
        banding: Any = groups.take(name)
        found = Variable(name, _numbers(name, cuts.take(name)), None, merged(name), bool(categories.take(name)))
        return replace(found, **{"period" if isinstance(banding, str) else "quantiles": banding})

    def side(column: Any, positive: Any, negative: Any, levels: Any) -> Binary | None:
        if column is None:
            return None
        listed = None if levels is None else () if _texts(levels) == ("all",) else _texts(levels)
        return Binary(variable(column), _texts(positive), _texts(negative), listed)

    def score(names: tuple[str, ...], squares: tuple[str, ...], trimmed: bool = False) -> Propensity:
        return Propensity(names, tuple(filter(categories.take, names)), squares, quantiles, trimmed)

    covariates, scored = _texts(propensity), [_texts(each) for each in _several(propensity_model)]
    if not covariates and (trim or (not scored and (_texts(squared) or quantiles != 5))):
        raise InputError(
            "Quantiles, squared terms and trimming belong to a propensity score. Name its covariates.",
            "--propensity COL,COL (or --bands COL=N for quantile bands of a stratifier)",
        )
    if exposure is None and outcome is not None:
        exposure = next(iter(_texts(screen)), None)
    in_grids = (exposure, outcome, events) == (None, None, None) and not _several(unexposed) + _several(non_case)
    labels = [" ".join(_texts(given)) for given in (exposed, case)] if in_grids else []
    if not in_grids and (
        (exposure is None and _several(exposed) + _several(unexposed))
        or (outcome is None and _several(case) + _several(non_case))
    ):
        raise InputError(
            "Values are assigned to a side, but their column is not named.", "--exposure COL --outcome COL"
        )
    if (exposure is None and exposure_levels is not None) or (outcome is None and outcome_levels is not None):
        raise InputError("Levels are listed, but their column is not named.", "--exposure COL --outcome COL")
    chosen = _texts(cells)
    if cells_hold is not None and not (chosen and cells_hold in get_args(CellsHold)):
        raise InputError(
            "Name the columns of counts, and say whether non-cases, totals or time go with the cases.",
            "--cells A,B,C,D --cells-hold totals",
        )
    if date_order not in (None, *get_args(DateOrder)):
        raise InputError(f"The order of dates cannot be “{date_order}”. Choose dmy or mdy.")
    crossed = [Model(_texts(each)) for each in _several(model)]
    coded = dict.fromkeys([*(name for each in crossed for name in each.by), *_texts(subgroup), *_texts(describe)])
    squares = [tuple(name for name in _texts(squared) if name in each) for each in scored]
    own_squares = tuple(x for x in _texts(squared) if x in covariates or not any(x in each for each in squares))
    if own_squares and not covariates:
        raise InputError(f"“{own_squares[0]}” is not among the propensity covariates. Add it to them first.")
    plan = PaperPlan(
        models=(*crossed, *(Model((), score(*pair)) for pair in zip(scored, squares, strict=True))),
        subgroups=_texts(subgroup),
        screen=tuple(Binary(variable(name)) for name in _texts(screen)),
        describe=_texts(describe),
        codings=tuple(map(variable, coded)),
    )
    mapping = Mapping(
        exposure=side(exposure, exposed, unexposed, exposure_levels),
        outcome=side(outcome, case, non_case, outcome_levels),
        by=tuple(map(variable, _several(by))),
        count=count,
        time=time,
        filters=(
            *(Filter(name, missing=_texts(values)) for name, values in (missing or {}).items()),
            *(Filter(name, drop=_texts(values) or ("",)) for name, values in (exclude or {}).items()),
            *(Filter(name, keep=_texts(values) or ("",)) for name, values in (only or {}).items()),
            *(_range(name, ends) for name, ends in (between or {}).items()),
        ),
        keep_missing=keep_missing,
        comparable_only=comparable_only,
        propensity=score(covariates, own_squares, trim) if covariates else None,
        cells=chosen,
        cells_hold=cells_hold or arms.hold_of_chosen(chosen),
        events=events,
        total=total,
        non_events=non_events,
        spans=tuple(_span(name, _texts(parts)) for name, parts in (span or {}).items()),
        date_order=date_order,
        match_case=_texts(match_case),
        person=person,
        accepted=(*_texts(accept), *(chosen[1:2] if cells_hold else ())),
        grids=GridSides(*labels) if any(labels) else None,
        paper=plan,
        weight=weight,
        cluster=cluster,
        survey_strata=None if survey_strata is None else Variable(survey_strata, merges=merged(survey_strata)),
    )
    for option in (cuts, groups, merges, categories):
        option.check_all_taken()
    with _opened(frame, ReadOptions(sheet, encoding, separator, header_row, decimal), mapping) as dataset:
        if dataset.counted_by and mapping.outcome and not mapping.count and dataset.counted_by not in mapping.columns:
            mapping = replace(mapping, count=dataset.counted_by)
        return with_paper_counts(dataset, mapping, cross_tabulate(dataset, mapping), strict=True)
