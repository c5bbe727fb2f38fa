"""Comparing saved analyses, or versions of one."""

import streamlit as st

from db.document import Document
from db.repository import Entry, Repository
from stratapp.charts.figure import MOST_ROWS
from stratapp.comparison import Compared, Comparison, shared_measures
from stratapp.ui import show, state
from stratapp.work.changed_results import drift_table
from stratcore.result import AnyResult
from stratcore.wording.display import Display
from stratcore.wording.terms import capital


def _work_out(repository: Repository, entry: Entry) -> tuple[Document, AnyResult, Display | None]:
    document = repository.open(entry.id, entry.number)[1]
    result = document.recompute()
    return document, result, drift_table(document, result)


def _load(repository: Repository, entry: Entry, name: str) -> Compared:
    """A version never changes, so it is worked out once."""
    document, result, drift = state.visit().compared.get((entry.id, entry.number), lambda: _work_out(repository, entry))
    if drift:
        show.warning(f"This release gives “{name}” a different result from the one saved. The comparison uses today's.")
        show.table(drift)
    return Compared(name, document, result)


def _choose(repository: Repository) -> list[tuple[Entry, str]]:
    """An analysis is chosen by its id, and so follows its newest version. An earlier version is chosen for itself."""
    place, visit = st.container(), state.visit()
    earlier = st.checkbox("Offer earlier versions too", key="earlier versions", persist_state="session")
    versions, before = repository.entries(every_version=True), visit.chosen_to_compare
    entries = {e.id if e.number == e.latest else f"{e.id} {e.number}": e for e in versions}
    names = {key: e.name if key == e.id else f"{e.name} (version {e.number})" for key, e in entries.items()}
    for key, seen in before.items():
        if (now := entries.get(key)) is None:
            show.info(f"“{seen.name}” is no longer among your saved analyses, so it has left the comparison.")
        elif now.number != seen.number:
            show.info(f"“{now.name}” has been saved again. The comparison now shows its version {now.number}.")
    chosen = place.multiselect(
        "Analyses to compare",
        [key for key, entry in entries.items() if earlier or key == entry.id or key in before],
        [key for key in before if key in entries],
        format_func=names.__getitem__,
        key=f"compared {hash(tuple(names.items()))}",  # Streamlit would drop a choice whose label has changed
        max_selections=MOST_ROWS,
        placeholder="Choose two or more",
    )
    visit.chosen_to_compare = {key: entries[key] for key in chosen}
    if len(entries) < 2:
        show.text("Save two analyses, or two versions of one, to compare them.")
    return [(entries[key], names[key]) for key in chosen]


def _exports(comparison: Comparison) -> None:
    from stratapp.reports import content, html, sheets, word

    show.text("Export this comparison", "title")
    with st.container(horizontal=True):
        show.download("HTML", lambda: html.write_html(content.comparison_report(comparison)), "comparison", ".html")
        show.download("Word", lambda: word.write_word(content.comparison_report(comparison)), "comparison", ".docx")
        show.download("Excel", lambda: sheets.write_comparison_excel(comparison), "comparison", ".xlsx")


def render(repository: Repository) -> None:
    if len(chosen := _choose(repository)) < 2:
        return
    analyses = [_load(repository, entry, name) for entry, name in chosen]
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
