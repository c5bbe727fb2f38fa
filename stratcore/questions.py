"""Doubts about what the data mean, as plain data: the evidence, a question and its possible answers.

A doubt that could turn the result round stops the analysis, as `Unanswered`. Any other is a warning, and is listed in
`Source.questions`. The app shows the answers as buttons, the command as flags and the library as keywords.
"""

import re
from dataclasses import dataclass
from typing import Any, Literal

from stratcore.errors import InputError

Topic = Literal[
    "arm_sizes",
    "censoring",
    "count",
    "date_order",
    "dates_reversed",
    "events",
    "exposed_arm",
    "letter_case",
    "repeated_rows",
    "unknown_code",
]


def _quoted(text: str) -> str:
    """For a shell. Double quotes also work on Windows, so they are used where they are safe."""
    if re.fullmatch(r"[\w.,=+/:@-]+", text):
        return text
    return "'" + text.replace("'", "'\\''") + "'" if re.search(r'["$`\\!]', text) else f'"{text}"'


@dataclass(frozen=True)
class Setting:
    """A keyword of `tabulate` with its values, perhaps for one column. Without values, it is to be left out."""

    keyword: str
    values: tuple[str, ...] = ()
    column: str | None = None

    @property
    def flag(self) -> str:
        flag = "--" + self.keyword.replace("_", "-")
        if not self.values:
            return f"without {flag}"
        prefix = "" if self.column is None else f"{self.column}="
        if self.keyword in ("cells", "between"):
            listed = ",".join(f'"{value}"' if "," in value else value for value in self.values)
            return f"{flag} {_quoted(prefix + listed)}"
        return " ".join(f"{flag} {_quoted(prefix + value)}" for value in self.values)

    @property
    def argument(self) -> Any:
        if not self.values:
            return None
        value = self.values[0] if len(self.values) == 1 else list(self.values)
        return value if self.column is None else {self.column: value}


@dataclass(frozen=True)
class Answer:
    label: str
    settings: tuple[Setting, ...]

    @property
    def flags(self) -> str:
        given, gone = ([each.flag for each in self.settings if bool(each.values) == x] for x in (True, False))
        return ", ".join(filter(None, (" ".join(given), " and ".join(gone))))

    @property
    def keywords(self) -> dict[str, Any]:
        """What to add to the call of `tabulate`."""
        return {setting.keyword: setting.argument for setting in self.settings}


def answer(label: str, **values: str | None) -> Answer:
    """An answer of keywords that take one value each."""
    return Answer(label, tuple(Setting(name, () if value is None else (value,)) for name, value in values.items()))


@dataclass(frozen=True)
class Question:
    topic: Topic
    column: str
    evidence: str
    asks: str
    answers: tuple[Answer, ...]

    @property
    def text(self) -> str:
        return f"{self.evidence} {self.asks}"

    @property
    def flags(self) -> str:
        return "; or ".join(f"{each.flags} ({each.label[0].lower()}{each.label[1:]})" for each in self.answers)


class Unanswered(InputError):
    """A question without whose answer there is no result."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text, question.flags)
        self.question = question
        self.add_note("In tabulate(): " + "; or ".join(f"{each.keywords} ({each.label})" for each in question.answers))

    def __reduce__(self) -> tuple[Any, ...]:
        return Unanswered, (self.question,)
