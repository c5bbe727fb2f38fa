"""What the words around a slash, such as "cases/controls", say of cells like 12/38."""

import re
from collections.abc import Iterable, Sequence

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.layouts.headings import HOLDS, content_of, slashed, yes_first
from stratcore.intake.mapping import CellsHold
from stratcore.wording.numbers import listing

_DOSE = re.compile(r"(?:\d ?|\b)(?:[mµ]?c?g|ml|iu)$", re.IGNORECASE)


def _around_slash(name: str) -> tuple[str, str] | None:
    """The words before and after a heading's slash; all of them, where they stand in brackets."""
    found = re.search(r"[(\[]([^()\[\]/,]+)/([^()\[\]/,]+)[)\],]", name) or slashed(name)
    return (found[1].strip(), found[2].strip()) if found else None


def _second_figure(before: str, after: str) -> str | None:
    """What the words around a slash say that the second figure counts."""
    of_all = vocabulary.key(after) == "n" and vocabulary.key(before) != "y"  # "cases/N", but not "Y/N"
    if (yes := yes_first(before, after)) is not None and not of_all:
        return "non-cases" if yes else "cases"
    return content_of(after)


def after_slash(names: Sequence[str]) -> CellsHold | None:
    """What headings say of the 38 in 12/38."""
    said = {_second_figure(*words) for words in map(_around_slash, names) if words} - {None}
    if "cases" in said or len(said) > 1:
        raise InputError(
            f"The headings {listing(names, quote=True)} do not all put the cases before the slash and the same thing "
            "after it. Write every cell as cases/total, or give each figure a column of its own."
        )
    return next((hold for hold in HOLDS if hold in said), None)


def said_elsewhere(texts: Iterable[str]) -> tuple[str, CellsHold] | None:
    """Words in a title or a note, such as "cases/controls", which say that cells end in something but a total."""
    for text in texts:
        for found in re.finditer(r"(\w+) ?/ ?((?:(?:non?|not|person|patient)[ -])?\w+)", text):
            hold = _second_figure(found[1], found[2])
            if hold in ("non-cases", "time") and (content_of(found[1]) == "cases" or yes_first(found[1], found[2])):
                return found[0], "time" if hold == "time" else "non-cases"
    return None


def unclear_slash(names: Sequence[str]) -> str:
    """Words such as "cured/relapsed", which are about the cells but do not say that a total follows the slash.

    Those of "Aspirin/heparin" beside "Placebo", or of a dose in mg/day, are not about the cells.
    """
    found = [_around_slash(name) for name in names]
    for name, words in zip(names, found, strict=True):
        about_cells = found.count(words) == len(names) or re.search(r"[(\[][^)\]]*/", name)
        if words and about_cells and not (after_slash(names) or _DOSE.search(words[0])):
            return "/".join(words)
    return ""
