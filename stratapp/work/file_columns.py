"""The columns of an open file as its mapping shows them, in the order in which each control offers them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from stratapp.upload import Upload
from stratcore import InputError
from stratcore.intake.coding.doubts import names_censoring
from stratcore.intake.coding.profile import Profile, profile_of, suggest_variable
from stratcore.intake.dataset import MemoryDataset
from stratcore.intake.layouts.guesses import Guesses, guess_columns, likely_sides
from stratcore.intake.layouts.headings import lies_on_its_side
from stratcore.intake.layouts.prepared import Prepared
from stratcore.intake.mapping import Binary, Filter, Mapping, Variable
from stratcore.intake.vocabulary import words_of
from stratcore.names import Names

_UNREAD = Profile(1000, 0, [], [], [], True, [], [], None)


@dataclass(frozen=True)
class FileColumns:
    """Includes each time between two dates, and tells levels apart by letter case where the user said to."""

    upload: Upload
    mapping: Mapping

    @property
    def guesses(self) -> Guesses:
        return self.upload.remember("guesses", guess_columns)

    def names(self, first: Iterable[str] = ()) -> list[str]:
        """All of them: `first`, then the others, and last the identifiers and dates."""
        unlikely = set(self.guesses.unlikely)
        every = [*(span.name for span in self.mapping.spans), *self.upload.dataset().columns]
        return list(dict.fromkeys([*first, *sorted(every, key=unlikely.__contains__)]))

    def title(self, name: str) -> str:
        """The name, with the file's own description of the column."""
        label = self.upload.dataset().labels.get(name)
        return f"{name}: {label}" if label else name

    def flags_censoring(self, name: str) -> bool:
        return names_censoring(name, self.upload.dataset().labels.get(name, ""))

    def likely_side(self, name: str, outcome: bool, at_a_glance: bool = False) -> Binary:
        """A column as the exposure or outcome, with the values that its sides probably have."""
        if outcome and self.flags_censoring(name):
            return Binary(Variable(name))
        return Binary(Variable(name), *likely_sides(self.glance(name) if at_a_glance else self.profile(name), outcome))

    def likely_stratifier(self, name: str) -> Variable:
        """Whoever added up a table of cells or groups has already chosen its levels, such as its years."""
        about = self.profile(name)
        if (self.mapping.count or self.mapping.events) and about.continuous and about.labels and not about.one_each:
            return Variable(name, as_categories=True)
        return suggest_variable(name, about)

    def tells_cases_from_controls(self, outcome: str) -> bool:
        """The control of a disease, as in "poor control", is not meant."""
        labelled = any(words_of(label) in ("control", "controls") for label in self.glance(outcome).labels)
        return labelled or bool(re.search(r"\bcases? ?(?:or |vs )?(?:\d )?controls?\b", words_of(self.title(outcome))))

    def holds_controls(self, names: Names) -> bool:
        """Whether the non-cases are called controls, in any layout. The control arm of a trial is not meant."""
        mapping, cells = self.mapping, self.mapping.cells
        if mapping.outcome:
            return self.tells_cases_from_controls(mapping.outcome.variable.column)
        beside = [*cells] if cells and lies_on_its_side(cells) else [names.non_case, mapping.non_events or ""]
        if len(cells) == 4 and mapping.cells_hold == "non-cases":
            beside.append(cells[1])
        return any(re.search(r"\bcontrols?\b", words_of(name)) for name in beside)

    def glance(self, name: str) -> Profile:
        """Of a large file, the profile of the first rows, unless the mapping changes what the column holds."""
        changed = name in self.mapping.match_case or any(x.missing and x.column == name for x in self.mapping.filters)
        return self.profile(name) if changed or name not in self.upload.dataset().columns else self.upload.glance(name)

    def profile(self, name: str) -> Profile:
        mapping = self.mapping
        spans = tuple(span for span in mapping.spans if span.name == name)
        used = {name, *(end for span in spans for end in (span.start, span.end))}
        codes = tuple(Filter(x.column, missing=x.missing) for x in mapping.filters if x.missing and x.column in used)
        if not (spans or codes or name in mapping.match_case):
            return self.upload.profile(name)
        reading = Mapping(filters=codes, spans=spans, date_order=mapping.date_order, match_case=mapping.match_case)

        def look(dataset: MemoryDataset) -> Profile:
            return profile_of(Prepared(dataset, reading).first_rows([name], dataset.length).columns[name])

        try:
            return self.upload.remember((name, reading), look)
        except InputError:  # the analysis says what is wrong with the dates
            return _UNREAD
