"""Choosing the adjustment sets of the main table."""

from functools import partial

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.paper import plan
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.paper_plan import analyse_model, change_plan, diagram_sets, free_columns, models_shown, with_columns
from stratcore.intake.mapping import MAX_MODELS, Model
from stratcore.names import Names
from stratcore.wording.numbers import listing

_WIDTH = 250


def _put(work: Work, position: int, model: Model) -> None:
    """A set without columns goes."""
    models = list(models_shown(work.mapping))
    models[position : position + 1] = [model] if model.columns else []
    change_plan(work, models=tuple(models))


def _set(work: Work, options: list[str], position: int, model: Model, name: str) -> None:
    by_score = model.propensity is not None

    def keep(columns: tuple[str, ...]) -> None:
        _put(work, position, with_columns(model, columns, by_score))

    with st.container(width=_WIDTH, gap="xsmall"):
        plan.columns(f"Model {position + 1}", options, model.columns, name, keep)
        turned = with_columns(model, model.columns, not by_score)
        hint = "For more variables than can be crossed."
        widgets.tick(
            "As propensity strata",
            by_score,
            f"{name} score",
            on_change=partial(_put, work, position, turned),
            help=hint,
        )


def _next_set(work: Work, options: list[str], models: tuple[Model, ...], name: str) -> None:
    """Sets usually grow, so a new one starts from the last."""
    last, count = models[-1] if models else Model(), len(models)

    def keep(columns: tuple[str, ...]) -> None:
        _put(work, count, with_columns(last, (*last.columns, *columns), last.propensity is not None))

    hint = f"Model {count}, and also…" if models else "Choose a column to adjust for"
    others = [column for column in options if column not in last.columns]
    plan.columns(f"Model {count + 1}", others, (), name, keep, placeholder=hint, width=_WIDTH)


def choose(work: Work, upload: Upload, names: Names) -> None:
    models, options = models_shown(work.mapping), free_columns(upload, work.mapping)
    # The boxes start afresh when a set comes or goes, or while the first only mirrors the stratifiers.
    mark = len(models) if work.mapping.paper.models else hash(models)
    show.text("Adjustment sets, side by side", "title")
    with st.container(horizontal=True):
        for position, model in enumerate(models):
            _set(work, options, position, model, f"model {position} of {mark}")
        if len(models) < MAX_MODELS:
            _next_set(work, options, models, f"model after {mark}")
    taken = [set(model.columns) for model in models]
    for columns in diagram_sets(work, upload, names) if len(models) < MAX_MODELS else ():
        if set(columns) not in taken:
            label = show.plain(f"Add the diagram's set: {listing(columns, 8)}")
            st.button(label, icon=":material/account_tree:", on_click=_put, args=(work, len(models), Model(columns)))
    if work.mapping.paper.models and not (work.mapping.by or work.mapping.propensity):
        label = f"Adjust the answer and the subgroups as in model {len(models)}"
        st.button(label, icon=":material/arrow_upward:", on_click=analyse_model, args=(work, models[-1]))
    plan.bands(work, upload, [name for model in work.mapping.paper.models for name in model.by])
