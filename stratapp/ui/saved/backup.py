"""Exporting the whole library, and importing."""

from dataclasses import replace

import streamlit as st

from db.archive import ArchivedAnalysis, read_archive, write_archive
from db.repository import Repository
from stratapp.ui import show, uploads, visitor
from stratcore.intake.limits import MEGABYTE
from stratcore.wording.numbers import listing, plural


def _has_data(archived: list[ArchivedAnalysis]) -> bool:
    return any(version.data for each in archived for version in each.versions)


def _without_data(archived: list[ArchivedAnalysis]) -> list[ArchivedAnalysis]:
    return [replace(each, versions=[replace(version, data=None) for version in each.versions]) for each in archived]


def offer_download(label: str, archived: list[ArchivedAnalysis], name: str) -> None:
    content = write_archive(archived)
    show.download(label, content, name, ".json", type="primary")
    if _has_data(archived):
        show.warning("This file includes the data that were kept, every row of them.")
        show.download("Download without the data", write_archive(_without_data(archived)), name, ".json")
    if len(content) > (most := st.get_option("server.maxUploadSize")) * MEGABYTE:
        show.warning(f"This file is over the {most} MB that can be imported here. Export analyses one by one too.")


def _import(repository: Repository, content: bytes) -> None:
    archived = read_archive(content)
    refused = _has_data(archived) and not visitor.may_keep_data()
    names = repository.take_in(_without_data(archived) if refused else archived)
    report = f"Imported {plural(sum(map(bool, names)), 'analysis', 'analyses')}."
    if None in names:
        report += f" Skipped {names.count(None):,} that you already have."
    if renamed := [new for new, old in zip(names, archived, strict=True) if new and new != old.name]:
        report += f" Where a name was in use, the import is named {listing(renamed, quote=True)}."
    if refused:
        report += " This copy of the app keeps no data files, so the export's were left out. The counts are whole."
    st.success(show.plain(report))


def render(repository: Repository) -> None:
    show.heading("Export")
    show.text("One JSON file with every analysis and version, apart from deleted ones.")
    if st.button("Export all"):
        archived = repository.export()
        offer_download(f"Download {plural(len(archived), 'analysis', 'analyses')}", archived, "saved analyses")
    show.heading("Import")
    number = st.session_state.setdefault("imports", 0)
    if given := uploads.take(f"import {number}"):
        number = st.session_state.imports = number + 1
    label = "An export from any copy of this app. Nothing that you have is overwritten."
    st.file_uploader(label, key=f"import {number}")
    if given:
        with show.faults():
            _import(repository, given[1])
