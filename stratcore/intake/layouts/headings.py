"""Recognising the columns of a table of counts by their names, never by their position."""

import re
from collections.abc import Sequence

from stratcore.intake import vocabulary
from stratcore.intake.mapping import CellsHold
from stratcore.wording.numbers import listing

_NOT = r"(?:un|non ?|not |no |without )"
_ILL = r"(?:cases?|ill(?:ness)?|sick|diseased?|events?|outcomes?|deaths?|died|dead)"
_WELL = rf"(?:{_NOT}{_ILL}|{_ILL} (?:free|no)|controls?|well|healthy|alive|survivors?|survived)"
_TIME = r"(?:time|years|months|days|py|pyears|pyrs|persontime|personyears)"
_GROUPS = ((rf"\b{_NOT}exp(?:osed|osure)?\b", 2), (r"\bexp(?:osed|osure)?\b", 0))
_FILLER = r"\b(?:at|in|of|the|among|group|arm|risk|no|number|people|persons?|patients|subjects|follow ?up)\b"
# A total or a time must be all that is named: "exposed discharged (n)" and "exposed days absent" are neither.
_CONTENTS = (
    (rf".*\b{_WELL}\b.*", "non-cases"),
    (rf"(?!.*\b{_TIME}\b).*\b{_ILL}\b.*", "cases"),
    (rf"(?:total )?{_TIME}(?: total| n)?|pt", "time"),
    (r"(?:pt )?(?:totals?|n|all)(?: n| total)?", "totals"),
)
# The short names are those of metafor.
_SHORT_NAMES = {
    **dict.fromkeys(("a", "ai", "cell a", "x1i"), (0, "cases")),
    **dict.fromkeys(("b", "bi", "cell b"), (0, "non-cases")),
    **dict.fromkeys(("c", "ci", "cell c", "x2i"), (2, "cases")),
    **dict.fromkeys(("d", "di", "cell d"), (2, "non-cases")),
    **{"n1i": (0, "totals"), "n2i": (2, "totals"), "t1i": (0, "time"), "t2i": (2, "time")},
}
_HOLDS: tuple[CellsHold, ...] = ("non-cases", "time", "totals")


def _plain(name: str) -> str:
    """The words of a name, without any that say when people were counted."""
    text = re.sub(r"[\W_]+", " ", vocabulary.key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    return " ".join(re.sub(r"\b\d+ ?(?:years?|months?|days?)\b", "", text).split())


def _meaning(name: str) -> tuple[int, str] | None:
    """The exposure group (0 exposed, 2 unexposed) and what is counted of it."""
    text = _plain(name)
    if "%" in name or re.search(r"\b(?:rate|(?<!at )risk|percent|odds|ratio|share)\b", text):
        return None
    for group_words, group in _GROUPS:
        if re.search(group_words, text):
            rest = " ".join(re.sub(group_words, "", text).split())
            for pattern, content in _CONTENTS:
                bare = rest if content.endswith("cases") else " ".join(re.sub(_FILLER, "", rest).split())
                if re.fullmatch(pattern, bare):
                    return group, content
            break
    return _SHORT_NAMES.get(text)


def named_hold(cells: Sequence[str]) -> CellsHold | None:
    """What the names of the second and fourth of four chosen columns say that they hold, if both say the same."""

    def hold(name: str) -> str | None:
        text = _plain(name)
        if meaning := _meaning(name):
            return meaning[1] if len(text) > 1 else None  # b and d are also the letters of person-time
        if re.search(rf"\b(?:{_TIME}|pt$)\d?\b", text):
            return "time"
        return "totals" if re.search(r"\b(?:totals?|denominator|at risk)\d?\b|^n ?[012ect]$", text) else None

    return next((each for each in _HOLDS if [hold(name) for name in cells[1::2]] == [each] * 2), None)


def contradictions(cells: Sequence[str], hold: CellsHold) -> list[str]:
    """Warnings where four chosen columns are used otherwise than their names say."""
    if (found := recognise_cells(cells)) and found[0] != tuple(cells):
        return [f"By their names, the four columns belong in the order {listing(found[0], quote=True)}. Check them."]
    if (named := named_hold(cells)) not in (None, hold):
        return [f"“{cells[1]}” and “{cells[3]}” are read as {hold}, but their names suggest {named}. Check which."]
    return []


def recognise_cells(columns: Sequence[str]) -> tuple[tuple[str, ...], CellsHold] | None:
    """The columns a, b, c, d and what b and d hold, if exactly one column fits each."""
    fitting: dict[tuple[int, str] | None, list[str]] = {}
    for name in columns:
        fitting.setdefault(_meaning(name), []).append(name)
    for hold in _HOLDS:
        found = [fitting.get((group, content), []) for group in (0, 2) for content in ("cases", hold)]
        if all(len(names) == 1 for names in found):
            return tuple(names[0] for names in found), hold
    return None


def label_candidates(columns: Sequence[str], cells: Sequence[str]) -> list[str]:
    """The columns that could name the strata, the likeliest first."""
    rest = [
        c
        for c in columns
        if c not in cells and not _meaning(c) and not vocabulary.says_total(c) and vocabulary.key(c) != "n"
    ]

    def unlikely(name: str) -> int:
        if re.match(r"strat|label|group|level", vocabulary.key(name)):
            return 0
        return 2 if re.match(r"(notes?|comments?|remarks?|id|column \d+)$|total", vocabulary.key(name)) else 1

    return sorted(rest, key=unlikely)
