"""Recognising the columns of a table of counts by their names, never by their position."""

import re
from collections.abc import Sequence

from stratcore.intake import vocabulary
from stratcore.intake.mapping import CellsHold
from stratcore.wording.numbers import listing

_NOT = r"(?:un|non ?|not |no |without )"
_ILL = r"(?:cases?|ill(?:ness)?|sick|diseased?|events?|outcomes?|deaths?|died|dead|respon(?:ders?|ses?))"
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
# The short names are those of metafor and its data sets.
_SHORT_NAMES = {
    **dict.fromkeys(("a", "ai", "cell a", "x1i"), (0, "cases")),
    **dict.fromkeys(("b", "bi", "cell b"), (0, "non-cases")),
    **dict.fromkeys(("c", "ci", "cell c", "x2i"), (2, "cases")),
    **dict.fromkeys(("d", "di", "cell d"), (2, "non-cases")),
    **{"n1i": (0, "totals"), "n2i": (2, "totals"), "t1i": (0, "time"), "t2i": (2, "time")},
    **{"tpos": (0, "cases"), "tneg": (0, "non-cases"), "cpos": (2, "cases"), "cneg": (2, "non-cases")},
}
# What a name counts of a group that the rest of the name gives, as in "event.e" and "Placebo total".
_COUNTED = (
    (rf"(?:n |no of |number of )?(?:{_WELL}|no|neg(?:ative)?)(?: n)?", "non-cases"),
    (rf"(?:n |no of |number of )?(?:{_ILL}|yes|pos(?:itive)?)(?: n)?|evt?|[derxy]", "cases"),
    (rf"(?:total )?(?:person |patient )?{_TIME}(?: at risk)?|pt", "time"),
    (
        r"(?:n|tot|totals?|size|sample size|denominator|(?:n |number |total )?at risk|n total|total n"
        r"|(?:n |total |no of |number of )?(?:patients|pts|participants|subjects|people)|group size|arm size"
        r"|(?:n |number )?(?:randomi[sz]ed|enrolled|analy[sz]ed|evaluated)"
        r"|interviewed|surveyed|examined|tested|respondents|pop(?:ulation)?)",
        "totals",
    ),
)
_TREATED = re.compile(r"e|t|i|tr?t|tx|exp(?:erimental|osed|osure)?|treat(?:ed|ment)?|int(?:ervention)?|active|drug")
_UNTREATED = re.compile(
    rf"c|ctr?l?|con(?:t|trols?)?|plac(?:ebo)?|pbo|sham|comparat?or|comparison|ref(?:erence)?|(?:usual|standard) care"
    rf"|{_NOT}(?:exp(?:osed|osure)?|treat(?:ed|ment)|intervention)"
)
_GLUED = r"([erxn]|ev|tot)([etc]|trt|treat|exp|ctr?l|cont(?:rol)?|plac(?:ebo)?)|([tc])((?:no)?deaths?|total)"
_DERIVED = re.compile(r"\b(?:rate|(?<!at )risk|percent|odds|ratio|share)\b")
_EVERYONE = re.compile(r"n|no|number|tot|totals?|all|overall")
_OPPOSITES = (
    *(("ye", "no"), ("positive", "negative"), ("present", "absent")),
    *(("with", "without"), ("succes", "failure"), ("successe", "failure")),
)
HOLDS: tuple[CellsHold, ...] = ("non-cases", "time", "totals")


def _plain(name: str) -> str:
    """The words of a name, without any that say when people were counted."""
    return " ".join(re.sub(r"\b\d+ ?(?:years?|months?|days?)\b", "", vocabulary.words_of(name)).split())


def is_derived(name: str) -> bool:
    """Whether a heading is that of a risk or a ratio. "n (%)" heads counts."""
    percent = "%" in name and not re.search(r"\( ?% ?\)", name)
    return percent or bool(_DERIVED.search(_plain(name)))


def _meaning(name: str) -> tuple[int, str] | None:
    """The exposure group (0 exposed, 2 unexposed) and what is counted of it."""
    text = _plain(name)
    if is_derived(name):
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


def _counted(words: str) -> str | None:
    return next((content for pattern, content in _COUNTED if re.fullmatch(pattern, words)), None)


def _splits(name: str) -> set[tuple[str, str]]:
    """Each way to read a name as a group and what is counted of it."""
    words = re.sub(r"(?<=[a-z])(?=\d)", " ", _plain(name)).split()
    if len(words) == 1 and (short := re.fullmatch(_GLUED, words[0])):
        words = list(filter(None, short.groups()))
    cuts = [(" ".join(words[:i]), " ".join(words[i:])) for i in range(1, len(words))]
    ways = [(group, _counted(rest)) for pair in cuts for group, rest in (pair, pair[::-1])]
    return set() if is_derived(name) else {(group, content) for group, content in ways if content}


def content_of(name: str) -> str | None:
    """What a name says that its column counts: "cases", "non-cases", "totals" or "time"."""
    if meaning := _meaning(name):
        return meaning[1]
    if is_derived(name):
        return None
    contents = {content for _, content in _splits(name)}
    if contents > {"non-cases"} and re.search(r"\bcontrol\b", _plain(name)):
        contents.remove("non-cases")  # "Control N" is about an arm
    if {"cases", "totals"} <= contents and re.fullmatch(r"n ?\w", _plain(name)):
        return "totals"  # meta's n.e
    return _counted(_plain(name)) or next((content for _, content in _COUNTED if content in contents), None)


def answers_anything(label: str) -> bool:
    """Whether a label could be a side of the exposure as well as of the outcome: "Yes", "HIV positive" or "A"."""
    text = _plain(label)
    a_side = re.search(r"\b(?:yes|no|pos(?:itive)?|neg(?:ative)?)\b|^[ynabcd]$", text)
    return bool(a_side) and not re.search(rf"\b(?:{_ILL}|{_WELL}|{_TIME}|risk|total|of)\b", text)


def slashed(name: str) -> re.Match[str] | None:
    """The part of a heading such as "Exposed (cases/controls)" that says what a cell like 12/38 holds."""
    return re.search(r"([^\s(\[,/]+) ?/ ?([^)\],(/]+)", name)


def without_slash(name: str) -> str:
    found = slashed(name)
    return name.replace(found[0], " ") if found else name


def cases_first(one: str, other: str) -> bool | None:
    """For two columns that are the cases and the controls, not the exposure groups: whether the cases come first."""
    contents = [content_of(without_slash(name)) for name in (one, other)]
    return contents[0] == "cases" if set(contents) == {"cases", "non-cases"} else None


def names_exposure(name: str) -> bool:
    return bool(_TREATED.fullmatch(_plain(name)))


def _negates(one: str, other: str) -> bool:
    """Whether `other` is the absence of `one`: "no" of "yes", "Non-smokers" of "Smoker", "HIV-" of "HIV+"."""
    if one.endswith("+") and other[:-1] == one[:-1] and other.endswith(("-", "−", "–")):
        return True
    one, other = (vocabulary.words_of(text).removesuffix("s") for text in (one, other))
    for yes, no in _OPPOSITES:
        if one != other and re.sub(rf"\b{yes}s?\b", no, one) == other:
            return True
    if re.match(r"did ?n(?:o| )t ", other):  # "ate" and "did not eat"
        return bool(one) and not re.match(r"did ?n|no|never", one)
    return bool(one and re.fullmatch(rf"(?:{_NOT}|never ){re.escape(one)}", other))


def yes_first(one: str, other: str) -> bool | None:
    """Whether the first of two labels means yes and the second no; False for the reverse; None if they do not say."""
    for answer, pair in ((True, (one, other)), (False, (other, one))):
        yes, no = map(vocabulary.key, pair)
        if (yes in vocabulary.YES and no in vocabulary.NO) or _negates(yes, no):
            return answer
    return None


def exposed_first(one: str, other: str) -> bool | None:
    """Whether the first of two groups is the exposed or treated one, if their names say."""

    def lean(name: str) -> int:
        words = " ".join(
            re.sub(r"\b(?:group|arm|n(?: \d+)?|events?|cases?|total)\b", "", _plain(without_slash(name))).split()
        )
        return -2 if _UNTREATED.fullmatch(words) else 1 if _TREATED.fullmatch(words) else 0

    leans = lean(one), lean(other)
    if leans == (1, 1):  # E+ and E-
        return yes_first(one, other)
    # "Drug" beside "Surgery" says nothing, but anything beside "Placebo" does.
    return leans[0] > leans[1] if min(leans) < 0 <= max(leans) else None


def names_a_control(labels: Sequence[str]) -> bool:
    """Whether one of a column's values is the comparison arm of a trial."""
    return any(re.fullmatch(r"placebo|sham|(?:usual|standard) care", _plain(label)) for label in labels)


def paired_groups(columns: Sequence[str]) -> tuple[dict[str, tuple[str, str]], CellsHold] | None:
    """Two groups with a column of cases each and one more, as in event.e, n.e, event.c and n.c."""
    fitting: dict[tuple[str, str], list[str]] = {}
    for name in columns:
        for split in _splits(name):
            fitting.setdefault(split, []).append(name)
    alone = {split: names[0] for split, names in fitting.items() if len(names) == 1}
    for hold in HOLDS:
        pairs = {
            group: (name, alone[group, hold])
            for (group, content), name in alone.items()
            if content == "cases" and (group, hold) in alone and not re.fullmatch(r"tot|totals?|all|overall", group)
        }
        if len(pairs) == 2 and len({name for pair in pairs.values() for name in pair}) == 4:
            return pairs, hold
    return None


def _recognise_pairs(columns: Sequence[str]) -> tuple[tuple[str, ...], CellsHold] | None:
    if not (found := paired_groups(columns)):
        return None
    (one, first), (other, second) = found[0].items()
    order = exposed_first(one, other)
    if order is None:
        order = yes_first(one, other)
    # RevMan numbers the experimental group 1. A number in brackets only tells repeated names apart.
    if {vocabulary.key(name) for name in (*first, *second)} == {"events 1", "total 1", "events 2", "total 2"}:
        order = one == "1"
    return None if order is None else ((*first, *second) if order else (*second, *first), found[1])


def _by_outcome(columns: Sequence[str]) -> tuple[str, ...] | None:
    """The exposed among the cases, all cases, and the same of the controls, as case-control studies are printed."""

    def counts_all(name: str, content: str) -> bool:
        splits = (split for split in _splits(name) if _EVERYONE.fullmatch(split[0]))
        return content in (_counted(_plain(name)), *(counted for _, counted in splits)) and len(_plain(name)) > 3

    found = []
    for content in ("cases", "non-cases"):
        found.append([name for name in columns if _meaning(name) == (0, content) and "exp" in _plain(name)])
        found.append([name for name in columns if counts_all(name, content) and not _meaning(name)])
    return tuple(names[0] for names in found) if all(len(names) == 1 for names in found) else None


def lies_on_its_side(cells: Sequence[str]) -> bool:
    """Whether columns of counts give the exposed among the cases and the controls, and not the cases of two groups."""
    return cases_first(*cells) is not None if len(cells) == 2 else _by_outcome(cells) == tuple(cells)


def named_hold(cells: Sequence[str]) -> CellsHold | None:
    """What the names of the second and fourth of four chosen columns say that they hold, if both say the same."""
    if lies_on_its_side(cells):
        return "totals"

    def hold(name: str) -> str | None:
        text = _plain(name)
        if meaning := _meaning(name):
            return meaning[1] if len(text) > 1 else None  # b and d are also the letters of person-time
        if re.search(rf"\b(?:{_TIME}|pt$)\d?\b", text):
            return "time"
        return "totals" if re.search(r"\b(?:totals?|denominator|at risk)\d?\b|^n ?[012ect]$", text) else None

    if (paired := paired_groups(cells)) and set(paired[0].values()) == {tuple(cells[:2]), tuple(cells[2:])}:
        return paired[1]
    return next((each for each in HOLDS if [hold(name) for name in cells[1::2]] == [each] * 2), None)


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
    for hold in HOLDS:
        found = [fitting.get((group, content), []) for group in (0, 2) for content in ("cases", hold)]
        if all(len(names) == 1 for names in found):
            return tuple(names[0] for names in found), hold
    return (turned, "totals") if (turned := _by_outcome(columns)) else _recognise_pairs(columns)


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
