"""Adjustment sets, subgroups and attack rates, each counted as an analysis of its own."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from stratcore.errors import InputError
from stratcore.intake.crosstab import cross_tabulate, file_labels
from stratcore.intake.dataset import Dataset
from stratcore.intake.mapping import Binary, Mapping, Model, PaperPlan, Variable
from stratcore.intake.paper.characteristics import describe
from stratcore.intake.paper.line_list import exposure_to_screen
from stratcore.paper_counts import OF_EXPOSURE, Characteristics, PaperCounts
from stratcore.source import Source
from stratcore.tables import MAX_LEVELS, BaseTables


def _crude(mapping: Mapping) -> Mapping:
    return replace(mapping, by=(), propensity=None, drop_strata=(), comparable_only=False)


def _source(tables: BaseTables) -> Source:
    assert tables.source
    return tables.source


class _Counter:
    """`mapping` is the analysis's, resolved. What cannot be counted goes to `on_fault`, and the rest goes on."""

    def __init__(self, dataset: Dataset, mapping: Mapping, on_fault: Callable[[InputError], None]) -> None:
        self.dataset, self.mapping, self.plan, self.on_fault = dataset, mapping, mapping.paper, on_fault
        self.remarks: list[tuple[str, Source]] = []

    @contextmanager
    def _trying(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.args = (f"{what}: {error}", *error.args[1:])
            self.on_fault(error)

    def _variable(self, name: str) -> Variable:
        """A column is coded alike wherever it is used."""
        column = self.mapping.find(self.dataset, name)
        own = (each for each in self.plan.codings if each.column == name)
        return next((each for each in self.mapping.by if each.column == column), None) or replace(
            next(own, Variable(name)), column=column
        )

    def _count(self, what: str, mapping: Mapping, complete: tuple[Variable, ...] = ()) -> BaseTables:
        """Remarks go with the analysis's own, where the user looks for them."""
        tables = cross_tabulate(self.dataset, mapping, complete)
        self.remarks.append((what, _source(tables)))
        return replace(tables, source=replace(_source(tables), notes=(), warnings=(), questions=()))

    def _under(self, model: Model) -> Mapping:
        return replace(_crude(self.mapping), by=tuple(map(self._variable, model.by)), propensity=model.propensity)

    def _needed_by(self, models: list[Mapping]) -> tuple[Variable, ...]:
        """The variables without which some set loses a row."""
        crossed = [] if self.mapping.keep_missing else [each for model in models for each in model.by]
        covariates = (name for model in models if model.propensity for name in model.propensity.covariates)
        return tuple(dict.fromkeys([*crossed, *map(Variable, covariates)]))

    def models(self) -> tuple[tuple[BaseTables, ...], tuple[Variable, ...]]:
        """Their tables, and what a row needs to be in them. One that fails takes the others with it: it would change
        their rows and their numbers."""
        sets: list[Mapping] = []
        for number, model in enumerate(self.plan.models, start=1):
            with self._trying(f"Model {number}"):
                sets.append(self._under(model).resolved(self.dataset))
        if len(sets) < len(self.plan.models):
            return (), ()
        needed, found = self._needed_by(sets), []
        for number, mapping in enumerate(sets, start=1):
            with self._trying(f"Model {number}"):
                found.append(self._count(f"Model {number}", mapping, needed))
        return (tuple(found), needed) if len(found) == len(sets) else ((), ())

    def _subgroup(self, name: str) -> BaseTables:
        variable, score = self._variable(name), self.mapping.propensity
        column = variable.column
        others = tuple(each for each in self.mapping.by if each.column != column)
        mapping = replace(_crude(self.mapping), by=(variable, *others), propensity=score and score.without(column))
        tables = self._count(f"Subgroups of {column}", mapping)
        if (count := _source(tables).levels[0]) > MAX_LEVELS:
            raise InputError(
                f"There are {count:,} levels; the limit is {MAX_LEVELS}. Cut it into bands, or merge some.",
                f"--cut {column}=POINT,POINT or --bands {column}=3 or --merge {column}=V,V",
            )
        return tables

    def subgroups(self) -> tuple[BaseTables, ...]:
        found = []
        for name in dict.fromkeys(self.plan.subgroups):
            with self._trying(f"Subgroups of {name}"):
                found.append(self._subgroup(name))
        return tuple(found)

    def _attack_rate(self, given: Binary) -> BaseTables:
        exposure = exposure_to_screen(self.dataset, self.mapping, given)
        mapping = replace(_crude(self.mapping), exposure=exposure)
        return self._count(OF_EXPOSURE + exposure.variable.column, mapping)

    def attack_rates(self) -> tuple[BaseTables, ...]:
        found = []
        for given in dict.fromkeys(self.plan.screen):
            with self._trying(OF_EXPOSURE + given.variable.column):
                found.append(self._attack_rate(given))
        return tuple(found)

    def characteristics(self, of_models: tuple[Variable, ...] | None) -> Characteristics | None:
        """Of the people in the main table: those of the adjustment sets, where there are any."""
        if self.plan.describe:
            with self._trying("Characteristics"):
                variables = list(dict.fromkeys(map(self._variable, self.plan.describe)))
                mapping = self.mapping if of_models is None else _crude(self.mapping)
                return describe(self.dataset, mapping, of_models or (), variables)
        return None


def _with_remarks(source: Source, remarks: list[tuple[str, Source]]) -> Source:
    """Each is said once. A question keeps its words, and another warning names the table that it is about."""
    notes, questions = dict.fromkeys(source.notes), {each.text: each for each in source.questions}
    warnings = {text: text for text in source.warnings}
    for what, other in remarks:
        notes |= dict.fromkeys(other.notes)
        questions |= {each.text: each for each in other.questions if each.text not in questions}
        for text in other.warnings:
            warnings.setdefault(text, text if text in questions else f"{what}: {text}")
    return replace(source, notes=tuple(notes), warnings=tuple(warnings.values()), questions=tuple(questions.values()))


def _check(mapping: Mapping) -> None:
    if mapping.exposure is None:
        raise InputError(
            "Adjustment sets, subgroups, attack rates and characteristics need a column of the exposure, which a table "
            "with one row a stratum lacks.",
            "--exposure COL --outcome COL",
        )
    if mapping.outcome and mapping.outcome.levels is not None and replace(mapping.paper, describe=()).columns:
        raise InputError(
            "Adjustment sets, subgroups and attack rates need cases and non-cases, and this outcome has levels. "
            "Say which levels are cases.",
            "--case V --non-case V",
        )


def count_attack_rates(dataset: Dataset, mapping: Mapping) -> PaperCounts[BaseTables]:
    """Before an exposure is chosen."""
    faults: list[InputError] = []
    found = _Counter(dataset, mapping.resolved(dataset), faults.append).attack_rates()
    return PaperCounts(attack_rates=found, faults=tuple(map(str, faults)))


def with_paper_counts(dataset: Dataset, mapping: Mapping, tables: BaseTables, strict: bool) -> BaseTables:
    """An analysis's `tables`, with those that its mapping plans. Unless `strict`, a fault there stops nothing else."""
    faults: list[str] = []

    def on_fault(error: InputError) -> None:
        if strict:
            raise error
        faults.append(str(error))

    if not mapping.paper.columns:
        return tables
    try:
        _check(mapping)
    except InputError as error:
        on_fault(error)
        mapping = replace(mapping, paper=PaperPlan(describe=mapping.paper.describe if mapping.exposure else ()))
    counter = _Counter(dataset, mapping.resolved(dataset), on_fault)
    models, needed = counter.models()
    parts = models, counter.subgroups(), counter.attack_rates(), counter.characteristics(needed if models else None)
    paper = PaperCounts(*parts, tuple(faults))
    columns = [tables.names.exposure, tables.names.outcome, *tables.names.by]
    for each in (*paper.models, *paper.subgroups, *paper.attack_rates):
        columns += [each.names.exposure, *each.names.by]
    columns += [row.variable for row in (paper.characteristics.rows if paper.characteristics else ())]
    names = replace(
        tables.names, file_labels=tuple(dict.fromkeys([*tables.names.file_labels, *file_labels(dataset, columns)]))
    )
    return replace(tables, names=names, source=_with_remarks(_source(tables), counter.remarks), paper=paper)
