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
from stratcore.prose import listing
from stratcore.tables import MAX_LEVELS, Levels

_ORDER_HELP = "As doses and grades have, and regions have not. Some tests need one."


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
    line = widgets.line("Scores for the trend", typed, f"scores {mark}", placeholder=hint, help=why)
    try:
        if line != typed:
            work.change_options(exposure_scores=_read_scores(line, labels))
    except InputError as error:
        return str(error)
    return ""


def _has_order(work: Work, part: str, labels: tuple[str, ...], default: bool) -> bool:
    option = f"{part}_ordered"
    now = _said(getattr(work.options, option), default)
    ordered = widgets.tick(
        f"The {part}'s levels have an order",
        now,
        f"{option} {hash((labels, work.mapping.exposure and work.mapping.exposure.variable.column))}",
        help=_ORDER_HELP,
    )
    if ordered != now:
        work.change_options(**{option: ordered})
    if ordered and not isinstance(work.data, TypedCounts):
        show.text(f"In order: {listing(labels, MAX_LEVELS, quote=True, last='then')}.", "small")
    return ordered


def levels_of(work: Work) -> Levels | None:
    if isinstance(work.data, TypedCounts):
        return work.data.levels
    with suppress(InputError):  # the page reports it
        return work.tables().levels
    return None


def render(work: Work) -> str:
    """Nothing, unless the counts have levels. Returns what must be mended before there can be a result."""
    if (levels := levels_of(work)) is None:
        return ""
    column, seen = work.mapping.exposure and work.mapping.exposure.variable.column, widgets.key("levels seen")
    column_before, before = st.session_state.get(seen, (column, levels))
    if (column_before, before) != (column, levels):
        _follow(work, before if column_before == column else None, levels)
    st.session_state[seen] = column, levels
    labels, fault, mark = levels.exposure, "", hash((column, levels.exposure))
    with st.container(gap="xsmall"):
        ordered = len(labels) > 2 and _has_order(work, "exposure", labels, levels.exposure_ordered)
        if len(levels.outcome) > 2:
            _has_order(work, "outcome", levels.outcome, levels.outcome_ordered)
    with st.container(horizontal=True):
        if not levels.outcome:
            now = work.options.reference_level if work.options.reference_level in labels else labels[0]
            if (chosen := widgets.pick("Reference level", {x: x for x in labels}, now, f"reference {mark}")) != now:
                work.change_options(reference_level=chosen)
        if ordered:
            fault = _scores(work, labels, mark)
    return fault
