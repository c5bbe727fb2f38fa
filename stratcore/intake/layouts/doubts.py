"""Signs that the rows of a file are not what they are taken for: people that are cells, or cells that are totals."""

import re
from collections.abc import Callable

import numpy as np

from stratcore.intake import vocabulary
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.coding.strata import Factor
from stratcore.intake.columns import Codes
from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts.blocks import MOST_ROWS
from stratcore.intake.layouts.totals import names_no_stratifier, same_people, sum_of_others
from stratcore.intake.mapping import Mapping
from stratcore.questions import Question, Unanswered, answer
from stratcore.source import Exclusion
from stratcore.stats.inference import Floats
from stratcore.wording.numbers import listing

_MOST_UNUSED, _MOST_LABELS = 12, 500
_COUNT_NAME = re.compile(
    r"n|counts?|_?freq|frequency|fweight|number|anzahl|effectif"
    r"|((number|no\.?|n|count)[ _](of[ _])?)?(people|persons|patients|subjects|participants)"
)


def count_column(dataset: Dataset) -> str | None:
    """A column whose name says that it counts people."""
    return next((name for name in dataset.columns if _COUNT_NAME.fullmatch(vocabulary.key(name))), None)


def columns_with_totals(dataset: Dataset, mapping: Mapping) -> tuple[str, ...]:
    """Columns that play no part, but whose labels may mark rows of totals in a table of cells or groups."""
    if not (mapping.count or mapping.events):
        return ()
    unused = [name for name in dataset.columns if name not in mapping.columns][:_MOST_UNUSED]
    held = dataset.first_rows(unused, MOST_ROWS).columns if unused else {}
    labels = {name: column.values.raw for name, column in held.items() if len(column.values) <= _MOST_LABELS}
    return tuple(name for name, texts in labels.items() if any(map(vocabulary.may_be_total, texts)))


def check_counting(dataset: Dataset, mapping: Mapping, selection: Selection, matrix: Floats) -> None:
    """Counting the rows of a frequency table in place of its people would look like a result."""
    if mapping.amounts:
        return
    name = count_column(dataset)
    one_each = matrix.max() <= 1 and matrix.mean() > 0.7
    if name in mapping.accepted:
        return
    if name and name not in mapping.columns:
        answers = (answer("Yes, it is the count", count=name), answer("No, a row is a person", accept=name))
        asks = f"Does “{name}” hold numbers of people?"
        if one_each:
            evidence = f"Each combination has one row, and there is a column “{name}”: this looks like one row a cell."
            raise Unanswered(Question("count", name, evidence, asks, answers))
        selection.ask(Question("count", name, "Each row is counted as one person.", asks, answers))
    elif (one_each or not np.ptp(matrix)) and (unused := [c for c in dataset.columns if c not in mapping.columns]):
        selection.warnings.append(
            "Each row is counted as one person, but the combinations have equally many rows, as in a table of one row "
            f"a cell. If {listing(unused, quote=True, last='or')} holds numbers of people, choose it as the count."
        )


def check_margins(selection: Selection, factors: list[Factor], sums: Callable[[Codes], Floats], rates: bool) -> None:
    """In a table of one row a cell, a level such as "Persons" can be the total of the others."""
    for factor in factors:
        matrix = sums(factor.of_row[selection.kept])
        selection.warnings += same_people([factor.name], matrix, rates)
        if (whole := sum_of_others(matrix, rates)) is not None:
            selection.warnings.append(
                f"The rows where {factor.name} is “{factor.labels[whole]}” are the sum of the others. "
                "If they are totals, leave them out: their people are counted twice."
            )


def check_added_outcomes(dataset: Dataset, mapping: Mapping, selection: Selection) -> None:
    """Where a row is a group, the rows of several outcomes would be added up."""
    if mapping.outcome:
        return
    unused = [name for name in dataset.columns if name not in mapping.columns and names_no_stratifier(name)]
    for name in unused:
        if len({vocabulary.key(row[0]) for row in dataset.head([name], MOST_ROWS)} - {""}) > 1:
            selection.warnings.append(
                f"Rows with different values of “{name}” are added together. If they list the same people again, "
                "restrict the analysis to one value."
            )


def closing_total(dataset: Dataset, mapping: Mapping, selection: Selection) -> list[Exclusion]:
    if dataset.total_row is None:
        return []
    if mapping.count and (stated := dataset.total_row.get(mapping.count, "").strip()).isdecimal():
        held = int(selection.people.sum()) + sum(each.people or 0 for each in selection.exclusions)
        if int(stated) != held and not mapping.filters and mapping.outcome:
            selection.warnings.append(
                f"The closing total says {stated}, but the rows add up to {held}. Check the counts."
            )
    return [Exclusion("total", "", 1, "of totals at the end")]
