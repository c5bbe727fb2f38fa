"""What the variables and their levels are called: in the data, and for a reader."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

_ANSWERS = {"y": "Yes", "yes": "Yes", "true": "Yes", "n": "No", "no": "No", "false": "No"}
_SEXES = {"f": "Female", "m": "Male"}
_NOUNS = {"ill": "illness", "sick": "illness", "died": "death", "dead": "death", "case": "case status"}  # of outcomes
_CODING = re.compile(r"(^|[\s,;:(]+)(\d+\s*[:=]\s*[^\d:=]+){2,}$")  # as in "hypertension 0:no 1:yes"
_CODE = re.compile(r"(\d+)\s*[:=]\s*([^\d:=]+)")
_JOINED_WORDS = re.compile(r"[A-Za-z][a-z\d]*([_.][A-Za-z]?[a-z\d]+)+")  # as in ice_cream, but not HI_CHOL
_QUESTION = re.compile(r"(\s*(\?|[(\[]y(es)?/no?[)\]]))+$", re.IGNORECASE)  # as in "Ill? (Y/N)"
_WHOLE = re.compile(r"(-?\d+)\.0+")
_VERBS = {"ate": "eating", "drank": "drinking"}
# First words that are no proper name or abbreviation, whatever their case in a heading.
_COMMON = frozenset(
    [
        "age",
        "sex",
        "gender",
        "race",
        "ethnicity",
        "smoking",
        "smoker",
        "alcohol",
        "education",
        "income",
        "region",
        "site",
        "centre",
        "center",
        "country",
        "treatment",
        "diabetes",
        "hypertension",
        "weight",
        "height",
        "occupation",
        "death",
    ]
)
PERSON_TIME = "person-time"  # stands for a column in labels, so that the unit can be named
MISSING_LEVEL = "(missing)"
PROPENSITY = "propensity"  # stands for a column in the labels of crossed strata


@dataclass(frozen=True)
class Label:
    """The display name of a variable or, with `level`, of one of its levels."""

    variable: str
    text: str
    level: str | None = None


def from_file(variable: str, text: str) -> list[Label]:
    """A file's own label, not in capitals if it is a phrase. A closing list of codes names the levels."""
    words = " ".join(text.split())
    words = words.lower() if words.isupper() and len(words.split()) > 2 else words
    coding = _CODING.search(words)
    name, codes = (words[: coding.start()], coding[0]) if coding else (words, "")
    levels = [Label(variable, meaning.strip(" ,;.)").capitalize(), code) for code, meaning in _CODE.findall(codes)]
    return [Label(variable, name), *levels] if name else levels


def time_label(description: str) -> list[Label]:
    """The unit of person-time, where a column's name and label tell of just one."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]", " ", description).lower()
    patterns = {"years": r"\b(p|person)?(years?|yrs?)\b|\bpys?\b", "months": r"\bmonths?\b", "days": r"\bdays?\b"}
    units = [unit for unit, pattern in patterns.items() if re.search(pattern, words)]
    scaled = re.search(r"\d{3}|thousand", description, re.IGNORECASE)
    return [Label(PERSON_TIME, f"person-{units[0]}")] if len(units) == 1 and not scaled else []


@dataclass(frozen=True)
class Names:
    """The variables as the data name them. `exposed` to `non_case` are the values read as each side, where known.

    Whatever a person reads takes its names from `shown`, `variable` or `level`. These go by the user's `labels`,
    which an analysis copies here from its options, and then by the file's own.
    """

    exposure: str = "the exposure"
    outcome: str = "the outcome"
    by: tuple[str, ...] = ()
    exposed: str = ""
    unexposed: str = ""
    case: str = ""
    non_case: str = ""
    file_labels: tuple[Label, ...] = ()
    labels: tuple[Label, ...] = field(default=(), compare=False)

    @cached_property
    def _texts(self) -> dict[tuple[str, str | None], str]:
        return {(each.variable, each.level): each.text for each in (*self.file_labels, *self.labels) if each.text}

    def _plain(self, name: str) -> str:
        """A column's heading as words within a sentence. Typed names, which have no values, are left alone."""
        words = _QUESTION.sub("", name) or name
        if _JOINED_WORDS.fullmatch(words):
            words = re.sub(r"_|\.(?=[A-Za-z])", " ", words)
        if not (self.exposed or self.case):
            return words
        if name == self.outcome and words.lower() in _NOUNS:
            return _NOUNS[words.lower()]
        first, space, rest = words.partition(" ")
        if rest and first.lower() in _VERBS:
            return f"{_VERBS[first.lower()]} {rest}"
        return first.lower() + space + rest if first.lower() in _COMMON else words

    def variable(self, name: str) -> str:
        return self._texts.get((name, None)) or self._plain(name)

    def term(self, text: str) -> str:
        """A term of a propensity model: a covariate, its square, or "covariate = level"."""
        for name in sorted(self.by, key=len, reverse=True):
            if text.startswith(f"{name} = "):
                return f"{self.variable(name)}: {self.levels(name, [text.removeprefix(f'{name} = ')])[0]}"
            if text.removesuffix("²") == name:
                return self.variable(name) + text.removeprefix(name)
        return text

    def levels(self, variable: str, values: Iterable[str]) -> list[str]:
        """The display names of all of a variable's levels. Y and N, or a sex's F and M, are spelt out."""
        values = list(values)
        known = _SEXES if variable.lower() in ("sex", "gender") else _ANSWERS
        spelt = all(value.lower() in known or value == MISSING_LEVEL for value in values)
        plain = (known.get(value.lower(), value) if spelt else value for value in values)
        if all(_WHOLE.fullmatch(value) or value == MISSING_LEVEL for value in values):  # as pandas writes 1 and 0
            plain = (_WHOLE.sub(r"\1", value) for value in values)
        return [self._texts.get((variable, value), own) for value, own in zip(values, plain, strict=True)]

    def _sides(self, variable: str, positive: str, negative: str) -> list[str]:
        if [_WHOLE.sub(r"\1", value) for value in (positive, negative)] == ["1", "0"]:
            return [self._texts.get((variable, positive), "Yes"), self._texts.get((variable, negative), "No")]
        return self.levels(variable, (positive, negative))

    @cached_property
    def shown(self) -> "Names":
        """The same, with each name as it is displayed."""
        exposed, unexposed = self._sides(self.exposure, self.exposed, self.unexposed)
        case, non_case = self._sides(self.outcome, self.case, self.non_case)
        by = tuple(map(self.variable, self.by))
        return Names(self.variable(self.exposure), self.variable(self.outcome), by, exposed, unexposed, case, non_case)

    def within(self, sentence: str, variable: str) -> str:
        """A sentence that was written about a column when its rows were counted, with the column's display name."""
        mention = re.compile(rf"(?<= ){re.escape(variable)}(?= |$)")
        return mention.sub(lambda _: self.variable(variable), sentence, count=1) if variable else sentence

    def with_labels(self, labels: tuple[Label, ...]) -> "Names":
        return replace(self, labels=labels)


def split_strata(labels: Sequence[str], variables: Sequence[str]) -> list[tuple[str, ...]] | None:
    """Each stratum's level of each variable, from labels such as "sex: F, age: <45"; None if they are not such."""
    if len(variables) == 1:
        return [(label,) for label in labels]
    crossed = re.compile(", ".join(f"{re.escape(name)}: (.*?)" for name in variables), re.DOTALL)
    found = [crossed.fullmatch(label) for label in labels]
    return [match.groups() for match in found if match] if variables and all(found) else None
