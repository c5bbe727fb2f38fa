"""Leaving rows out, and counting every one that goes."""

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding.levels import numbers_of
from stratcore.intake.columns import Column, Rows
from stratcore.intake.mapping import Filter
from stratcore.questions import Question
from stratcore.source import Exclusion, Reason
from stratcore.stats.inference import Floats, Mask
from stratcore.tables import MAX_COUNT
from stratcore.wording.numbers import listing


class Selection:
    """The rows still `kept`, with the account of the others and remarks for the user."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.kept: Mask = np.ones(len(rows.weights), dtype=bool)
        self.counts: Floats | None = None  # people in each row, where a column gives them
        self.exclusions: list[Exclusion] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.questions: list[Question] = []

    def ask(self, question: Question | None) -> None:
        """Raise a doubt that does not stop the analysis."""
        if question:
            self.questions.append(question)
            self.warnings.append(question.text)

    @property
    def people(self) -> Floats:
        """How many people each kept row stands for; 0 for the others."""
        return np.where(self.kept, self.rows.weights if self.counts is None else self.counts, 0.0)

    def tally(self, name: str) -> Floats:
        """How many kept rows hold each value of a column."""
        column = self.rows.columns[name]
        return np.bincount(column.codes, self.rows.weights * self.kept, len(column.values)).astype(float)

    def drop(self, which: Mask, reason: Reason, column: str, text: str) -> None:
        going = which & self.kept
        if going.any():
            people = None if self.counts is None else int(self.counts[going].sum())
            self.exclusions.append(Exclusion(reason, column, int(self.rows.weights[going].sum()), text, people))
            self.kept &= ~going

    def drop_missing(self, name: str, missing: Mask) -> None:
        """`missing` marks values of the column. Any that are not simply blank are named, in case they are answers."""
        column = self.rows.columns[name]
        held = np.flatnonzero(missing & (self.tally(name) > 0)).tolist()
        spelt = sorted({vocabulary.tidy(column.values.raw[i]) for i in held} - {""})
        as_what = f" (written as {listing(spelt, 4, quote=True, last='or')})" if spelt else ""
        self.drop(missing[column.codes], "missing", name, f"with {name} missing{as_what}")

    def amounts(self, name: str, whole: bool) -> Floats:
        """Each row's total of a count or time column; NaN where that is missing."""
        column, present = self.rows.columns[name], self.tally(name) > 0
        numbers, notes = numbers_of(column.values, present, whole)
        self.notes += notes
        faults = {"negative": numbers < 0, f"above the limit of {MAX_COUNT:,}": numbers > MAX_COUNT}
        if whole:
            faults["not a whole number"] = numbers % 1 > 0
            faults["blank or missing; where there is nobody, write 0"] = column.values.missing
        for fault, which in faults.items():
            if (which & present).any():
                value = vocabulary.tidy(column.values.raw[int((which & present).argmax())])
                raise InputError(
                    f"“{name}” holds a value{f', {value},' if value else ''} that is {fault}. Correct it in the file."
                )
        each = numbers[column.codes] * self.rows.weights
        return each if column.summed is None else each + column.summed

    def _matching(self, column: Column, texts: tuple[str, ...], needed: bool) -> Mask:
        found = [column.values.matching(text) for text in texts]
        if absent := [text for text, which in zip(texts, found, strict=True) if text and not which.any()]:
            held = list(dict.fromkeys(vocabulary.tidy(text) or "(blank)" for text in column.values.raw))
            text = f"“{column.values.name}” has no value {listing(absent, quote=True, last='or')}. "
            text += f"It holds {listing(held, 8, quote=True)}."
            if needed and len(absent) == len(texts):
                raise InputError(text)
            self.warnings.append(text)
        return np.any(found, axis=0)

    def restrict(self, rule: Filter) -> None:
        name, column = rule.column, self.rows.columns[rule.column]

        def spelt(texts: tuple[str, ...]) -> str:
            return listing([text or "(blank)" for text in texts], quote=True, last="or")

        if rule.drop:
            self.drop(
                self._matching(column, rule.drop, False)[column.codes],
                "restricted",
                name,
                f"where {name} is {spelt(rule.drop)}",
            )
        if rule.keep:
            wanted = self._matching(column, rule.keep, True)
            self.drop_missing(name, column.values.missing & ~wanted)
            self.drop(~wanted[column.codes], "restricted", name, f"where {name} is not {spelt(rule.keep)}")
        if rule.minimum is not None or rule.maximum is not None:
            numbers = numbers_of(column.values, self.tally(name) > 0)[0][column.codes]
            self.drop_missing(name, column.values.missing)
            if rule.minimum is not None:
                self.drop(numbers < rule.minimum, "restricted", name, f"where {name} is below {rule.minimum:.15g}")
            if rule.maximum is not None:
                self.drop(numbers > rule.maximum, "restricted", name, f"where {name} is above {rule.maximum:.15g}")

    def drop_totals(self, names: list[str], count: str) -> None:
        """Leave out the margins of a table with one row a cell: rows labelled as totals whose counts add up."""
        marked = {}
        for name in names:
            column = self.rows.columns[name]
            if column.values.stored is None or column.values.labelled:
                marked[name] = np.array([vocabulary.may_be_total(text) for text in column.values.raw], bool)[
                    column.codes
                ]
        if not any(which.any() for which in marked.values()):
            return
        counted = self.rows.columns[count]
        sizes = np.nan_to_num(counted.values.numbers(True)[0][counted.codes] * self.rows.weights)
        sizes += 0 if counted.summed is None else counted.summed
        plain = sizes[~np.any(list(marked.values()), axis=0)].sum()

        def adds_up(rows: Mask) -> bool:
            return bool(plain and sizes[rows].sum() and sizes[rows].sum() % plain == 0)

        for name, which in marked.items():
            column = self.rows.columns[name]
            doubtful = []
            for code in np.unique(column.codes[which]):
                rows, label = column.codes == code, vocabulary.tidy(column.values.raw[code])
                if adds_up(rows):
                    self.drop(rows, "total", name, f"of totals, where {name} is “{label}”")
                else:
                    doubtful.append(label)
            if len(doubtful) > 1 and adds_up(which):
                self.drop(which, "total", name, f"of subtotals, where {name} is {listing(doubtful, last='or')}")
            elif doubtful and (
                any(map(vocabulary.says_total, doubtful)) or sizes[which & self.kept].sum() >= 0.9 * plain > 0
            ):
                self.warnings.append(
                    f"Rows where {name} is {listing(doubtful, quote=True, last='or')} are not the sum of the others, "
                    "so they are kept. If they are totals, leave them out and check the counts."
                )
