"""Saving and exporting, from a bar that stays in view."""

from functools import partial

import streamlit as st

from db.archive import ArchivedAnalysis, write_archive
from db.errors import NameTaken, NotFound, StorageError
from db.repository import Entry, new_version
from stratapp.reports.content import About
from stratapp.ui import show, state, visitor, widgets
from stratapp.work.editing import Work
from stratcore import InputError, Result
from stratcore.intake.vocabulary import tidy

_EXPORTS = {
    "Report": {".html": "HTML", ".docx": "Word"},
    "Tables": {".xlsx": "Excel", ".csv": "Counts as CSV"},
    "A script that reproduces the estimates": {".py": "Python", ".R": "R"},
}


def _saved(work: Work, entry: Entry) -> None:
    message = f"Saved “{entry.name}”" + (f" as version {entry.number}." if entry.number > 1 else ".")
    if work.saved and work.saved.id == entry.id and entry.number > work.saved.latest + 1:
        message += " It was also saved elsewhere since you opened it; every version is kept."
    if visitor.mode() == "key" and entry.number == 1:
        message += " Keep a recovery key, from the Saved page, so that you cannot lose it."
    work.saved, work.drift, work.example, work.notice = entry, None, None, None
    work.settle()
    state.tell(message)
    st.rerun()


def _way_out(work: Work, name: str, notes: str) -> None:
    show.text("To keep this analysis meanwhile, download it, and import it later on the Saved page.", "small")
    archived = ArchivedAnalysis(name=tidy(name) or "Unsaved analysis", versions=[new_version(work.document(), notes)])
    show.download("Download this analysis", write_archive([archived]), archived.name, ".json")


def _save(work: Work, name: str, notes: str, into: str | None) -> None:
    repository = visitor.repository()
    try:
        entry = repository.add_version(into, work.document(), notes) if into else None
    except NotFound:  # deleted in another tab
        entry = None
    _saved(work, entry or repository.create(name, work.document(), notes))


@st.dialog("Save analysis")
def _save_dialog(work: Work) -> None:
    opened, taken = work.saved, widgets.key("name in use")
    name = widgets.line("Name", opened.name if opened else "", f"name {opened and opened.name}", live=True)
    notes = st.text_area("Notes", opened.notes if opened else "", key=widgets.key("notes"), persist_state="session")
    if visitor.must_sign_in():
        show.warning("Saving needs you to sign in, which reloads the page.")
        _way_out(work, name, notes)
        return visitor.sign_in_button("dialog")
    into = opened.id if opened and tidy(name) == opened.name else None
    if into:
        show.text("Earlier versions are kept. Change the name to save a separate analysis.", "small")
    try:
        if st.button("Save new version" if into else "Save", type="primary"):
            _save(work, name, notes, into)
    except NameTaken as clash:
        st.session_state[taken] = (name, clash.analysis_id)
    except (InputError, StorageError) as error:
        show.error(f"Not saved. {error}")
        if isinstance(error, StorageError):
            _way_out(work, name, notes)
    if (clashing := st.session_state.get(taken)) and clashing[0] == name and not into:
        show.warning(f"You already have an analysis named “{tidy(name)}”. Choose another name, or add this to it.")
        if st.button("Save as its next version"):
            with show.faults():
                _save(work, name, notes, clashing[1])


@st.dialog("Export")
def _export_dialog(work: Work, result: Result) -> None:
    from stratapp.reports import formats, sheets

    file = work.analysis.origin
    # A saved name and notes describe what was saved.
    saved = None if work.unsaved else work.saved
    about = About(saved.name if saved else "", saved.notes if saved else "", file.name if file else "")
    name = about.name or f"{result.tables.names.exposure} and {result.tables.names.outcome}"
    for title, kinds in _EXPORTS.items():
        show.text(title, "title")
        with st.container(horizontal=True):
            for suffix, label in kinds.items():
                show.download(label, partial(formats.writer_for(suffix, about), result), name, suffix)
            if ".csv" in kinds:
                show.download(
                    "Estimates as CSV", partial(sheets.write_estimates_csv, result), f"{name} estimates", ".csv"
                )
    show.text("Each chart has its own SVG and PNG buttons. The Write-up tab has a sentence to copy.", "small")


def _status(work: Work) -> str:
    if work.saved is None:
        return "Not saved"
    version = f", version {work.saved.number}" if work.saved.latest > 1 else ""
    return f"{'Unsaved changes to' if work.unsaved else 'Saved as'} “{work.saved.name}”{version}"


def bar(work: Work, result: Result | None) -> None:
    with st.bottom, st.container(horizontal=True, vertical_alignment="center", wrap=False, key="status"):
        show.text(_status(work), "small")
        save = st.button("Save", type="primary", icon=":material/save:", disabled=result is None, key="save")
        export = st.button("Export", icon=":material/download:", disabled=result is None, key="export")
    with st.container():
        if save and result:
            _save_dialog(work)
        elif export and result:
            _export_dialog(work, result)
