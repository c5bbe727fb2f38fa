"""What a causal diagram says: the current stratifiers, the minimal sets, and each variable's role."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from stratapp.ui import show, state
from stratapp.work.editing import Work
from stratcore import InputError
from stratcore.causal.backdoor import Question, analysis_question
from stratcore.causal.diagram import Diagram
from stratcore.causal.roles import roles
from stratcore.intake.coding.profile import suggest_variable
from stratcore.intake.mapping import Propensity
from stratcore.tables import Names
from stratcore.wording.display import Display
from stratcore.wording.numbers import listing
from stratcore.wording.terms import capital

_MOST_SHOWN = 10


def _apply(work: Work, columns: list[str]) -> None:
    """An analysis that uses propensity strata goes on doing so."""
    mapping, upload = work.mapping, work.upload
    if upload is None:
        return
    earlier, model = {variable.column: variable for variable in mapping.by}, mapping.propensity
    if model and columns:
        categories, squared = (tuple(n for n in names if n in columns) for names in (model.categories, model.squared))
        model = Propensity(tuple(columns), categories, squared, model.quantiles, model.trim)
        mapping = replace(mapping, by=(), propensity=model)
    else:
        by = tuple(earlier.get(name) or suggest_variable(name, upload.profile(name)) for name in columns)
        mapping = replace(mapping, by=by, propensity=None)
    work.remap(replace(mapping, drop_strata=()))
    state.visit().go_to_analysis = True


def _strata(work: Work) -> int:
    with suppress(InputError):
        return len(work.tables())
    return 0


def _check(work: Work, question: Question, names: Names) -> None:
    show.heading("Your stratifiers")
    try:
        own = analysis_question(question.diagram, names, _strata(work))
    except InputError as error:
        return show.text(f"Your stratifiers are not checked. {error}" if work.has_data else "No analysis is open.")
    if (own.exposure, own.outcome) != (question.exposure, question.outcome):
        return show.text("The open analysis has another exposure or outcome, so its stratifiers are not checked here.")
    try:
        verdict = question.check(names.by)
    except InputError as error:
        return show.warning(f"Your stratifiers cannot be checked until each is in the diagram. {error}")
    if verdict.valid:
        st.success(show.plain(f"Valid. {verdict.text}"), icon=":material/check_circle:")
    else:
        show.warning(f"{verdict.label}. {verdict.text}")


def _minimal_sets(work: Work, question: Question, columns: list[str]) -> None:
    show.heading("Minimal sufficient sets")
    found = work.remember(("sets", question.diagram, question.exposure, question.outcome), question.minimal_sets)
    column_of = {question.diagram.match(column): column for column in columns}
    (show.text if found.sets else show.warning)(found.text)
    for number, members in enumerate(found.sets[:_MOST_SHOWN]):
        if not members and not columns:
            continue
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            show.text(listing(members, len(members)) or "No stratifier", "title")
            if columns and (absent := [name for name in members if name not in column_of]):
                show.text(f"The file has no column {listing(absent, quote=True, last='or')}.", "small")
            elif columns:
                chosen = [column_of[name] for name in members]
                st.button("Use in the analysis", key=f"use set {number}", on_click=_apply, args=(work, chosen))
    if len(found.sets) > _MOST_SHOWN:
        rest = st.expander(f"The other {len(found.sets) - _MOST_SHOWN:,} sets", key="other sets", on_change="rerun")
        if rest.open:
            with rest:
                rows = [[", ".join(each)] for each in found.sets[_MOST_SHOWN:]]
                show.table(Display("Sets", ("Set",), rows), titled=False)
    if any(found.sets) and not columns:
        show.text(
            "With a file of one row a person open, and the same exposure and outcome, a click applies a set.", "small"
        )


def render(work: Work, diagram: Diagram, exposure: str, outcome: str, names: Names, columns: list[str]) -> None:
    """`names` are the open analysis's, and `columns` those of its file."""
    question = Question(diagram, exposure, outcome)
    for caution in question.cautions():
        show.info(caution)
    _minimal_sets(work, question, columns if diagram.ends(names) == (exposure, outcome) else [])
    _check(work, question, names)
    show.heading("Roles")
    found = work.remember(("roles", diagram, exposure, outcome), lambda: roles(question))
    rows = [(each.variable, capital(each.role), each.advice) for each in found]
    show.table(Display("Roles", ("Variable", "Role", "Advice"), rows, prose=("Role", "Advice")), titled=False)
