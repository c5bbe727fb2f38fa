"""First guesses at what a file's columns are for. They order the choices and are offered; none is ever applied."""

import re
from dataclasses import dataclass

from stratcore.intake import vocabulary
from stratcore.intake.coding.profile import Profile, is_code, profile_of
from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts import headings

_ROWS, _COLUMNS = 10_000, 300
_MOST_SIDES, _MOST_LEVELS = 6, 20

# Of each kind, the surest first.
_OUTCOMES = (
    r"(?:is |any )?(?:ill(?:ness)?|sick|case(?:s| ?status| ?control| ?def\w*)?|caco|outcomes?|diseased?|events?)|y",
    r"(?:.* )?(?:\w*deaths?|died|dead|mortality|cnsr|cens(?:or(?:ed)?)?|outcome|events?|ill)(?: .*)?"
    r"|(?:(?:vital|disease|final|survival) )?status",
    r"(?:.* )?(?:chd|cvd|ihd|mi|stroke|cancer|relapse|recurrence|respon(?:se|der)|cured?|improved|infect(?:ed|ion)"
    r"|survived|success|fail(?:ed|ure)?|admit(?:ted)?|readmi\w+|lbw|diseases?|attack|fracture)(?: .*)?|low",
)
_EXPOSURES = (
    r"(?:.* )?(?:expos(?:ed|ure)|exp|treat(?:ed|ment)?|trt(?:0?1)?[pa]?|rx|tx|arm|intervention|drug)(?: group)?",
    r"(?:.* )?(?:use|users?|vacc\w+)(?: status)?",
    r"(?:.* )?(?:q?smk|smok(?:e|ed|er|ers|ing)|alcohol)(?: status)?|group",
)
_STRATIFIERS = (
    r"strat(?:um|a)|(?:match\w*|pair|set)(?: ?id)?|study|trial|(?:site|cent(?:re|er))(?: ?id)?|city",
    r"age(?: ?(?:gr(?:ou)?p?|cat|band|years?|in))? ?\d?",
    r"sex|gender|female|male",
    r"race|ethnicity|hospital|region|area|year|education|group",
)
_TIMES = (r"(?:.* )?(?:(?:person|p|fu|follow ?up|surv) ?)?(?:time|years|yrs|months|days)|py|fu|follow ?up|population",)
_PERSON = re.compile(r"(?:.* )?(?:id|u?subjid|id ?no|seqn|mrn|pid|name|row ?(?:num|number|names?))|column 1|unnamed 0")
_WHEN = re.compile(r"(?:.* )?(?:date\w*|dob|dt|datetime|timestamp|time ?(?:in|out))(?: .*)?|[a-z]{1,5}dt[cm]?")
_EARLIER = re.compile(r"\b(?:hx|history|prior|prev(?:ious)?|baseline|family|cause)\b")
_WORSE = re.compile(r"(?:ill|sick|dead|died|deaths?|deceased|cases?|diseased?|events?|relapsed?|positive|present)")


@dataclass(frozen=True)
class Guesses:
    """Column names for each part, the likeliest first. `outcome` and `exposure` are those sure enough to offer."""

    outcomes: tuple[str, ...]
    exposures: tuple[str, ...]
    stratifiers: tuple[str, ...]
    times: tuple[str, ...]
    dates: tuple[str, ...]
    unlikely: tuple[str, ...]  # identifiers, dates, free text and constants
    outcome: str | None
    exposure: str | None


def is_date(name: str, about: Profile) -> bool:
    """Statistics programs may leave a date as a number of days."""
    return about.dates or (about.continuous and bool(_WHEN.fullmatch(vocabulary.words_of(name))))


def could_confound(name: str, about: Profile) -> bool:
    """Whether a column is worth screening: not constant, and no identifier, date, time of day or free text."""
    words = vocabulary.words_of(name)
    if about.distinct < 2 or about.dates or about.clock or (about.distinct > 2 and _WHEN.fullmatch(words)):
        return False
    if about.one_each and (_PERSON.fullmatch(words) or about.serial or not about.numeric):
        return False
    return about.distinct <= _MOST_LEVELS or (about.continuous and not (is_code(name) or _PERSON.fullmatch(words)))


def _rank(name: str, label: str, patterns: tuple[str, ...]) -> int:
    texts = [vocabulary.words_of(text) for text in (name, label) if text]
    return next((i for i, each in enumerate(patterns) if any(re.fullmatch(each, x) for x in texts)), len(patterns))


def likely_sides(about: Profile, outcome: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The values that probably mean a case (or exposed), and those that do not. Both are empty where none can tell."""
    yes, no = about.recognised
    if yes and no:
        return yes, no
    labels = [label for label in about.labels if not vocabulary.says_unknown(label)]
    if len(labels) != 2:
        return (), ()
    first = None if outcome else headings.exposed_first(*labels)
    worse = [bool(_WORSE.fullmatch(vocabulary.key(label))) for label in labels]
    if outcome and worse.count(True) == 1:
        first = worse[0]
    if first is None and (first := headings.yes_first(*labels)) is None:
        return (), ()
    return (labels[not first],), (labels[first],)


def guess_columns(dataset: Dataset) -> Guesses:
    """From the names and labels of the columns, and their first rows."""
    held = dataset.first_rows(dataset.columns[:_COLUMNS], _ROWS).columns
    profiles = {name: profile_of(column) for name, column in held.items()}
    usable = [name for name, about in profiles.items() if could_confound(name, about)]
    sided = [name for name in usable if profiles[name].distinct <= _MOST_SIDES]

    def named(names: list[str], patterns: tuple[str, ...]) -> list[str]:
        ranks = {name: _rank(name, dataset.labels.get(name, ""), patterns) for name in names}
        return sorted((name for name in names if ranks[name] < len(patterns)), key=lambda name: ranks[name])

    outcomes = named([name for name in sided if not _EARLIER.search(vocabulary.words_of(name))], _OUTCOMES)
    exposures = [name for name in named(sided, _EXPOSURES) if name not in outcomes[:1]]
    exposures += [name for name in sided if headings.names_a_control(profiles[name].labels) and name not in outcomes]
    answers = [name for name in sided if all(profiles[name].recognised)]
    numbers = [name for name in profiles if profiles[name].continuous]
    groups = [name for name, about in profiles.items() if about.distinct > 1 and (about.numeric or not about.one_each)]
    stratifiers = named(groups, _STRATIFIERS)
    # Age in years and age in groups are one offer, so the second waits until each other kind has had its turn.
    kinds = [_rank(name, dataset.labels.get(name, ""), _STRATIFIERS) for name in stratifiers]
    turns = {name: kinds[:i].count(kinds[i]) for i, name in enumerate(stratifiers)}
    stratifiers.sort(key=turns.__getitem__)
    return Guesses(
        outcomes=tuple(dict.fromkeys([*outcomes, *answers])),
        exposures=tuple(dict.fromkeys([*exposures, *(x for x in answers if x not in (*outcomes[:1], *stratifiers))])),
        stratifiers=tuple(stratifiers),
        times=tuple(name for name in numbers if not _rank(name, "", _TIMES)),
        dates=tuple(name for name, about in profiles.items() if is_date(name, about)),
        unlikely=tuple(name for name in profiles if name not in (*usable, *stratifiers)),
        outcome=next(iter(outcomes), None),
        exposure=next(iter(exposures), None),
    )
