"""Comparing saved analyses, or versions of one."""

import streamlit as st

from db.repository import Entry, Repository
from stratapp.charts.figure import MOST_ROWS
from stratapp.comparison import Compared, Comparison, shared_measures
from stratapp.ui import show
from stratapp.work.changed_results import drift_table
from stratcore.wording.terms import capital


def _load(repository: Repository, entry: Entry, name: str) -> Compared:
    document = repository.open(entry.id, entry.number)[1]
    result = document.recompute()
    if drift := drift_table(document, result):
        show.warning(f"This release gives “{name}” a different result from the one saved. The comparison uses today's.")
        show.table(drift)
    return Compared(name, document, result)


def _exports(comparison: Comparison) -> None:
    from stratapp.reports import content, html, sheets, word

    show.text("Export this comparison", "title")
    with st.container(horizontal=True):
        show.download("HTML", lambda: html.write_html(content.comparison_report(comparison)), "comparison", ".html")
        show.download("Word", lambda: word.write_word(content.comparison_report(comparison)), "comparison", ".docx")
        show.download("Excel", lambda: sheets.write_comparison_excel(comparison), "comparison", ".xlsx")


def render(repository: Repository) -> None:
    place = st.container()
    earlier = st.checkbox("Offer earlier versions too", key="earlier versions", persist_state="session")
    entries = {f"{e.id} {e.number}": e for e in repository.entries(every_version=earlier)}
    names = {key: e.name + f" (version {e.number})" * (e.number < e.latest) for key, e in entries.items()}
    chosen = place.multiselect(
        "Analyses to compare",
        list(entries),
        format_func=names.__getitem__,
        key="compared",
        persist_state="session",
        max_selections=MOST_ROWS,
        placeholder="Choose two or more",
    )
    if len(chosen) < 2:
        return show.text("Save two analyses, or two versions of one, to compare them." * (len(entries) < 2))
    analyses = [_load(repository, entries[key], names[key]) for key in chosen]
    measures = shared_measures(analyses)
    measure = next(iter(measures), None)
    if len(measures) > 1:
        measure = st.selectbox("Measure", measures, format_func=lambda m: capital(m.replace("_", " ")), width=240)
    comparison = Comparison(analyses, measure)
    for warning in comparison.warnings():
        show.warning(warning)
    show.figure(comparison.forest())
    show.table(comparison.estimates_table())
    show.table(comparison.differences_table())
    _exports(comparison)
