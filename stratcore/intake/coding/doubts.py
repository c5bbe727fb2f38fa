"""Values that may not mean what they seem to: censoring flags, letter case, codes for unknown, reversed dates."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding import dates, levels, sides
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.columns import Rows, Values
from stratcore.intake.dataset import Dataset
from stratcore.intake.mapping import Binary, Mapping, Span, Variable
from stratcore.intake.notation import looks_numeric
from stratcore.questions import Answer, Question, Setting, Unanswered, answer
from stratcore.stats.inference import Floats
from stratcore.wording.numbers import listing, plural

# Evidence that an engine's groups do not hold is taken from the first rows, so that it costs no second pass.
SAMPLE_ROWS = 50_000

_CENSORING = re.compile(r"cnsr|(?<!un)(?<!not )(?<!non )censor|\bcens(?:fl|flag|ind|ure)?\d*\b|\bzensiert\b")
_PLACEHOLDER_DAYS, _TEN_YEARS = ((1, 1), (12, 30), (12, 31)), timedelta(days=3653)
_EVERYDAY = vocabulary.YES | vocabulary.NO | {"m", "f", "t", "w", "men", "man", "old", "low", "ill", "pos", "neg"}
_UNKNOWN_CODE = re.compile(r"-?(?:9+|9+[78]|9{2,}[0-6]|66{2,}|77+|88+|9{2,}\.9+)|-[1-9]|[78]")


def among(sample: Rows) -> str:
    """Words to follow a number of rows, where it was counted on the first rows only."""
    return f" among the first {SAMPLE_ROWS:,}" if len(sample.weights) >= SAMPLE_ROWS else ""


def names_censoring(name: str, label: str) -> bool:
    """A label's list of codes does not count: "Died (0 = censored)" is no flag of censoring."""
    return any(_CENSORING.search(vocabulary.words_of(text)) for text in (name, re.split(r"[(\[:=\d]", label)[0]))


def doubt_censoring(values: Values, label: str, outcome: Binary, rows: Floats) -> None:
    """In trial data 1 means censored, and in some textbooks it means the event, so such a column is always asked."""
    if outcome.positive or outcome.negative or outcome.variable.cuts or not names_censoring(values.name, label):
        return
    found = levels.categories(values, outcome.variable, rows)
    known = sides.recognise(values, found)
    yes, no = (tuple(x for x, side in zip(found.labels, known, strict=True) if side == s) for s in (1, 0))
    if yes and no and None not in known:
        answers = tuple(
            Answer(
                f"The event is {listing(case, quote=True, last='or')}",
                (Setting("case", case), Setting("non_case", rest)),
            )
            for case, rest in ((no, yes), (yes, no))
        )
        evidence = (
            f"“{values.name}” is named or labelled like a censoring flag, in which “{yes[0]}” usually means censored: "
        )
        evidence += "the event did not happen."
        raise Unanswered(Question("censoring", values.name, evidence, "Which value is the event?", answers))


def _case_may_matter(spellings: dict[str, float]) -> bool:
    """Short codes in regular use, or capitals within a word, as in the blood group cDe. Not "male" and "Male"."""
    key = vocabulary.key(next(iter(spellings)))
    if looks_numeric(key):  # the diagnosis codes 250.0 and 250.00, but not 2 and 2.0
        return sum("." in text for text in spellings) > 1
    irregular = any(text not in (text.lower(), text.upper(), text.capitalize()) for text in spellings)
    regular_use = sorted(spellings.values())[-2] >= 0.1 * sum(spellings.values())
    return key not in _EVERYDAY and regular_use and len(key) <= (6 if irregular and key.isalpha() else 2)


def doubt_letter_case(values: Values, variable: Variable, rows: Floats) -> Question | None:
    """Spellings that differ only in letter case or closing zeros are one level. With no other, the analysis stops."""
    if values.match_case or variable.cuts or variable.quantiles or (values.stored is not None and not values.labelled):
        return None
    groups: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for i in np.flatnonzero((rows > 0) & ~values.missing).tolist():
        groups[values.keys[i]][vocabulary.key(values.raw[i], match_case=True)] += rows[i]
    merged = [each for key, each in sorted(groups.items()) if len(each) > 1 and key not in _EVERYDAY]
    doubtful = [each for each in merged if _case_may_matter(each)]
    if not doubtful:
        return None
    name = values.name
    evidence = f"In “{name}”, {listing(sorted(doubtful[0]), quote=True)} differ only in "
    evidence += "their closing zeros" if looks_numeric(min(doubtful[0])) else "letter case"
    evidence += ", and as one level would leave no other." if len(groups) == 1 else ", and are read as one level."
    answers = (answer("Different levels", match_case=name), answer("The same level", accept=name))
    question = Question("letter_case", name, evidence, "Are they the same?", answers)
    if len(groups) == 1:
        raise Unanswered(question)
    return question


def _codes_apart(numbers: list[float], rows: list[float]) -> list[float]:
    """Of distinct numbers in rising order, those at the top that look like codes and stand apart from the rest.

    The tail of any measurement may hold one 88 or 99, so a lone number of two digits must stand further off.
    """
    start = len(numbers)
    while start > 2 and numbers[start - 1] > 0 and _UNKNOWN_CODE.fullmatch(f"{numbers[start - 1]:.10g}"):
        start -= 1
    for first in range(start, len(numbers)):
        rest, gap = np.array(numbers[:first]), numbers[first] - numbers[first - 1]
        single_digit = numbers[first] < 10
        if single_digit and (numbers[-1] < 8 or (rest % 1).any()):
            continue
        share = 0.5 if sum(rows[first:]) == 1 and numbers[first] < 100 else 0.15
        if gap > 2 * np.median(np.diff(rest)) and gap >= (3 if single_digit else share * np.ptp(rest)):
            return numbers[first:]
    return []


def _negative_codes(numbers: list[float]) -> list[float]:
    """Negative codes in a column that has no other negative numbers. -1, 0, 1 is a scale."""
    below, rest = [x for x in numbers if x < 0], [x for x in numbers if x >= 0]
    if not below or len(rest) < 2 or not all(_UNKNOWN_CODE.fullmatch(f"{x:.10g}") for x in below):
        return []
    scale = rest[0] <= 1 and below == list(range(-len(below), 0)) and rest[-1] <= 3 * len(below) + 2
    return [] if scale else below


def _doubt_unknown_code(values: Values, rows: Floats, use: str, where: str) -> Question | None:
    numbers = values.numbers()[0]
    held = (rows > 0) & ~values.missing & ~np.isnan(numbers)
    found, position = np.unique(numbers[held], return_inverse=True)
    distinct, times = found.tolist(), np.bincount(position, rows[held])
    codes = {*_negative_codes(distinct), *_codes_apart(found[found >= 0].tolist(), times[found >= 0].tolist())}
    if values.labelled:
        codes |= {numbers[i] for i in np.flatnonzero(held).tolist() if vocabulary.says_unknown(values.raw[i], False)}
    rest = [x for x in distinct if x not in codes]
    if not codes or not rest:
        return None
    name, texts = values.name, tuple(f"{code:.10g}" for code in sorted(codes))
    count = rows[held & np.isin(numbers, list(codes))].sum()
    evidence = f"“{name}” is {listing(texts, last='or')} in {plural(count, 'row')}{where}, and otherwise runs from "
    evidence += f"{rest[0]:.6g} to {rest[-1]:.6g}. That looks like a code for unknown, but is {use}."
    answers = (Answer("Take as missing", (Setting("missing", texts, name),)), answer("A real value", accept=name))
    return Question("unknown_code", name, evidence, "Does it mean missing?", answers)


def _uses_as_numbers(mapping: Mapping) -> dict[str, str]:
    """What becomes of the numbers of each column that is not read as categories."""
    uses = {
        rule.column: "compared with the limit of the population"
        for rule in mapping.filters
        if (rule.minimum is None) != (rule.maximum is None)
    }
    if model := mapping.propensity:
        uses |= {name: "a number in the propensity model" for name in model.covariates if name not in model.categories}
    if mapping.time and mapping.outcome and not mapping.count:
        uses[mapping.time] = "added to the person-time"
    uses |= {each.column: "put in a band by its size" for each in mapping.by if each.cuts or each.quantiles}
    for side in (mapping.exposure, mapping.outcome):
        if side and side.variable.cuts:
            uses[side.variable.column] = "compared with the threshold as a number"
    settled = {*mapping.accepted, *(span.name for span in mapping.spans)}
    return {name: use for name, use in uses.items() if name not in settled}


def first_of_population(dataset: Dataset, mapping: Mapping, names: list[str]) -> Selection:
    """The first rows of some columns, with the mapping's restrictions."""
    wanted = dict.fromkeys([*names, *(rule.column for rule in mapping.filters)])
    sample = Selection(dataset.first_rows(list(wanted), SAMPLE_ROWS))
    for rule in mapping.filters:
        with suppress(InputError):  # the value may come after the first rows
            sample.restrict(rule)
    return sample


def _doubt_unknown_date(values: Values, rows: Floats, mapping: Mapping, where: str) -> Question | None:
    """Databases write 1900-01-01 for a date that is not known, and 9999-12-31 for one that has not come."""
    read = dates.read_dates(values, mapping.date_order)[0]
    held = {i: date.date() for i in np.flatnonzero((rows > 0) & ~values.missing).tolist() if (date := read[i])}
    ends = {min(held.values()), max(held.values())} if held else set()
    odd = {day for day in ends if (day.month, day.day) in _PLACEHOLDER_DAYS or not 1800 < day.year < 2200}
    if not (rest := [day for day in held.values() if day not in odd]):
        return None
    first, last = min(rest), max(rest)
    apart = max(_TEN_YEARS, (last - first) / 4)
    if not (codes := [i for i, day in held.items() if max(first - day, day - last) > apart]):
        return None
    name, texts = values.name, tuple(sorted({vocabulary.tidy(values.raw[i]) for i in codes}))
    evidence = f"“{name}” is {listing(texts, last='or')} in {plural(rows[codes].sum(), 'row')}{where}, and otherwise "
    evidence += f"runs from {first} to {last}. That looks like a code for unknown or not yet, but is used as a date."
    answers = (Answer("Take as missing", (Setting("missing", texts, name),)), answer("A real date", accept=name))
    return Question("unknown_code", name, evidence, "Does it mean missing?", answers)


def doubt_unknown_codes(dataset: Dataset, mapping: Mapping) -> Iterator[Question | None]:
    used = [end for span in mapping.spans if span.name in mapping.columns for end in (span.start, span.end)]
    if ends := [name for name in dict.fromkeys(used) if name not in mapping.accepted]:
        sample = first_of_population(dataset, mapping, ends)
        for name in ends:
            yield _doubt_unknown_date(sample.rows.columns[name].values, sample.tally(name), mapping, among(sample.rows))
    if uses := _uses_as_numbers(mapping):
        sample = first_of_population(dataset, mapping, list(uses))
        for name, use in uses.items():
            yield _doubt_unknown_code(sample.rows.columns[name].values, sample.tally(name), use, among(sample.rows))


def doubt_reversed_dates(span: Span, values: Values, rows: Floats) -> None:
    if reversed_rows := rows[values.numbers()[0] < 0].sum():
        evidence = f"“{span.end}” is before “{span.start}” in {plural(reversed_rows, 'row')} of {rows.sum():,.0f}."
        leave_out = Answer("Leave those rows out", (Setting("between", ("0", ""), span.name),))
        asks = "Correct the dates, or the order of the two columns. Or should those rows be left out?"
        raise Unanswered(Question("dates_reversed", span.name, evidence, asks, (leave_out,)))
