"""Whether the columns beside the cases hold non-cases or the sizes of the arms, judged by names and by figures."""

from collections.abc import Sequence

import numpy as np

from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts import headings, slashes
from stratcore.intake.layouts.printed import Printed, split_cell
from stratcore.intake.mapping import CellsHold
from stratcore.questions import Answer, Question, Setting, Unanswered, answer
from stratcore.stats.inference import Floats

_FEWEST_ROWS = 3
_PROBED_ROWS = 200


def _table_says(cells: Sequence[str], dataset: Dataset, others: Sequence[str]) -> tuple[str, str]:
    """What percentages beside the cases, or a column of sums, show the second and fourth columns to be."""
    rows = [[split_cell(text.strip()) for text in row] for row in dataset.head([*cells, *others], _PROBED_ROWS)]
    rows = [row for row in rows if all(cell.count.isdecimal() and len(cell.count) < 15 for cell in row[:4])]
    shares = [(row[i], int(row[i + 1].count)) for row in rows for i in (0, 2) if row[i].percent and int(row[i].count)]
    if shares and all(cell.fits(int(cell.count) + beside) for cell, beside in shares):
        return "non-cases", ""
    if shares and all(cell.fits(beside) for cell, beside in shares):
        return "totals", "the percentages are shares of them"
    for position, name in enumerate(others if rows else (), start=4):
        for i in (0, 2) if len(rows) > 1 else ():
            risks = [(Printed(row[i].count, percent=row[position].count.rstrip(" %")), row[i + 1]) for row in rows]
            if all(risk.fits(int(risk.count) + int(beside.count)) for risk, beside in risks):
                if any(int(risk.count) for risk, _ in risks):
                    return "non-cases", ""
            elif all(risk.fits(int(beside.count)) for risk, beside in risks):
                return "totals", f"the percentages under “{name}” are shares of them"
        for parts in ((0, 1), (2, 3), (0, 1, 2, 3), (1, 3)):
            if all(row[position].count == str(sum(int(row[i].count) for i in parts)) for row in rows):
                if parts != (1, 3):
                    return "non-cases", ""
                if headings.content_of(name) == "totals":
                    return "totals", f"they add up to “{name}”"
    return "", ""


def _sizes_say(matrix: Floats) -> tuple[str, str]:
    beside, whole = matrix[:, 1::2], matrix[:, ::2] + matrix[:, 1::2]
    # Trials make their arms alike in size, so the reading with much the more alike arms is the likelier.
    as_totals, as_non_cases = (float(abs(np.diff(sizes, axis=1)).sum()) for sizes in (beside, whole))
    if len(matrix) >= _FEWEST_ROWS and as_non_cases < as_totals / 2:
        return "non-cases", ""
    if len(matrix) >= _FEWEST_ROWS and as_totals < as_non_cases / 4:
        return "totals", "they are about equal in each row, as the arms of a trial are"
    return "", ""


def doubt_arm_sizes(cells: Sequence[str], matrix: Floats, dataset: Dataset, others: Sequence[str]) -> Question | None:
    """For four columns read as cases and non-cases. Evidence for arm sizes stops the analysis; a mere chance asks."""
    named = [headings.content_of(name) for name in cells[1::2]]
    if (matrix[:, 1::2] < matrix[:, ::2]).any() or not matrix[:, ::2].any():
        return None
    if "totals" in named:
        favoured, reason = "totals", f"“{cells[1 + 2 * named.index('totals')]}” is named like a total"
    else:
        favoured, reason = _table_says(cells, dataset, others)
        if not favoured:
            favoured, reason = ("non-cases", "") if "non-cases" in named else _sizes_say(matrix)
    if favoured == "non-cases":
        return None
    evidence = f"“{cells[1]}” and “{cells[3]}” are never below the cases beside them"
    evidence += (
        f", and {reason}." if reason else ", and their names do not say what they hold. They are read as non-cases."
    )
    answers = (answer("Group totals", cells_hold="totals"), answer("Non-cases", cells_hold="non-cases"))
    question = Question("arm_sizes", cells[1], evidence, "Are they each group's total, or its non-cases?", answers)
    if favoured:
        raise Unanswered(question)
    return question


def _read_as(label: str, cells: Sequence[str], hold: str) -> Answer:
    return Answer(label, (Setting("cells", tuple(cells)), Setting("cells_hold", (hold,))))


def _after_slash(evidence: str, orders: Sequence[Sequence[str]], hold: CellsHold) -> Unanswered:
    """Whether cells like 12/38 end in a total or in `hold`, for each order of two columns that their names allow."""
    labels = {hold: "Person-time" if hold == "time" else "The others in the group", "totals": "The group's total"}
    answers = tuple(
        _read_as(label if len(orders) == 1 else f"{label}; “{cells[0]}” is the exposed", cells, each)
        for cells in orders
        for each, label in labels.items()
    )
    return Unanswered(Question("arm_sizes", orders[0][1], evidence, "What is the figure after the slash?", answers))


def ask_after_slash(words: str, orders: Sequence[Sequence[str]]) -> Unanswered:
    return _after_slash(f"The heading “{words}” does not say that the cells end in a total.", orders, "non-cases")


def doubt_printed_totals(dataset: Dataset, cells: Sequence[str]) -> None:
    """For two columns like 12/38 that are read as ending in a total, though their own headings do not say so."""
    if slashes.after_slash(cells):
        return
    lines = (*dataset.titles, dataset.columns, *dataset.head(cells, 1), dataset.labels.values(), *dataset.footnotes)
    if said := slashes.said_elsewhere(text for line in lines for text in line):
        words, hold = said
        raise _after_slash(f"The file says “{words}”.", [cells], hold)


def hold_of_chosen(cells: Sequence[str]) -> CellsHold:
    """What goes with the cases in columns that were chosen without saying."""
    if len(cells) != 2:
        return headings.named_hold(cells) or "non-cases"
    if words := slashes.unclear_slash(cells):
        raise ask_after_slash(words, [cells])
    return slashes.after_slash(cells) or "totals"


def ask_exposed_arm(one: Sequence[str], other: Sequence[str], hold: str) -> Unanswered:
    """For two groups of columns whose names do not say which is exposed."""
    answers = tuple(
        _read_as(f"The group of “{first[0]}”", (*first, *second), hold)
        for first, second in ((one, other), (other, one))
    )
    evidence = f"“{one[0]}” and “{other[0]}” count the cases of two groups."
    return Unanswered(Question("exposed_arm", one[0], evidence, "Which is the exposed, or treated, group?", answers))
