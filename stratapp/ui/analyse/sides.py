"""Choosing the exposure and the outcome, and which of their values are on which side."""

from dataclasses import dataclass

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.upload import Upload
from stratcore.intake.coding.levels import bands_at
from stratcore.intake.coding.profile import MOST_LISTED, Profile
from stratcore.intake.mapping import Binary, Variable
from stratcore.intake.vocabulary import BLANK
from stratcore.wording.numbers import listing


@dataclass(frozen=True)
class Part:
    name: str
    positive: str
    negative: str


EXPOSURE = Part("Exposure", "Exposed", "Unexposed")
OUTCOME = Part("Outcome", "Case", "Non-case")


def value_options(about: Profile, earlier: tuple[str, ...]) -> dict[str, str]:
    """The values to offer, with their numbers of rows. Earlier choices stay on offer, so none is dropped unseen."""
    rows = dict(zip(about.labels, about.rows, strict=True)) | ({BLANK: about.missing} if about.missing else {})
    return {value: value for value in earlier} | {value: f"{value} (n = {count:,})" for value, count in rows.items()}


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


def _assignment(part: Part, before: Binary, about: Profile) -> tuple[Binary, str]:
    column, chosen = before.variable.column, [before.positive, before.negative]
    if not any(chosen) and None not in about.sides:
        chosen = about.recognised
    options = value_options(about, (*chosen[0], *chosen[1]))
    with st.container(horizontal=True):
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
    settled = all(chosen) or (any(chosen) and len(rest) < 2) or not about.labels
    prompt = f"Say which values of “{column}” mean {part.positive.lower()} and which {part.negative.lower()}."
    return Binary(Variable(column), chosen[0], chosen[1]), "" if settled else prompt


def choose(upload: Upload, part: Part, before: Binary | None) -> tuple[Binary | None, str]:
    """The choice so far, and what is still to be said about it."""
    earlier = before.variable.column if before else None
    column = widgets.one_of(
        part.name, upload.dataset().columns, earlier, f"{part.name} column", placeholder="Choose a column"
    )
    if column is None:
        return None, f"Choose the {part.name.lower()} column."
    about = upload.profile(column)
    before = before if before and column == earlier else Binary(Variable(column))
    if before.variable.cuts or (about.continuous and not (before.positive or before.negative)):
        return _threshold(part, before, about)
    if about.distinct > MOST_LISTED:
        return before, f"“{column}” has {about.distinct:,} different values, too many to assign. Choose another column."
    return _assignment(part, before, about)
