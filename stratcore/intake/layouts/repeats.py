"""Several rows for one person: noticing them, and counting each person once."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding import levels, sides
from stratcore.intake.coding.doubts import SAMPLE_ROWS, among, first_of_population
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.columns import Codes, Column
from stratcore.intake.dataset import Dataset
from stratcore.intake.mapping import Mapping, Variable
from stratcore.questions import Answer, Question, Setting, answer
from stratcore.source import Exclusion
from stratcore.stats.inference import Mask
from stratcore.wording.numbers import plural

_WHO = (
    r"(?:subj(?:ect)?|pat(?:ient)?|pt|person|participant|respondent|child|individual"
    r"|woman|infant|client|member|worker|employee|resident|student|animal)"
)
# The surest first.
_IDENTIFIERS = [
    re.compile(pattern)
    for pattern in (
        r"usubjid",
        rf"(?:unique )?{_WHO} ?(?:id|identifier|no|nr|num|number|code)|id ?{_WHO}|mrn|pid|seqn|nhs number",
        r"(?:record|case) ?id|id(?: ?(?:no|num|number|code))?|subject|patient|participant",
        r"(?:record|case|serial|questionnaire) ?(?:no|nr|num|number)|record|response ?id",
    )
]
_PLACE = re.compile(r"(?:site|cent(?:re|er)|study|trial|hospital|clinic|household|hh|family|village)(?: ?(?:id|no))?")
_OCCASION = re.compile(
    r"a?visit(?: ?(?:n|no|num|number|name))?|param(?:cd)?|anl\d\dfl|wave|round|period|occasion|time ?(?:point)?"
    r"|(?:redcap )?event name|session|exam|week|month|year|day|cycle|etype|eye|side"
)
_MOST_OCCASIONS = 8
_FEWEST_PEOPLE = 5


def _named(dataset: Dataset, pattern: re.Pattern[str]) -> list[str]:
    return [name for name in dataset.columns if pattern.fullmatch(vocabulary.words_of(name))]


def _combined(columns: Sequence[Codes]) -> Codes:
    """A code for each combination of the columns' codes."""
    combined = np.zeros(len(columns[0]), dtype=np.int64)
    for codes in columns:
        combined = np.unique(combined * (int(codes.max(initial=0)) + 2) + codes + 1, return_inverse=True)[1]
    return combined


def _surplus(*columns: Codes) -> int:
    """How many rows repeat an earlier one."""
    return len(columns[0]) - len(np.unique(_combined(columns)))


def _analysed(sample: Selection, mapping: Mapping) -> None:
    """Leave only the rows that the analysis counts. One person's time may be split over rows, but not their event."""
    for variable in () if mapping.keep_missing else mapping.by:
        column = sample.rows.columns[variable.column]
        sample.kept &= ~column.values.missing[column.codes]
    for binary, role in ((mapping.exposure, sides.EXPOSURE), (mapping.outcome, sides.OUTCOME)):
        if binary:
            name = binary.variable.column
            column = sample.rows.columns[name]
            lowest = 1 if mapping.time and role is sides.OUTCOME else 0
            sample.kept &= ~column.values.missing[column.codes]
            if binary.levels is not None:
                continue
            with suppress(InputError):
                found = sides.assign(column.values, binary, sample.tally(name), role)
                sample.kept &= found.of_value[column.codes] >= lowest


def _occasion_answers(sample: Selection, person: Codes, names: list[str]) -> list[Answer]:
    """Restrictions to each value of the column, such as the visit, that best tells a person's rows apart."""
    few = [name for name in names if np.count_nonzero(sample.tally(name)) <= _MOST_OCCASIONS]
    left = {name: _surplus(person, sample.rows.columns[name].codes[sample.kept]) for name in few}
    if not left or min(left.values()) == _surplus(person):
        return []
    name = min(left, key=lambda each: (left[each], np.count_nonzero(sample.tally(each))))
    labels = levels.categories(sample.rows.columns[name].values, Variable(name), sample.tally(name)).labels
    return [Answer(f"Keep only {name} = {label}", (Setting("only", (label,), name),)) for label in labels]


def _numbered_afresh(identifiers: Column, groups: Codes, kept: Mask) -> bool:
    """Whether each group counts its own people from 1, as cases and controls often do.

    Groups of one size could be the periods of a crossover trial, so they do not pass.
    """
    numbers = identifiers.values.numbers()[0][identifiers.codes]
    held = np.unique(groups[kept])
    runs = [np.sort(numbers[kept & (groups == group)]) for group in held[: _MOST_OCCASIONS + 1]]
    counting = all(np.array_equal(run, np.arange(1, len(run) + 1)) for run in runs)
    return counting and len(held) <= _MOST_OCCASIONS and len(set(map(len, runs))) > 1


def _repeats_at_all(column: Column) -> bool:
    return bool((np.bincount(column.codes, minlength=len(column.values))[~column.values.missing] > 1).any())


def doubt_repeated_rows(dataset: Dataset, mapping: Mapping) -> Question | None:
    name = next((name for pattern in _IDENTIFIERS for name in _named(dataset, pattern)), None)
    if name is None or mapping.count or mapping.events or mapping.person or name in (*mapping.roles, *mapping.accepted):
        return None
    if mapping.cluster or not _repeats_at_all(dataset.first_rows([name], SAMPLE_ROWS).columns[name]):
        return None
    places, occasions = _named(dataset, _PLACE), [x for x in _named(dataset, _OCCASION) if x not in mapping.amounts]
    sample = first_of_population(dataset, mapping, [name, *places, *occasions, *(v.column for v in mapping.variables)])
    columns = sample.rows.columns
    groups = [columns[each.column].codes for each in mapping.variables if each.column not in occasions]
    if any(_numbered_afresh(columns[name], codes, sample.kept) for codes in groups):
        return None
    _analysed(sample, mapping)
    sample.kept &= ~columns[name].values.missing[columns[name].codes]
    # Numbering often starts afresh at each site.
    person = _combined([columns[each].codes[sample.kept] for each in (name, *places)])
    surplus, people = _surplus(person), len(np.unique(person))
    if not surplus or people < _FEWEST_PEOPLE:
        return None
    answers = _occasion_answers(sample, person, occasions)
    alike = _surplus(person, *(columns[each.column].codes[sample.kept] for each in mapping.variables)) == surplus
    if alike and not mapping.time and _surplus(columns[name].codes[sample.kept]) == surplus:
        answers.insert(0, answer("Count each person once", person=name))
    answers.append(answer("Keep every row, with each person as a cluster", cluster=name))
    rows = "rows of cases" if mapping.time else "rows analysed"
    evidence = f"By “{name}”, the {len(person):,} {rows}{among(sample.rows)} belong to {people:,} people. "
    evidence += "Each row is counted, so some people count more than once and the intervals are too narrow."
    answers.append(answer("Count every row", accept=name))
    return Question("repeated_rows", name, evidence, "Which rows should count?", tuple(answers))


def count_people_once(selection: Selection, name: str, coded: Sequence[Codes]) -> None:
    """Keep one row of each person. `coded` holds each row's sides and levels, on which a person's rows must agree."""
    column = selection.rows.columns[name]
    selection.drop_missing(name, column.values.missing)
    rows = np.flatnonzero(selection.kept)
    distinct = rows[np.unique(_combined([codes[rows] for codes in (column.codes, *coded)]), return_index=True)[1]]
    if torn := np.flatnonzero(np.bincount(column.codes[distinct]) > 1).tolist():
        example = min(vocabulary.tidy(column.values.raw[code]) for code in torn)
        raise InputError(
            f"For {plural(len(torn), 'value')} of “{name}”, such as “{example}”, the rows differ in exposure, outcome "
            "or stratum, so no one row stands for the person. Keep one row of each, such as one visit.",
            "--only COL=VALUE",
        )
    if surplus := int(selection.rows.weights[rows].sum()) - len(distinct):
        selection.exclusions.append(Exclusion("total", name, surplus, f"that repeat a person, by {name}"))
    selection.kept[:] = False
    selection.kept[distinct] = True
    selection.rows = replace(selection.rows, weights=np.where(selection.kept, 1.0, selection.rows.weights))
