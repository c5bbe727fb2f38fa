"""The dialog that saves the analysis."""

from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from db.archive import ArchivedAnalysis, write_archive
from db.errors import NameTaken, NotFound, StorageError
from db.kept_files import KeptFile
from db.repository import Entry, new_version
from stratapp.ui import show, state, visitor, widgets
from stratapp.work.editing import Work
from stratcore import InputError
from stratcore.intake.vocabulary import tidy


@dataclass(frozen=True)
class _Form:
    name: str
    notes: str
    keep_data: bool


def _data(work: Work, form: _Form) -> KeptFile | None:
    if not (form.keep_data and (origin := work.analysis.origin)):
        return None
    kept = KeptFile.of(work.upload.content) if work.upload else visitor.repository().kept_file(origin.digest)
    if kept is None:
        raise InputError("The data that were kept have been removed since. Upload the file again, or untick the box.")
    return kept


def _saved(work: Work, entry: Entry) -> None:
    message = f"Saved “{entry.name}”" + (f" as version {entry.number}." if entry.number > 1 else ".")
    if work.saved and work.saved.id == entry.id and entry.number > work.saved.latest + 1:
        message += " It was also saved elsewhere since you opened it; every version is kept."
    if visitor.mode() == "key" and entry.number == 1:
        message += " Keep a recovery key, from the Saved page, so that you cannot lose it."
    work.mark_saved(entry)
    state.tell(message)
    state.close_dialog()
    st.rerun()


def _way_out(work: Work, form: _Form) -> None:
    show.text("To keep this analysis meanwhile, download it, and import it later on the Saved page.", "small")
    archived = ArchivedAnalysis(tidy(form.name) or work.title, [new_version(work.document(), form.notes)])
    show.download("Download this analysis", write_archive([archived]), archived.name, ".json")


def _save(work: Work, form: _Form, into: str | None) -> None:
    repository, version = visitor.repository(), (work.document(), form.notes, _data(work, form))
    try:
        entry = repository.add_version(into, *version) if into else None
    except NotFound:  # deleted in another tab
        entry = None
    _saved(work, entry or repository.create(form.name, *version))


def _default_name(work: Work) -> str:
    if work.saved:
        return work.saved.name

    def free() -> str:
        with suppress(InputError, StorageError):
            return visitor.repository().free_name(work.title)
        return work.title

    return work.remember(("name", work.title, work.page), free)


def _ask(work: Work) -> _Form:
    """Nothing here depends on what is being typed, so the button neither moves nor changes under a click."""
    opened, default = work.saved, _default_name(work)
    # Keyed by the page, so that the browser's text is taken up again after a restart.
    name = st.text_input("Name", default, key=f"name {work.page} {work.title}")
    before = (opened.notes if opened else "") if work.notes is None else work.notes
    notes = work.notes = st.text_area("Notes", before, key=f"notes {work.page}")
    was_kept, keep_data = bool(opened and opened.data_kept), False
    if (work.upload or work.has_kept_file) and visitor.may_keep_data():
        keep_data = widgets.tick("Keep the data with this analysis", was_kept, "keep data")
        show.text(
            "Stores the whole file, every row and column, unencrypted, so that you can stratify it another way later. "
            "Otherwise only its counts are saved.",
            "small",
        )
    elif work.analysis.origin and visitor.may_keep_data():
        show.text("Only the counts will be saved. To keep the data too, upload the file again first.", "small")
    if opened:
        show.text("The same name adds a version, and keeps the earlier ones. Another makes a new analysis.", "small")
    return _Form(name, notes, keep_data)


@st.dialog("Save analysis", on_dismiss=state.close_dialog)
def dialog() -> None:
    work, taken = state.work(), widgets.key("name in use")
    form = _ask(work)
    if visitor.must_sign_in():
        show.warning("Saving needs you to sign in. Your work is offered again when you come back.")
        _way_out(work, form)
        return visitor.sign_in_button("dialog")
    into = work.saved.id if work.saved and tidy(form.name) == work.saved.name else None
    try:
        if st.button("Save", type="primary", key=widgets.key("confirm save")):
            _save(work, form, into)
    except NameTaken as clash:
        st.session_state[taken] = (form.name, clash.analysis_id)
    except (InputError, StorageError) as error:
        show.error(f"Not saved. {error}")
        if isinstance(error, StorageError):
            _way_out(work, form)
    if (clashing := st.session_state.get(taken)) and clashing[0] == form.name and not into:
        show.warning(f"You already have an analysis named “{tidy(form.name)}”. Choose another name, or add this to it.")
        if st.button("Save as its next version", key=widgets.key("next version")):
            with show.faults():
                _save(work, form, clashing[1])
