"""Screening an uploaded study: candidate confounders, outbreak exposures, and cut points."""

from dataclasses import replace

import streamlit as st

from stratapp.charts.forest import trials_forest
from stratapp.ui import show, state, widgets
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore import Result
from stratcore.causal import screening
from stratcore.causal.screening import Trial
from stratcore.intake.coding.profile import Profile
from stratcore.intake.layouts.guesses import could_confound
from stratcore.wording.numbers import listing

_MOST_LOOKED_AT, _MOST_SUGGESTED = 100, 15
_KINDS = {"confounders": "Candidate confounders", "exposures": "Many exposures", "bands": "Cut points"}


def _free_columns(work: Work, upload: Upload, with_exposure: bool = False) -> list[str]:
    exposure = None if with_exposure else work.mapping.exposure
    taken = replace(work.mapping, by=(), propensity=None, exposure=exposure).roles
    return [name for name in upload.dataset().columns if name not in taken]


def _open(work: Work, trial: Trial) -> None:
    work.remap(trial.mapping)
    if trial.result and trial.result.options.measure != work.options.measure:
        work.change_options(measure=trial.result.options.measure)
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


def _coding(work: Work, candidates: dict[str, Profile]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Asks what the values mean in columns that do not say, such as those of 1 and 2."""
    own = work.mapping.exposure.variable.column if work.mapping.exposure else None
    unclear = {
        n: x for n, x in candidates.items() if n != own and not (screening.reads_as_yes_or_no(x) or x.continuous)
    }
    if not (values := list(dict.fromkeys(label for about in unclear.values() for label in about.labels))):
        return (), ()
    show.text(f"In {listing(list(unclear), 12)}, the values do not say who was exposed. One coding is used for all.")
    with st.container(horizontal=True):
        return _kept(work, "Values that mean exposed", values, []), _kept(
            work, "Values that mean unexposed", values, []
        )


def _confounders(work: Work, upload: Upload) -> None:
    columns, mapping, options = _free_columns(work, upload), work.mapping, work.options
    likely = [name for name in columns[:_MOST_LOOKED_AT] if could_confound(name, upload.profile(name))]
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


def _exposures(work: Work, upload: Upload) -> None:
    columns, mapping, options = _free_columns(work, upload, with_exposure=True), work.mapping, work.options
    likely = [name for name in columns[:_MOST_LOOKED_AT] if screening.could_expose(upload.profile(name))]
    candidates = _candidates(work, upload, "Exposures to try", columns, likely)
    coding = _coding(work, candidates)
    key = ("exposures", mapping, options, coding, *candidates)
    if trials := upload.remember(
        key, lambda data: screening.screen_exposures(data, mapping, options, candidates, coding)
    ):
        show.table(screening.attack_rate_table(trials))
        show.figure(trials_forest("Each exposure", trials))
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
        {"confounders": _confounders, "exposures": _exposures, "bands": _bands}[kind](work, work.upload)


def before_choosing_exposure(work: Work, upload: Upload) -> None:
    if widgets.tick("Not sure which exposure? Compare the attack rates of many", False, "attack rates"):
        _exposures(work, upload)
