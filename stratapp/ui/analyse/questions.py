"""Doubts about the data, each with a button for every answer."""

from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.work.editing import Work
from stratcore.questions import Answer, Question
from stratcore.result import AnyResult
from stratcore.wording.numbers import listing


def _answer(work: Work, answer: Answer) -> None:
    work.remap(mapping := work.mapping.answered(answer))
    if mapping.cells_hold == "time":
        work.change_data(rates=True)
        work.change_options(design="cohort", measure="rr")


def ask(work: Work, question: Question) -> None:
    with st.container(gap="xsmall"):
        show.warning(question.text)
        with st.container(horizontal=True, gap="xsmall"):
            for number, answer in enumerate(question.answers):
                key = widgets.key(f"answer {question.topic} {question.column} {number}")
                st.button(show.plain(answer.label), key=key, on_click=_answer, args=(work, answer))


def open_questions(work: Work, result: AnyResult) -> tuple[Question, ...]:
    """Those that did not stop the analysis. Without the file they cannot be answered, and stay warnings."""
    source = result.tables.source
    return source.questions if source and work.file else ()


def _forget(work: Work) -> None:
    work.change_data(mapping=replace(work.mapping, accepted=(), person=None, match_case=(), date_order=None))
    work.refresh()


def answers_given(work: Work) -> None:
    """The answers that no other control shows, with a way to take them back."""
    mapping = work.mapping
    said = []
    if mapping.person:
        said.append(f"Each value of “{mapping.person}” counts as one person.")
    if mapping.match_case:
        said.append(f"Exact spelling matters in {listing(mapping.match_case, quote=True)}.")
    if mapping.date_order:
        said.append(f"In dates the {'day' if mapping.date_order == 'dmy' else 'month'} comes first.")
    if accepted := [name for name in mapping.accepted if name not in mapping.cells]:
        said.append(f"Nothing more is asked about {listing(accepted, quote=True)}.")
    if said:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text(" ".join(said), "small")
            st.button("Ask again", type="tertiary", on_click=_forget, args=(work,))
