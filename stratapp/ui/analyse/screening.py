"""Screening an uploaded study: candidate confounders and cut points."""

import streamlit as st

from stratapp.charts.forest import trials_forest
from stratapp.ui import show, state, widgets
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratapp.work.paper_plan import free_columns
from stratcore import Result
from stratcore.causal import screening
from stratcore.causal.screening import Trial
from stratcore.intake.coding.profile import Profile
from stratcore.intake.layouts.guesses import could_confound
from stratcore.wording.numbers import listing

_MOST_LOOKED_AT, _MOST_SUGGESTED = 100, 15
_KINDS = {"confounders": "Candidate confounders", "bands": "Cut points"}


def _open(work: Work, trial: Trial) -> None:
    work.remap(trial.mapping)
    state.tell(f"The analysis above now shows “{trial.name}”.")


def _open_buttons(work: Work, trials: list[Trial]) -> None:
    show.text("Open as a full analysis", "title")
    with st.container(horizontal=True, gap="xsmall"):
        for trial in trials:
            st.button(show.plain(trial.name), key=f"open trial {trial.name}", on_click=_open, args=(work, trial))


def _kept(work: Work, label: str, options: list[str], suggested: list[str]) -> tuple[str, ...]:
    """A choice that outlives opening a row as a full analysis."""
    before = work.screened.get(label, tuple(suggested))
    chosen = widgets.some_of(label, options, before, label, placeholder="Choose")
    if set(chosen) != set(before) & set(options):
        work.screened = work.screened | {label: chosen}
    return chosen


def _candidates(work: Work, upload: Upload, label: str, columns: list[str], likely: list[str]) -> dict[str, Profile]:
    names = _kept(work, label, columns, likely)
    if rest := [name for name in columns if name not in names]:
        show.text(f"Not tried, unless you add them: {listing(rest, 12)}.", "small")
    return {name: upload.profile(name) for name in names}


def _is_likely(upload: Upload, name: str) -> bool:
    """The first rows are enough to rule out an identifier, which is slow to read in a large file."""
    first = upload.glance(name)
    return (not first.one_each or could_confound(name, first)) and could_confound(name, upload.profile(name))


def _confounders(work: Work, upload: Upload) -> None:
    columns, mapping, options = free_columns(upload, work.mapping), work.mapping, work.options
    likely = [name for name in columns[:_MOST_LOOKED_AT] if _is_likely(upload, name)]
    candidates = _candidates(work, upload, "Variables to try", columns, likely[:_MOST_SUGGESTED])
    key = ("confounders", mapping, options, *candidates)
    trials = upload.remember(key, lambda data: screening.screen_confounders(data, mapping, options, candidates))
    if trials:
        show.info(
            "A change in estimate does not tell a confounder from a mediator or a collider. Decide that from what "
            "causes what, on the Causal diagram page."
        )
        note = "Each variable alone, the largest change first. Its crude estimate is for the same rows."
        show.table(screening.adjusted_table(trials, "Adjusted for", note), titled=False)
        show.figure(trials_forest("Adjusted for each variable alone", trials, with_crude=True))
        _open_buttons(work, trials)


def _bands(work: Work, upload: Upload) -> None:
    mapping, options = work.mapping, work.options
    profiles = {v.column: FileColumns(upload, mapping).profile(v.column) for v in mapping.by}
    numeric = [name for name, about in profiles.items() if about.numeric and about.distinct > 2]
    if not numeric:
        return show.text("Stratify by a numeric column to see whether its cut points matter.")
    column = widgets.pick("Stratifier", {name: name for name in numeric}, numeric[0], "band column")
    trials = upload.remember(
        ("bands", mapping, options, column), lambda data: screening.vary_bands(data, mapping, options, column)
    )
    note = "Quantile bands. An estimate that keeps moving as they get finer shows confounding left within wide bands."
    show.table(screening.adjusted_table(trials, "Cut into", note), titled=False)
    show.figure(trials_forest("Do the cut points matter?", trials))
    _open_buttons(work, trials)


def render(work: Work, _: Result) -> None:
    kind = widgets.switch("Screen", _KINDS, "confounders", "screen", label_visibility="collapsed")
    if work.upload:
        {"confounders": _confounders, "bands": _bands}[kind](work, work.upload)
