"""A row for each exposure group, with its events and its total or non-events."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts import headings, slashes
from stratcore.intake.layouts.blocks import MOST_ROWS
from stratcore.intake.layouts.printed import split_cell
from stratcore.intake.mapping import Mapping
from stratcore.intake.notation import looks_numeric
from stratcore.questions import Question, Unanswered, answer
from stratcore.stats.inference import Floats
from stratcore.tables import Names

_NAMES_NO_OUTCOME = re.compile(r"yes|[nrxy]|n n|count")
_PERSON_TIME = re.compile(r"pop(?:ulation)?|p(?:erson)? ?(?:years|yrs)")
_MOST_COLUMNS, _MOST_NAMED, _PROBED_ROWS = 12, 30, 200
_SMALLEST_ARM = 3


def recognise_groups(dataset: Dataset) -> Mapping | None:
    """The columns of events and of what lies beside them, if names and figures both say that a row is a group."""
    contents = {name: headings.content_of(name) for name in dataset.columns[:_MOST_NAMED]}
    contents |= {name: "time" for name in contents if _PERSON_TIME.fullmatch(vocabulary.words_of(name))}
    contents |= {name: "cases" for name in contents if re.fullmatch(r"[a-z]+deaths?", vocabulary.key(name))}
    held = dataset.first_rows([name for name, content in contents.items() if content], _PROBED_ROWS).columns

    def counts(name: str) -> bool:
        texts = {split_cell(text).count.strip() for text in held[name].values.raw}
        return sum(map(looks_numeric, texts)) > 0.8 * len(texts) and bool(texts - {"", "0", "1", "2", "9", "NA"})

    events, *beside = (
        [name for name in held if contents[name] == kind and counts(name)]
        for kind in ("cases", "non-cases", "totals", "time")
    )
    if len(events) != 1:
        return None
    for part, names in zip(("non_events", "total", "time"), beside, strict=True):
        if len(names) == 1:
            return Mapping(events=events[0]).answered(answer("", **{part: names[0]}))
    return Mapping(events=events[0]) if all(split_cell(text).total for text in held[events[0]].values.raw) else None


def check_columns(mapping: Mapping) -> None:
    if (mapping.total or mapping.non_events) and not mapping.events:
        raise InputError("Totals and non-events go with a column of events. Choose one.", "--events COL")
    if mapping.events and (mapping.outcome or mapping.count):
        raise InputError(
            "A column of events takes the place of the outcome and the count. Choose one or the other.",
            "--events COL --total COL, or --outcome COL --count COL",
        )
    if mapping.events and len(mapping.amounts) > 2:
        raise InputError(
            "Beside the events, choose only one of the total, the non-events and the person-time.",
            "--total COL, --non-events COL or --time COL",
        )


def outcome_name(mapping: Mapping) -> str:
    """A column of events named "deaths" names the outcome; one named "y" does not."""
    if mapping.events and not _NAMES_NO_OUTCOME.fullmatch(vocabulary.words_of(mapping.events)):
        return mapping.events
    return mapping.count or Names.outcome


def _doubt_beside(mapping: Mapping) -> Question | None:
    """A total chosen as the non-events, or the reverse, by the column's name."""
    if (name := mapping.non_events) and headings.content_of(name) == "totals":
        used, other = "non-events", answer("The total", total=name, non_events=None)
    elif (name := mapping.total) and headings.content_of(name) == "non-cases":
        used, other = "total", answer("The non-events", non_events=name, total=None)
    else:
        return None
    evidence = f"“{name}” is read as each group's {used}, but its name suggests {other.label.lower()}."
    return Question("arm_sizes", name, evidence, "Which is it?", (other, answer(f"The {used}", accept=name)))


def cases_and_non_cases(selection: Selection, mapping: Mapping, events: str) -> tuple[Floats, Floats]:
    if mapping.printed_total:
        lacking = selection.rows.columns[mapping.printed_total].values.missing
        if (lacking & (selection.tally(mapping.printed_total) > 0)).any():
            raise InputError(
                f"“{events}” gives each group's events, but not its size. Choose a column of totals or of non-events, "
                "or write every cell like 12/50.",
                "--total COL or --non-events COL",
            )
    beside = mapping.group_columns[1]
    cases, others = (np.nan_to_num(selection.amounts(name, whole=True)) for name in (events, beside))
    held = slashes.after_slash([events]) if mapping.printed_total else None
    if held == "time":
        raise InputError(
            f"“{events}” holds cases and person-time. Give each a column of its own.", "--events COL --time COL"
        )
    if mapping.printed_total and (words := slashes.unclear_slash([events])):
        raise InputError(
            f"The heading “{words}” does not say that the cells end in a total. Head them “cases/total” or "
            "“cases/non-cases”, whichever they hold."
        )
    if beside not in mapping.accepted and not (cases > others)[selection.kept].any():
        selection.ask(_doubt_beside(mapping))
    if mapping.non_events or held == "non-cases":
        return cases, others
    if (over := (cases > others) & selection.kept).any():
        pairs = zip(
            cases[over] / selection.rows.weights[over], others[over] / selection.rows.weights[over], strict=True
        )
        many, size = max(pairs)
        raise InputError(
            f"A row has {many:,.0f} under “{events}”, more than its total of {size:,.0f}. Check the row, or if "
            f"“{beside}” counts only those without the event, choose it as the non-events.",
            "--non-events COL",
        )
    return cases, others - cases


def _one_row_a_group(rows: list[Sequence[str]]) -> bool:
    """Whether rows of an exposure and other columns hold each exposure once for every combination of the others."""
    columns = list(zip(*rows, strict=True))
    labels = [column for column in columns[1:] if 2 * len(set(column)) <= len(rows)]
    combinations = list(zip(*labels, strict=True)) or [()] * len(rows)
    paired = sum(times for times in Counter(combinations).values() if times > 1)
    return len(set(zip(columns[0], combinations, strict=True))) == len(rows) and paired >= 0.8 * len(rows)


def doubt_events(dataset: Dataset, mapping: Mapping) -> None:
    """A table of cells has a row for the cases and another for the non-cases. With one row, the outcome is a count."""
    if not (mapping.exposure and mapping.outcome) or mapping.outcome.variable.cuts:
        return
    unused = [name for name in dataset.columns[:_MOST_NAMED] if name not in mapping.roles]
    outcome, count = mapping.outcome.variable.column, mapping.count
    if not (count or mapping.time):
        count = next((name for name in unused if headings.content_of(name) == "totals"), None)
    if count is None or outcome in mapping.accepted:
        return
    chosen = [mapping.exposure.variable.column, *(variable.column for variable in mapping.by)]
    rest = [name for name in unused if name != count][:_MOST_COLUMNS]
    rows = dataset.head([outcome, count, *chosen, *rest], MOST_ROWS + 1)
    figures = [[vocabulary.key(split_cell(text).count) for text in row[:2]] for row in rows]
    if not 1 < len(rows) <= MOST_ROWS or not all(text.isdecimal() for pair in figures for text in pair):
        return
    events, sizes = np.array(figures, dtype=float).T
    if (events > sizes).any() or np.median(sizes) < _SMALLEST_ARM:
        return
    if _one_row_a_group([row[2 : 2 + len(chosen)] for row in rows]) or _one_row_a_group([row[2:] for row in rows]):
        evidence = f"Each exposure group has one row, so “{outcome}” looks like its number of events among the "
        evidence += f"“{count}” people. As an outcome, it would make whole groups cases."
        keywords: dict[str, str | None] = {"events": outcome} if mapping.time else {"events": outcome, "total": count}
        keywords |= {"outcome": None, "count": None} if mapping.count else {"outcome": None}
        answers = (
            answer("A number of events", **keywords),
            answer("The outcome of everyone in the row", accept=outcome),
        )
        raise Unanswered(Question("events", outcome, evidence, f"What is “{outcome}”?", answers))
