"""From the values of a column to levels: categories in natural order, or bands."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.columns import Codes, Values
from stratcore.intake.mapping import Variable
from stratcore.intake.notation import looks_numeric
from stratcore.questions import Setting
from stratcore.stats.inference import Floats, Mask
from stratcore.wording.numbers import listing

MISSING = -1


@dataclass(frozen=True)
class Levels:
    """`of_value` gives each distinct value's position in `labels`, or `MISSING`."""

    labels: list[str]
    of_value: Codes
    notes: list[str] = field(default_factory=list)

    def holding(self, labels: list[str]) -> Mask:
        """The values that belong to these levels."""
        return np.isin(self.of_value, [self.labels.index(label) for label in labels])


@dataclass(frozen=True)
class Bands:
    """Each of `starts` opens a band; the first band has no start."""

    starts: tuple[float, ...]
    labels: list[str]


def bands_at(cuts: tuple[float, ...]) -> Bands:
    """A cut point starts its band: 50 gives <50 and 50+."""
    texts = [f"{cut:.15g}" for cut in cuts]
    return Bands(cuts, [f"<{texts[0]}", *(f"{low} to <{high}" for low, high in pairwise(texts)), f"{texts[-1]}+"])


def bands_up_to(cuts: Floats) -> Bands:
    """A value on a quantile goes to the lower band."""
    if not len(cuts):
        return Bands((), ["all"])
    digits = next((n for n in range(7, 17) if len({f"{cut:.{n}g}" for cut in cuts}) == len(cuts)), 17)
    texts = [f"{cut:.{digits}g}" for cut in cuts]
    labels = [f"≤{texts[0]}", *(f">{low} to {high}" for low, high in pairwise(texts)), f">{texts[-1]}"]
    return Bands(tuple(np.nextafter(cuts, np.inf).tolist()), labels)


def numbers_of(values: Values, present: Mask, whole: bool = False) -> tuple[Floats, list[str]]:
    """Numbers for a column that must hold nothing else, NaN where missing, and notes on how they were read."""
    numbers, note = values.numbers(whole)
    if len(bad := np.flatnonzero(present & np.isnan(numbers) & ~values.missing).tolist()):
        texts = [vocabulary.tidy(values.raw[i]) for i in bad]
        raise InputError(
            f"“{values.name}” must hold numbers, but holds {listing(texts, 4, quote=True)}. Correct that in the "
            "file, or restrict the population to leave those rows out.",
            Setting("exclude", (texts[0],), values.name).flag,
        )
    notes = [note] if note else []
    held = np.flatnonzero(present & ~values.missing).tolist() if values.labelled else []
    if named := [values.raw[i] for i in held if not looks_numeric(values.raw[i])]:
        notes.append(f"In “{values.name}”, the codes behind {listing(named, quote=True)} are used as numbers.")
    return np.where(values.missing, np.nan, numbers), notes


def is_numeric(values: Values, present: Mask) -> bool:
    """Whether every value is a number. Value labels make categories."""
    held = np.flatnonzero(present & ~values.missing)
    if values.stored is not None and not values.labelled:
        return len(held) > 0
    return len(held) > 0 and all(looks_numeric(values.raw[i]) for i in held.tolist())


def banded(values: Values, bands: Bands, present: Mask) -> Levels:
    numbers, notes = numbers_of(values, present)
    position = np.searchsorted(np.array(bands.starts), numbers, side="right")
    return Levels(bands.labels, np.where(np.isnan(numbers), MISSING, position), notes)


def categories(values: Values, variable: Variable, rows: Floats, literal: Mask | None = None) -> Levels:
    """One level for each spelling that `Values.key` tells apart. `literal` values are never missing."""
    missing = values.missing if literal is None else values.missing & ~literal
    keys, spellings = list(values.keys), [vocabulary.tidy(text) for text in values.raw]
    for merge in variable.merges:
        for i in np.flatnonzero(np.any([values.matching(text) for text in merge.values], axis=0)).tolist():
            keys[i], spellings[i] = values.key(merge.label), merge.label
            missing = missing & (np.arange(len(keys)) != i) if missing[i] else missing
    members: dict[str, list[int]] = {}
    for i in np.flatnonzero((rows > 0) & ~missing).tolist():
        members.setdefault(keys[i], []).append(i)
    labels, notes = {}, []
    for key, group in members.items():
        labels[key] = spellings[group[0]]
        if len(group) > 1:
            usage: dict[str, float] = {}
            for i in group:
                usage[spellings[i]] = usage.get(spellings[i], 0.0) + rows[i]
            ranked = sorted(usage, key=lambda text: (-usage[text], text))
            labels[key] = ranked[0]
            if len(ranked) > 1:
                notes.append(f"In “{values.name}”, {listing(ranked, quote=True)} are one level.")
    order = list(members)
    if not values.ordered:
        order.sort(
            key=lambda key: vocabulary.natural_order(
                labels[key].replace(",", ".") if looks_numeric(key) else labels[key]
            )
        )
    of_value = np.full(len(keys), MISSING)
    for position, key in enumerate(order):
        of_value[members[key]] = position
    return Levels([labels[key] or "(blank)" for key in order], of_value, notes[:5])
