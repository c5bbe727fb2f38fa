"""An outbreak's line list: which columns are exposures, and who is exposed in each."""

import re
from dataclasses import replace

import numpy as np

from stratcore.intake.coding import levels, sides
from stratcore.intake.coding.profile import Profile, is_code
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.layouts.prepared import Prepared
from stratcore.intake.mapping import Binary, Mapping

_MOST_ANSWERS = 8
_TICKS = ("x", "X", "+", "✓", "✔")
_ILLNESS = re.compile(r"\b(ill|illness|sick|case|malade|krank|enfermo)\b")
# What follows from being ill would head the table, and a person's sex is no item on the menu.
_NOT_AN_EXPOSURE = re.compile(
    r"\b(diarr\w*|vomit\w*|nause\w*|fever|chills?|cramps?|headaches?|\w*pain|abdo\w*|bloody?|stool|cough|rash|jaundice"
    r"|myalgia|fatigue|symptom\w*|onset|hospital\w*|admitted|doctor|died|dead|death|confirmed|lab|pcr|culture|tested"
    r"|gp|physician|medical|emergency|specimen|recovered"
    r"|sex|gender|male|female|interview\w*|consent\w*)\b"
)


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def names_an_illness(name: str) -> bool:
    """Whether an outcome is called what a line list calls it."""
    return bool(_ILLNESS.search(_words(name)))


def reads_as_yes_or_no(about: Profile) -> bool:
    return {0, 1} <= set(about.sides)


def is_tick_box(about: Profile) -> bool:
    """Whether a column holds one mark, or else is blank."""
    return bool(about.missing) and len(about.labels) == 1 and (about.sides == [1] or about.labels[0] in _TICKS)


def could_expose(name: str, about: Profile) -> bool:
    """Whether a column holds ticks, yes and no, or 1 and 2, with few strays, and is no symptom or identifier."""
    if is_code(name) or names_an_illness(name) or _NOT_AN_EXPOSURE.search(_words(name)):
        return False
    if about.numeric and len(set(about.labels) - {"0", "1", "8", "9", "88", "99"}) > 1:  # portions or ages
        return False
    two_sided = reads_as_yes_or_no(about) or {"1", "2"} <= set(about.labels)
    return is_tick_box(about) or (two_sided and about.distinct <= _MOST_ANSWERS)


def exposure_to_screen(dataset: Dataset, mapping: Mapping, given: Binary) -> Binary:
    """With its sides: those of the analysis for its own exposure, then those given, then yes and no.

    Where the analysis's exposure is one of those compared, another with its values, such as 1 and 2, is coded alike.
    """
    column, own = mapping.find(dataset, given.variable.column), mapping.exposure
    if own and own.variable.column == column and own.levels is None:
        return own
    given = replace(given, variable=replace(given.variable, column=column))
    if given.positive or given.negative or given.variable.cuts:
        return given
    rows = Prepared(dataset, mapping).fetch(Request((column,)))
    values = rows.columns[column].values
    found = levels.categories(
        values, given.variable, np.bincount(rows.columns[column].codes, rows.weights, len(values)).astype(float)
    )
    known = sides.recognise(values, found)
    yes, no = (tuple(x for x, side in zip(found.labels, known, strict=True) if side == s) for s in (1, 0))
    if yes and no:
        return replace(given, positive=yes, negative=no)
    listed = {mapping.find(dataset, each.variable.column) for each in mapping.paper.screen}
    if (
        own
        and own.variable.column in listed
        and all(values.matching(text).any() for text in (*own.positive, *own.negative))
    ):
        return replace(given, positive=own.positive, negative=own.negative)
    return given
