"""Typed counts as 2x2 tables with margins, one for each stratum. The browser's half is count_tables.js.

The browser shows each keystroke at once, and sends numbered edits until it hears that they were taken. So a rerun
never overwrites what is being typed, and a click elsewhere on the page carries the latest edits with it.
"""

import uuid
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path

import streamlit as st
from pydantic import TypeAdapter, ValidationError

from stratapp.ui import state
from stratapp.work.data import TypedCounts
from stratapp.work.editing import Work
from stratapp.work.grid_edits import Edit, apply_edit
from stratcore import InputError

MOST_TABLES = 30
_IN_SIGHT = 2  # tables
_KEY = "count-tables"  # the same for all work, so that the tables and the focus in them outlast a refresh or a restart
_SCRIPT, _STYLE = (Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".js", ".css"))


@dataclass(frozen=True)
class _Message:
    epoch: str
    edits: list[Edit]


@dataclass
class Taken:
    """The last edit that was taken, and what there is to say of a paste among them while the counts stay the same."""

    serial: int = 0
    counts: TypedCounts | None = None
    remarks: list[str] = field(default_factory=list)
    fault: str = ""


@dataclass(frozen=True)
class Headings:
    """`groups` head the rows and `outcomes` the columns. `cells` name each count for a screen reader."""

    exposure: str
    outcome: str
    groups: tuple[str, ...]
    outcomes: tuple[str, ...]
    cells: tuple[str, ...]


_MESSAGE = TypeAdapter(_Message)


def _headings(work: Work, typed: TypedCounts) -> Headings:
    exposure, outcome = typed.names.exposure.strip(), typed.names.outcome.strip()
    outcomes: tuple[str, ...] = ("Yes", "No") if outcome else ("Cases", "Non-cases")
    if typed.rates:
        outcomes = ("Cases", "Person-time")
    elif work.options.design == "case-control":
        outcomes = ("Cases", "Controls")
    if typed.levels:
        return Headings(exposure, outcome, typed.levels.exposure, typed.levels.outcome or outcomes, typed.columns)
    return Headings(exposure, outcome, ("Yes", "No") if exposure else ("Exposed", "Unexposed"), outcomes, typed.columns)


def taken() -> Taken:
    return st.session_state.setdefault(f"{_KEY} taken", Taken())


def focus_first_gap() -> None:
    st.session_state[f"{_KEY} focus"] = uuid.uuid4().hex


def note_paste(typed: TypedCounts, remarks: list[str], fault: str = "") -> None:
    """What is said stands below the counts. Where that is far down, it is also shown over the page."""
    last = taken()
    last.counts, last.remarks, last.fault = typed, remarks, fault
    if (fault or remarks) and len(typed.grid) > _IN_SIGHT:
        state.tell(fault or " ".join(remarks))


def take_edits() -> TypedCounts | None:
    """Edits count only in the epoch that they were made in. The browser decides what becomes of any others."""
    work, last = state.work(), taken()
    try:
        message = _MESSAGE.validate_python(st.session_state.get(_KEY, {}).get("typed"))
    except ValidationError:  # nothing was typed yet
        return None
    edits = [edit for edit in message.edits if edit.serial > last.serial]
    if not (edits and message.epoch == work.epoch and isinstance(typed := work.data, TypedCounts)):
        return None
    names, remarks, fault = typed.names, [], ""
    for edit in edits:
        try:
            typed, said = apply_edit(typed, edit)
            remarks += said
        except InputError as error:
            fault = f"Nothing was pasted. {error}"
    work.change(data=typed)
    last.serial = edits[-1].serial
    note_paste(typed, remarks, fault)
    if typed.names != names:
        work.refresh()
    return typed


def _on_typing() -> None:
    """Ahead of the page, and also where the same click leaves it."""
    take_edits()


def render(work: Work, typed: TypedCounts, show_rows: Callable[[], None]) -> None:
    tables = st.components.v2.component("count_tables", css=_STYLE, js=_SCRIPT, isolate_styles=False)
    data = {
        "epoch": work.epoch,
        "focus": st.session_state.get(f"{_KEY} focus"),
        "page": work.page,
        "taken": taken().serial,
        "grid": typed.grid or (typed.blank_row,),
        "values": typed.values(),
        "rates": typed.rates,
        "most": MOST_TABLES,
        **asdict(_headings(work, typed)),
    }
    tables(key=_KEY, data=data, on_typed_change=_on_typing, on_rows_change=show_rows)
