"""The controls of an analysis by levels: the levels of typed counts, the reference, the order and the scores."""

import math
import re
from contextlib import suppress

import streamlit as st

from stratapp.ui import show, state, widgets
from stratapp.work.data import TypedCounts
from stratapp.work.editing import Work
from stratapp.work.typed_levels import as_line, with_levels
from stratcore import InputError
from stratcore.tables import Levels

_ORDER_HELP = (
    "Its levels are listed in an order that means something, as doses are and regions are not. "
    "Tests for a trend need that."
)


def typed_levels(typed: TypedCounts, place: str) -> None:
    """`place` tells apart the copy under Options from the one that stands beside a grid with levels."""
    names, fault = [f"{part} levels {place}" for part in ("exposure", "outcome")], f"levels fault {place}"

    def keep() -> None:
        work, lines = state.work(), [st.session_state.get(widgets.key(name), "") for name in names]
        try:
            if isinstance(work.data, TypedCounts):
                work.change(data=with_levels(work.data, *lines))
                _follow(work, typed.levels, work.data.levels)
                work.refresh()
        except InputError as error:
            st.session_state[widgets.key(fault)] = str(error)

    levels = typed.levels
    exposure, outcome = (as_line(levels.exposure), as_line(levels.outcome)) if levels else ("", "")
    hint = "Two sides, or e.g. none, light, heavy"
    widgets.line("Exposure levels, in order", exposure, names[0], placeholder=hint, on_change=keep)
    if outcome or (place == "under options" and not typed.rates):
        hint = "Two sides, or e.g. worse, same, better"
        widgets.line("Outcome levels, in order", outcome, names[1], placeholder=hint, on_change=keep)
    if message := st.session_state.get(widgets.key(fault)):
        show.error(message)


def _follow(work: Work, old: Levels | None, new: Levels | None) -> None:
    """When the levels change, what was said of them holds only as far as it still means the same."""
    options = work.options
    if old is None or new is None or not set(old.exposure) & set(new.exposure):
        work.change_options(reference_level=None, exposure_scores=None, exposure_ordered=None)
    elif old.exposure != new.exposure:
        scores = dict(zip(old.exposure, options.exposure_scores or (), strict=False))
        work.change_options(
            exposure_scores=tuple(map(scores.__getitem__, new.exposure))
            if scores.keys() >= set(new.exposure)
            else None,
            exposure_ordered=_said(options.exposure_ordered, old.exposure_ordered),
        )
    if old is None or new is None or not set(old.outcome) & set(new.outcome):
        work.change_options(outcome_ordered=None)
    elif old.outcome != new.outcome:
        work.change_options(outcome_ordered=_said(options.outcome_ordered, old.outcome_ordered))


def _said(choice: bool | None, default: bool) -> bool:
    return default if choice is None else choice


def _read_scores(line: str, labels: tuple[str, ...]) -> tuple[float, ...] | None:
    scores = []
    for text in re.findall(r"[^\s,;]+", line):
        with suppress(ValueError):
            if math.fabs(score := float(text)) < 1e100:
                scores.append(score)
                continue
        raise InputError(f"The score “{text}” is not a number. Give one for each of the {len(labels)} levels.")
    return tuple(scores) or None


def _scores(work: Work, labels: tuple[str, ...], mark: int) -> str:
    """Returns what is wrong with them, if anything."""
    typed = ", ".join(f"{score:.15g}" for score in work.options.exposure_scores or ())
    why = "One number for each level, with a decimal point: its typical dose, say. Even steps if left empty."
    hint = ", ".join(map(str, range(len(labels))))
    line = widgets.line("Scores for the trend", typed, f"scores {mark}", placeholder=hint, help=why, width=190)
    try:
        if line != typed:
            work.change_options(exposure_scores=_read_scores(line, labels))
    except InputError as error:
        return str(error)
    return ""


def _has_order(work: Work, part: str, default: bool, mark: int) -> bool:
    option = f"{part}_ordered"
    now = _said(getattr(work.options, option), default)
    ordered = widgets.tick(f"{part.capitalize()} is ordered", now, f"{option} {mark}", help=_ORDER_HELP)
    if ordered != now:
        work.change_options(**{option: ordered})
    return ordered


def levels_of(work: Work) -> Levels | None:
    if isinstance(work.data, TypedCounts):
        return work.data.levels
    with suppress(InputError):  # the page reports it
        return work.tables().levels
    return None


def _reference_and_contrast(work: Work, labels: tuple[str, ...], mark: int) -> str:
    """Returns the level that is to be shown in full, if any."""
    names = work.tables().names.with_labels(work.options.labels)
    shown, first = dict(zip(labels, names.levels(names.exposure, labels), strict=True)), st.container(width=230)
    now = work.options.reference_level if work.options.reference_level in labels else labels[0]
    if (reference := widgets.pick("Reference level", shown, now, f"reference {mark}", width=150)) != now:
        work.change_options(reference_level=reference)
    contrasts = {label: f"{shown[label]} against {shown[reference]}" for label in labels if label != reference}
    with first:
        why = "One level against the reference has every check and detail."
        return widgets.pick("Show", {"": "All levels", **contrasts}, "", f"contrast {mark} {reference}", help=why)


def render(work: Work) -> tuple[str, str]:
    """Nothing, unless the counts have levels. Returns the level to show in full, and what must be mended first."""
    try:
        tables = work.tables()
    except InputError:  # the page reports it
        return "", ""
    if (levels := tables.levels) is None:
        return "", ""
    columns = () if isinstance(work.data, TypedCounts) else (tables.names.exposure,)
    columns_before, before = st.session_state.get(seen := widgets.key("levels seen"), (columns, levels))
    if (columns_before, before) != (columns, levels):
        _follow(work, before if columns_before == columns else None, levels)
    st.session_state[seen] = columns, levels
    labels, contrast, fault, mark = levels.exposure, "", "", hash((columns, levels.exposure))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        if not levels.outcome:
            contrast = _reference_and_contrast(work, labels, mark)
        if len(levels.outcome) > 2:
            _has_order(work, "outcome", levels.outcome_ordered, hash(levels.outcome))
        if len(labels) > 2 and _has_order(work, "exposure", levels.exposure_ordered, mark):
            fault = _scores(work, labels, mark)
    return contrast, fault
