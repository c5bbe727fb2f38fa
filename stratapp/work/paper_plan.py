"""Changing which tables a paper gets, and what to suggest for them."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore import InputError
from stratcore.causal.backdoor import Question
from stratcore.intake.coding.profile import suggest_variable
from stratcore.intake.mapping import Binary, Mapping, Model, PaperPlan, Propensity, Variable
from stratcore.intake.paper.line_list import could_expose
from stratcore.names import Names

MOST_LOOKED_AT = 400  # columns
_MOST_SUGGESTED_SETS = 3


def free_columns(upload: Upload, mapping: Mapping) -> list[str]:
    """Those that are not the exposure, the outcome, a count or the like."""
    taken = replace(mapping, by=(), propensity=None).roles
    return [name for name in FileColumns(upload, mapping).names() if name not in taken]


def _codings(upload: Upload, mapping: Mapping, plan: PaperPlan) -> tuple[Variable, ...]:
    """One for each column that makes strata, so that it stays when the analysis no longer stratifies by it."""
    known = {each.column: each for each in (*plan.codings, *mapping.by)}
    crossed = dict.fromkeys([*(name for model in plan.models for name in model.by), *plan.subgroups])
    present = (name for name in crossed if name in known or name in FileColumns(upload, mapping).names())
    return tuple(
        known.get(name) or suggest_variable(name, FileColumns(upload, mapping).profile(name)) for name in present
    )


def change_plan(work: Work, **parts: Any) -> None:
    if upload := work.upload:
        plan = replace(work.mapping.paper, **parts)
        plan = replace(plan, codings=_codings(upload, work.mapping, plan))
        work.change_data(mapping=replace(work.mapping, paper=plan))


def models_shown(mapping: Mapping) -> tuple[Model, ...]:
    """Until there are sets, the analysis's own adjustment stands as the first."""
    score = mapping.propensity and replace(mapping.propensity, trim=False)
    own = Model(tuple(each.column for each in mapping.by), score)
    return mapping.paper.models or ((own,) if own.columns else ())


def analyse_model(work: Work, model: Model) -> None:
    """Make a set the analysis's own adjustment."""
    mapping = work.mapping
    known = {each.column: each for each in (*mapping.paper.codings, *mapping.by)}
    by = tuple(known.get(name, Variable(name)) for name in model.by)
    work.remap(replace(mapping, by=by, propensity=model.propensity, drop_strata=()))


def with_columns(model: Model, columns: tuple[str, ...], by_score: bool) -> Model:
    """The set with other columns, crossed or by a propensity score. What was settled for a column stays."""
    if not by_score:
        return Model(columns)
    score = model.propensity or Propensity(())
    crossed = tuple(name for name in model.by if name in columns) if model.propensity else ()
    covariates = tuple(name for name in columns if name not in crossed)
    if not covariates:
        return Model(crossed)
    categories, squared = (tuple(x for x in names if x in covariates) for names in (score.categories, score.squared))
    return Model(crossed, Propensity(covariates, categories, squared, score.quantiles))


def diagram_sets(work: Work, upload: Upload, names: Names) -> list[tuple[str, ...]]:
    """The diagram's minimal sets whose variables the file has, as its columns."""
    with suppress(InputError):
        diagram = work.drawing.diagram
        exposure, outcome = diagram.match(names.exposure), diagram.match(names.outcome)
        if exposure and outcome:
            key = ("minimal sets", diagram, exposure, outcome)
            found = work.remember(key, lambda: Question(diagram, exposure, outcome).minimal_sets())
            column_of = {diagram.match(column): column for column in upload.dataset().columns}
            sets = (each for each in found.sets if each and all(name in column_of for name in each))
            return [tuple(column_of[name] for name in each) for each in sets][:_MOST_SUGGESTED_SETS]
    return []


def likely_exposures(upload: Upload, mapping: Mapping) -> tuple[Binary, ...]:
    """The columns of a line list that look like what people ate or did."""
    columns = free_columns(upload, replace(mapping, exposure=None))[:MOST_LOOKED_AT]
    return tuple(
        Binary(Variable(name)) for name in columns if could_expose(name, FileColumns(upload, mapping).glance(name))
    )
