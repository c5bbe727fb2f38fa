"""Which levels are exposed and which are cases. Only a few codings are recognised; the rest are asked."""

import re
from dataclasses import dataclass, field

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding.levels import MISSING, Levels, banded, bands_at, categories
from stratcore.intake.columns import Codes, Values
from stratcore.intake.mapping import Binary
from stratcore.intake.notation import looks_numeric
from stratcore.stats.inference import Floats
from stratcore.wording.numbers import listing

OTHER = -2
# Value labels that speak against reading the code 1, or the code 0, in the usual way.
_ABSENT = re.compile(
    r"no |non|not |never|un|without|absent|negative|healthy|well\b|alive|surviv|censor|control|placebo|.*free$"
)
_PRESENT = re.compile(r"(ill|sick|diseased?|dead|died|deaths?|present|positive|smokers?|treated|infected)$")


@dataclass(frozen=True)
class Role:
    positive: str
    negative: str
    flags: tuple[str, str]
    levels_flag: str


EXPOSURE = Role("exposed", "unexposed", ("--exposed", "--unexposed"), "--exposure-levels")
OUTCOME = Role("a case", "a non-case", ("--case", "--non-case"), "--outcome-levels")


@dataclass(frozen=True)
class Sides:
    """`of_value` is 1, 0, `MISSING` or `OTHER` for each distinct value. The lists hold the labels of each kind."""

    levels: Levels
    of_value: Codes
    positive: list[str]
    negative: list[str]
    other: list[str]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _by_words(labels: list[str]) -> list[int | None]:
    keys = [vocabulary.key(label) for label in labels]
    for yes, no in vocabulary.LETTER_PAIRS:
        if set(keys) == {yes, no}:
            return [int(key == yes) for key in keys]
    return [1 if key in vocabulary.YES else 0 if key in vocabulary.NO else None for key in keys]


def recognise(values: Values, levels: Levels) -> list[int | None]:
    """Each level's side, where its label says so, or its code in a column of labelled 0s and 1s."""
    sides = _by_words(levels.labels)
    if values.labelled and values.stored is not None and None in sides:
        codes = [set(values.stored[levels.of_value == i].tolist()) for i in range(len(sides))]
        if all(code in ({0.0}, {1.0}) for code in codes):
            by_code: list[int | None] = [int(code == {1.0}) for code in codes]
            denies = any(
                (_ABSENT if code else _PRESENT).match(vocabulary.key(label))
                for label, code in zip(levels.labels, by_code, strict=True)
            )
            if not denies and all(side in (None, code) for side, code in zip(sides, by_code, strict=True)):
                return by_code
    return sides


def _assigned(values: Values, levels: Levels, binary: Binary) -> tuple[list[int | None], list[str]]:
    """The sides that the user gave, and the values given that do not occur."""
    sides: list[int | None] = [None] * len(levels.labels)
    keys, absent = [values.key(label) for label in levels.labels], []

    def meant(text: str) -> list[int]:
        found = {i for i, key in enumerate(keys) if key == values.key(text)}
        if not found and not binary.variable.cuts:
            found = set(levels.of_value[values.matching(text)].tolist()) - {MISSING}
        return sorted(found)

    for side, given in ((1, binary.positive), (0, binary.negative)):
        for text in given:
            positions = meant(text)
            if not positions and "," in text and all(map(meant, text.split(","))):
                positions = [i for part in text.split(",") for i in meant(part)]
            if not positions:
                absent.append(text)
            for i in positions:
                if sides[i] == 1 - side:
                    raise InputError(f"In “{values.name}”, “{levels.labels[i]}” is put on both sides. Choose one.")
                sides[i] = side
    return sides, absent


def _ask(name: str, labels: list[str], role: Role, problem: str) -> InputError:
    flags = f"{role.flags[0]} VALUE and {role.flags[1]} VALUE"
    text = f"“{name}” holds {listing(labels, 8, quote=True)}, {problem} "
    text += f"Say which mean {role.positive} and which {role.negative}"
    if len(labels) > 2:
        flags += f", or {role.levels_flag} V,V,V to keep several levels"
    if len(labels) > 8:
        return InputError(f"{text}, or split numbers at a threshold.", f"{flags}, or --cut {name}=THRESHOLD")
    return InputError(text + ("; any others are then left out." if len(labels) > 2 else "."), flags)


def other_arms(found: Sides) -> list[str]:
    """The levels on neither side that are groups of their own, left out on purpose. "Unknown" is a loss."""
    if set(_by_words([*found.positive, *found.negative])) <= {0, 1} and not all(map(looks_numeric, found.other)):
        return []
    return [x for x in found.other if not vocabulary.says_unknown(x)]


def side_levels(values: Values, binary: Binary, rows: Floats) -> Levels:
    if binary.variable.cuts:
        return banded(values, bands_at(binary.variable.cuts), rows > 0)
    named = [values.matching(text) for text in (*binary.positive, *binary.negative)]
    return categories(values, binary.variable, rows, np.any(named, axis=0) if named else None)


def assign(values: Values, binary: Binary, rows: Floats, role: Role) -> Sides:
    """`rows` counts the rows that hold each value."""
    levels, name = side_levels(values, binary, rows), values.name
    labels, notes, warnings = levels.labels, list(levels.notes), []
    if not labels:
        raise InputError(f"“{name}” is blank or missing in every row. Choose another column.")
    known = [0, 1] if len(binary.variable.cuts) == 1 else recognise(values, levels)
    sides: list[int | None] = list(known)
    if binary.positive or binary.negative:
        sides, absent = _assigned(values, levels, binary)
        if (binary.positive and 1 not in sides) or (binary.negative and 0 not in sides):
            raise _ask(name, labels, role, f"but not {listing(absent, quote=True, last='or')}.")
        if absent:
            warnings.append(f"“{name}” has no value {listing(absent, quote=True, last='or')}. Check the spelling.")
        if not (binary.positive and binary.negative):
            rest = [i for i, side in enumerate(sides) if side is None]
            alike = {known[i] for i in rest} in ({0}, {1})
            if len(rest) > 1 and not (
                alike and not any(known[i] == known[rest[0]] for i in range(len(sides)) if i not in rest)
            ):
                raise _ask(name, labels, role, "so naming one side does not settle the other.")
            sides = [int(not binary.positive) if side is None else side for side in sides]
    elif None in sides:
        strays = [label for label, side in zip(labels, sides, strict=True) if side is None]
        partly = 0 in sides and 1 in sides
        raise _ask(
            name,
            labels,
            role,
            f"and the meaning of {listing(strays, 3, quote=True)} is not known."
            if partly
            else "which does not say what is what.",
        )
    elif not binary.variable.cuts and None in _by_words(labels) and 1 in sides:
        notes.append(f"In “{name}”, “{labels[sides.index(1)]}” is read as {role.positive}, because its code is 1.")
    if (0 not in sides or 1 not in sides) and (role is EXPOSURE or (rows[values.missing] > 0).any()):
        mend = f" If blanks mean {role.negative}, assign “(blank)” to that side." if rows[values.missing].any() else ""
        raise InputError(
            f"“{name}” holds only {listing(labels, quote=True)}, "
            f"so nobody is {role.negative if 1 in sides else role.positive} "
            f"and there is nothing to compare. Check the column.{mend}",
            f'{role.flags[1]} "(blank)"' if mend else "",
        )
    lookup = np.array([*(OTHER if side is None else side for side in sides), MISSING])
    positive, negative, other = ([x for x, side in zip(labels, sides, strict=True) if side == s] for s in (1, 0, None))
    return Sides(levels, lookup[levels.of_value], positive, negative, other, notes, warnings)
