"""A dataset as the mapping says to see it. What is done here holds wherever a column is used."""

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stratcore.intake import vocabulary
from stratcore.intake.coding import dates
from stratcore.intake.columns import Column, Rows, Values
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.layouts import blocks
from stratcore.intake.layouts.printed import split_cell
from stratcore.intake.mapping import Mapping
from stratcore.wording.numbers import listing

_MOST_LABEL_COLUMNS = 12


class Prepared(Dataset):
    """Adds spans, marks codes as missing, puts dates in periods, splits 12/50 and carries labels down their blocks.

    `mapping` must be resolved. `notes` are only those on what was done here.
    """

    def __init__(self, source: Dataset, mapping: Mapping) -> None:
        super().__init__([*source.columns, *(span.name for span in mapping.spans)])
        self.source, self.mapping = source, mapping
        self.remote, self.notation = source.remote, source.notation
        self._spans = {span.name: span for span in mapping.spans}
        self._periods = {each.column: each.period for each in mapping.variables if each.period}
        self._label_sources = self._find_blocks() if set(mapping.amounts) - {mapping.time} else {}

    def _find_blocks(self) -> dict[str, list[int]]:
        others = [name for name in self.source.columns if name not in self.mapping.amounts]
        names = [name for i, name in enumerate(others) if i < _MOST_LABEL_COLUMNS or name in self.mapping.columns]
        found = blocks.label_sources(self.source.head(names, blocks.MOST_ROWS + 1)) if names else {}
        return {names[position]: sources for position, sources in found.items()}

    def _in_source(self, names: Sequence[str]) -> tuple[str, ...]:
        def parts(name: str) -> tuple[str, ...]:
            if span := self._spans.get(name):
                return span.start, span.end
            return (self.mapping.events,) if self.mapping.events and name == self.mapping.printed_total else (name,)

        return tuple(dict.fromkeys(part for name in names for part in parts(name)))

    def _recoded(self, name: str, column: Column) -> Column:
        codes = [text for rule in self.mapping.filters if rule.column == name for text in rule.missing]
        if not (codes or name in self.mapping.match_case):
            return column
        values = copy.copy(column.values)
        if name in self.mapping.match_case:
            values.match_case = True
            values.keys = [values.key(text) for text in values.raw]
        marked = {text: values.matching(text) for text in codes}
        if absent := [text for text, which in marked.items() if not which.any()]:
            self.notes.append(f"“{name}” has no value {listing(absent, quote=True, last='or')} to take as missing.")
        values.missing = np.any([values.missing, *marked.values()], axis=0)
        return replace(column, values=values)

    def _printed_part(self, column: Column, name: str, total: bool) -> Column:
        cells = [split_cell(text) for text in column.values.raw]
        if not total and not any(cell.total or cell.percent for cell in cells):
            return column
        texts = [cell.total if total else cell.count for cell in cells]
        return replace(column, values=Values(name, texts, self.notation))

    def _column(self, name: str, held: dict[str, Column]) -> Column:
        mapping, notes = self.mapping, list[str]()
        if span := self._spans.get(name):
            column, notes = dates.time_between(span, held[span.start], held[span.end], mapping.date_order)
            column = self._recoded(name, column)
        elif period := self._periods.get(name):
            column, notes = dates.in_periods(held[name], period, mapping.date_order)
        elif mapping.events and name in (mapping.events, mapping.non_events, mapping.total, mapping.printed_total):
            within = name == mapping.printed_total
            column = self._printed_part(held[mapping.events if within else name], name, within)
        else:
            column = held[name]
        self.notes += notes
        return column

    def _derive(self, names: Sequence[str], rows: Rows) -> Rows:
        held = {name: self._recoded(name, column) for name, column in rows.columns.items()}
        return Rows({name: self._column(name, held) for name in names}, rows.weights)

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        rows = self.source.first_rows(self._in_source(names), most)
        columns = dict(rows.columns)
        for name in columns.keys() & self._label_sources.keys():
            sources = self._label_sources[name][: len(rows.weights)]
            columns[name] = replace(columns[name], codes=columns[name].codes[sources])
        self.notes += [
            f"In “{name}”, a label given once is taken for the blank rows below it too."
            for name in columns
            if name in self._label_sources
        ]
        return self._derive(names, Rows(columns, rows.weights))

    def head(self, names: Sequence[str], most: int) -> list[Sequence[str]]:
        columns = self.first_rows(names, most).columns
        texts = ([columns[name].values.raw[code] for code in columns[name].codes.tolist()] for name in names)
        return list(zip(*texts, strict=True))

    def fetch(self, request: Request) -> Rows:
        names = self._in_source(request.columns)
        if self._label_sources.keys() & set(names):
            return self.first_rows(request.columns, blocks.MOST_ROWS)
        # An engine cannot band or add up what is yet to be worked out here.
        later = {*self._spans, *self._in_source(list(self._spans)), *self.mapping.group_columns}
        passed = replace(
            request,
            columns=names,
            bands={name: cuts for name, cuts in request.bands.items() if name not in later},
            sums={name: whole for name, whole in request.sums.items() if name not in later},
        )
        return self._derive(request.columns, self.source.fetch(passed))

    def find(self, name: str) -> str:
        return vocabulary.tidy(name) if vocabulary.tidy(name) in self._spans else self.source.find(name)
