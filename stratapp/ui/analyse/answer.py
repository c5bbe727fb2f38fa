"""The first screen of a result: the answer, what to beware of, and the forest plot."""

from dataclasses import replace
from html import escape

import streamlit as st

from stratapp.charts.forest import strata_forest
from stratapp.ui import show, state
from stratapp.ui.analyse import questions, suggestions
from stratapp.work.editing import Work
from stratcore import InputError, Result
from stratcore.intake.mapping import Mapping, Propensity, Variable
from stratcore.result import AnyResult
from stratcore.wording.answer import brief
from stratcore.wording.brief import Brief
from stratcore.wording.findings import is_routine
from stratcore.wording.summary import reading, row_account


def _as_propensity(mapping: Mapping) -> Mapping:
    model = mapping.propensity or Propensity(())
    covariates = (*model.covariates, *(v.column for v in mapping.by))
    categories = (*model.categories, *(v.column for v in mapping.by if not (v.cuts or v.quantiles)))
    return replace(
        mapping, by=(), drop_strata=(), propensity=replace(model, covariates=covariates, categories=categories)
    )


def _with_coarser_bands(mapping: Mapping) -> Mapping:
    def coarser(variable: Variable) -> Variable:
        if variable.quantiles:
            return replace(variable, quantiles=max(2, variable.quantiles // 2))
        return replace(variable, cuts=variable.cuts[1::2] or variable.cuts)

    return replace(mapping, by=tuple(map(coarser, mapping.by)), drop_strata=())


def _remedies(work: Work, codes: set[str]) -> None:
    """A button for each mend that the findings name."""
    offers, mapping = {}, work.mapping
    if work.upload and mapping.exposure:
        if "too_many_strata" in codes:
            offers = {
                "Use coarser bands": _with_coarser_bands(mapping),
                "Use propensity strata": _as_propensity(mapping),
            }
            if mapping.exposure.levels is not None:
                del offers["Use propensity strata"]
        if "positivity" in codes and mapping.exposure.levels is None:
            offers["Restrict to strata with both groups"] = replace(mapping, comparable_only=True)
    to_diagram = codes & {"too_many_strata", "invalid_adjustment", "unchecked_diagram"}
    if offers or to_diagram:
        with st.container(horizontal=True, vertical_alignment="center"):
            for label, changed in offers.items():
                if changed != mapping:
                    st.button(label, on_click=work.remap, args=(changed,))
            if to_diagram:
                st.page_link(state.visit().diagram_page, label="Find a minimal set in a causal diagram")


def cautions(work: Work, result: AnyResult) -> None:
    if work.drift and not work.unsaved:
        show.warning("This release gives a different result from the one that was saved. The page shows today's.")
        show.table(work.drift)
    if work.drawing.text.strip() and result.options.diagram is None:
        try:
            _ = work.drawing.diagram
        except InputError as error:
            show.warning(f"The stratifiers are not checked against the causal diagram. {error}")
    suggestions.design(work, result.tables.names)
    asked = questions.open_questions(work, result)
    for question in asked:
        questions.ask(work, question)
    for finding in result.findings:
        if finding.kind == "warning" and all(finding.text != question.text for question in asked):
            show.warning(finding.text)
    _remedies(work, {finding.code for finding in result.findings})


def show_brief(answer: Brief) -> None:
    lead = f'<p class="lead"><b>{escape(answer.lead)}</b> <span>{escape(answer.detail)}</span></p>'
    rest = "".join(f"<p>{escape(text)}</p>" for text in (answer.groups, " ".join(answer.why)) if text)
    kind = "answer refusal" if answer.is_refusal else "answer"
    st.html(f'<h2 class="said question">{escape(answer.title)}</h2><div class="{kind}">{lead}{rest}</div>')


def render(work: Work, result: Result) -> None:
    with st.container(gap="xsmall", key="answer"):
        show_brief(brief(result))
        with st.container(gap="xsmall"):
            show.text(f"{reading(result)} {row_account(result)}".strip(), "small")
            cautions(work, result)
        with st.container():
            if result.verdict.obstacle != "no_estimate":
                show.figure(strata_forest(result), titled=False)
        with st.container():
            show.bullets(x.text for x in result.findings if x.kind == "note" and not is_routine(x, result.measure))
