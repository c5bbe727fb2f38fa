"""Choosing the exposure and the outcome, and which of their values are on which side."""

from dataclasses import dataclass

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import level_columns, suggestions
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore.intake.coding.levels import bands_at
from stratcore.intake.coding.profile import MOST_LISTED, Profile
from stratcore.intake.layouts.guesses import likely_sides
from stratcore.intake.mapping import Binary, Mapping, Variable
from stratcore.intake.vocabulary import BLANK
from stratcore.wording.numbers import listing, plural


@dataclass(frozen=True)
class Part:
    name: str
    positive: str
    negative: str


EXPOSURE = Part("Exposure", "Exposed", "Unexposed")
OUTCOME = Part("Outcome", "Case", "Non-case")
_SHORT_LABEL = 5  # longer ones are cut off in half of the pane


def value_options(about: Profile, earlier: tuple[str, ...], mapping: Mapping) -> dict[str, str]:
    """The values to offer, with their numbers of rows. Earlier choices stay on offer, so none is dropped unseen."""
    rows = dict(zip(about.labels, about.rows, strict=True)) | ({BLANK: about.missing} if about.missing else {})
    of_people = not (mapping.count or mapping.events or mapping.cells)
    sizes = {value: f"n = {count:,}" if of_people else plural(count, "row") for value, count in rows.items()}
    return {value: value for value in earlier} | {value: f"{value} ({size})" for value, size in sizes.items()}


def _threshold(part: Part, before: Binary, about: Profile) -> tuple[Binary, str]:
    column, cuts = before.variable.column, before.variable.cuts
    was_below = any(label.startswith("<") for label in before.positive)
    with st.container(horizontal=True):
        hint = "" if about.median is None else f"The median is {about.median:.6g}"
        cut = widgets.number(
            "Threshold", cuts[0] if cuts else None, f"{part.name} cut {column}", placeholder=hint, format="%g"
        )
        ways = {"above": "At or above it", "below": "Below it"}
        way = widgets.pick(part.positive, ways, "below" if was_below else "above", f"{part.name} way {column}")
    if cut is None:
        return Binary(Variable(column)), f"“{column}” holds many numbers: give the threshold that splits it."
    low, high = bands_at((cut,)).labels
    return Binary(Variable(column, (cut,)), *(((low,), (high,)) if way == "below" else ((high,), (low,)))), ""


def _either_way(work: Work, part: Part, column: str, about: Profile) -> None:
    """Two values need one click. The likelier way round comes first."""
    first, second = (x[0] for x in likely) if all(likely := likely_sides(about, part is OUTCOME)) else about.labels
    with st.container(horizontal=True, gap="xsmall"):
        for yes, no in ((first, second), (second, first)):
            st.button(
                show.plain(f"{part.positive}: {yes}"),
                key=widgets.key(f"{part.name} is {yes}"),
                on_click=suggestions.choose,
                args=(work,),
                kwargs={part.name.lower(): Binary(Variable(column), (yes,), (no,))},
            )


def _assignment(work: Work, columns: FileColumns, part: Part, before: Binary, about: Profile) -> tuple[Binary, str]:
    column, chosen = before.variable.column, [before.positive, before.negative]
    asked = part is OUTCOME and columns.flags_censoring(column) and None not in about.sides  # by the analysis
    if not any(chosen) and None not in about.sides and not asked:
        chosen = about.recognised
    options = value_options(about, (*chosen[0], *chosen[1]), work.mapping)
    with st.container(horizontal=max(map(len, about.labels), default=0) <= _SHORT_LABEL):
        for i, label in enumerate((part.positive, part.negative)):
            name = f"{label} values {column}"
            chosen[i] = widgets.some_of(
                label, list(options), chosen[i], name, format_func=options.get, placeholder="Choose"
            )
    rest = [label for label in about.labels if label not in (*chosen[0], *chosen[1])]
    if all(chosen) and rest:
        show.text(f"On neither side, so left out: {listing(rest, quote=True)}.", "small")
    elif any(chosen) and len(rest) == 1:
        show.text(f"{part.negative if chosen[0] else part.positive}: the other value, “{rest[0]}”.", "small")
    elif not any(chosen) and len(rest) == 2 and not asked:
        _either_way(work, part, column, about)
    settled = asked or all(chosen) or (any(chosen) and len(rest) < 2) or not about.labels
    prompt = f"Say which values of “{column}” mean {part.positive.lower()} and which {part.negative.lower()}."
    return Binary(Variable(column), chosen[0], chosen[1]), "" if settled else prompt


def choose(
    work: Work, columns: FileColumns, part: Part, before: Binary | None, other: Binary | None
) -> tuple[Binary | None, str]:
    """The choice so far, and what is still to be said about it. The `other` side's column is offered last."""
    earlier = before.variable.column if before else None
    names = columns.names(columns.guesses.outcomes if part is OUTCOME else columns.guesses.exposures)
    names.sort(key=lambda name: other is not None and name == other.variable.column)
    looks = {"placeholder": "Choose a column", "format_func": columns.title}
    column = widgets.one_of(part.name, names, earlier, f"{part.name} column", **looks)
    with st.container():
        return _values(work, columns, part, column, before if column == earlier else None)


def _values(
    work: Work, columns: FileColumns, part: Part, column: str | None, before: Binary | None
) -> tuple[Binary | None, str]:
    if column is None:
        return None, f"Choose the {part.name.lower()} column."
    about = columns.profile(column)
    before = before or Binary(Variable(column))
    if level_columns.wanted(part.name, before, about):
        return level_columns.choose(columns, part.name, before, about)
    if before.levels is not None:
        before = Binary(Variable(column))
    if before.variable.cuts or (about.continuous and not (before.positive or before.negative)):
        return _threshold(part, before, about)
    if about.distinct > MOST_LISTED:
        return before, f"“{column}” has {about.distinct:,} different values, too many to assign. Choose another column."
    return _assignment(work, columns, part, before, about)
