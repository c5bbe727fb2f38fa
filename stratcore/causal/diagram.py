"""A causal diagram, and reading one from lines of arrows or from dagitty's text."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from stratcore.errors import InputError
from stratcore.tables import Names

MAX_VARIABLES = 200
_ARROW = r"<->|->|<-|-->|→|←"
_QUOTED = r'"(?:[^"\\\n]|\\.)*"'
_TOKEN = re.compile(
    rf"(?P<comment>(?:^|(?<=\s))(?:#|//)[^\n]*)|(?P<quoted>{_QUOTED})|(?P<arrow>-->|{_ARROW})|(?P<link>--|@->|<-@|@-@)"
    rf'|(?P<attributes>\[(?:{_QUOTED}|[^\]"])*\])|(?P<mark>[{{}};,\n])|(?P<word>(?:(?!{_ARROW}|--)[^\s{{}};,\["])+)|(?P<stray>\S)'
)
_DAGITTY = re.compile(r"^\s*(?:strict\s+)?(dag|digraph|pdag|mag|pag|graph)\b[^{\n>]*\s*\{(.*)\}\s*$", re.DOTALL)
_R_CALL = re.compile(r"(?:[\w.]+\s*(?:<-|=)\s*)?(?:dagitty::)?dagitty\s*\(\s*(['\"])(.*)\1\s*\)", re.DOTALL)
_BULLET = re.compile(r"(?m)^[ \t]*(?:\d+[.)]|[-*•])[ \t]+(?=\w|\")")
_MARKS = {
    **dict.fromkeys(("unmeasured", "latent", "unobserved", "u", "l"), "unmeasured"),
    **dict.fromkeys(("exposure", "source", "e"), "exposure"),
    **dict.fromkeys(("outcome", "target", "o"), "outcome"),
    **dict.fromkeys(("adjusted", "a"), "adjusted"),
}
_SETTING = re.compile(rf"(?m)^\s*\w+\s*=\s*{_QUOTED}\s*;?")


@dataclass(frozen=True)
class Diagram:
    """Variables and arrows without a cycle. `exposure` and `outcome` are the ones marked, if any.

    `adjusted` are those that dagitty text marks so. The set that is checked is always the analysis's own.
    """

    variables: tuple[str, ...]
    arrows: tuple[tuple[str, str], ...]
    unmeasured: tuple[str, ...] = ()
    exposure: str | None = None
    outcome: str | None = None
    adjusted: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.variables) > MAX_VARIABLES:
            raise InputError(f"The diagram has {len(self.variables)} variables; the limit is {MAX_VARIABLES}.")
        used = {*(name for arrow in self.arrows for name in arrow), *self.unmeasured, self.exposure, self.outcome}
        if unknown := used - {*self.variables, None}:
            raise InputError(f"The diagram mentions “{unknown.pop()}” without listing it as a variable.")
        order: TopologicalSorter[str] = TopologicalSorter()
        for cause, effect in self.arrows:
            order.add(effect, cause)
        try:
            order.prepare()
        except CycleError as error:
            raise InputError(
                f"The arrows form a cycle: {' -> '.join(error.args[1])}. Nothing can cause itself: remove an arrow, "
                "or split a variable into an earlier and a later one."
            ) from None

    def match(self, name: str) -> str | None:
        """The variable of this name, whatever its letter case."""
        if name in self.variables:
            return name
        return next((v for v in self.variables if _loose(v) == _loose(name)), None)

    def ends(self, names: Names) -> tuple[str | None, str | None]:
        """The variables that stand for an analysis's exposure and outcome: those of the same names.

        A mark stands in only for a variable that has no name, so that a diagram never judges another study.
        """
        exposure = self.match(names.exposure) or (self.exposure if names.exposure == Names.exposure else None)
        return exposure, self.match(names.outcome) or (self.outcome if names.outcome == Names.outcome else None)

    def find(self, name: str) -> str:
        if found := self.match(name):
            return found
        near = difflib.get_close_matches(name, self.variables, n=1)
        mend = f"Did you mean “{near[0]}”?" if near else f"It has {', '.join(self.variables)}."
        raise InputError(f"The diagram has no variable “{name}”. {mend}")


def _loose(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


def spell(name: str) -> str:
    """A name as it is written in a line of arrows."""
    name = name.replace("\r", " ").replace("\n", " ")
    return name if re.fullmatch(r"\w+( \w+)*", name) else '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _tokens(text: str, dagitty: bool) -> Iterator[tuple[str, str, int]]:
    """Kind, text and line. Outside dagitty, a name may hold spaces."""
    line, words = 1, []
    for match in _TOKEN.finditer(text + "\n"):
        kind, value = match.lastgroup or "", match.group()
        if kind == "word" and value in ("+", "&"):
            kind, value = "mark", ","
        if kind == "word" and not dagitty:
            words.append(value)
            continue
        if words:
            yield "name", " ".join(words), line
            words = []
        if kind == "quoted":
            yield "name", re.sub(r"\\(.)", r"\1", value[1:-1]), line
        elif kind != "comment":
            yield "name" if kind == "word" else kind, value, line
        line += value.count("\n")


def _marks_in(attributes: str) -> list[str]:
    """The words of `[outcome, pos="1,2"]` that are not settings."""
    return re.findall(r"\w+", re.sub(rf"\w+\s*=\s*(?:{_QUOTED}|[^\s,;\]]*)", "", attributes).lower())


class _Reader:
    """Statements are chains of groups joined by arrows; a group is a name, `{a b}`, `a, b` or `a + b`."""

    def __init__(self, text: str, dagitty: bool) -> None:
        self.tokens = [*_tokens(text, dagitty), ("end", "", 0)]
        self.lines, self.at, self.dagitty = text.split("\n"), 0, dagitty
        self.variables: dict[str, str] = {}
        self.arrows: dict[tuple[str, str], None] = {}
        self.marks: dict[str, list[str]] = {role: [] for role in _MARKS.values()}

    def fault(self) -> InputError:
        kind, _, line = self.tokens[self.at]
        line = min(line or len(self.lines), len(self.lines))
        mend = (
            "Give every link a direction, with ->."
            if kind == "link"
            else "Write one arrow a line, like: age -> smoking"
        )
        return InputError(f"Line {line} of the diagram, “{self.lines[line - 1].strip()[:80]}”, cannot be read. {mend}")

    def take(self, kind: str, value: str | None = None) -> str | None:
        found, text, _ = self.tokens[self.at]
        if found != kind or value not in (None, text):
            return None
        self.at += 1
        return text

    def variable(self, name: str) -> str:
        return self.variables.setdefault(name if self.dagitty else _loose(name), name)

    def group(self, depth: int) -> list[str]:
        if depth < 10 and self.take("mark", "{"):
            inside = self.statements(depth + 1)
            if not self.take("mark", "}"):
                raise self.fault()
            return inside
        names = []
        while name := self.take("name"):
            names += [self.variable(part) for part in (name.split() if depth and not self.dagitty else [name])]
            if not self.take("mark", ","):
                break
        if not names:
            raise self.fault()
        return names

    def connect(self, left: str, arrow: str, right: str) -> None:
        if arrow == "<->":
            hidden = self.variable(f"cause of {left} and {right}")
            self.marks["unmeasured"].append(hidden)
            self.arrows |= {(hidden, left): None, (hidden, right): None}
        else:
            self.arrows[(right, left) if arrow in ("<-", "←") else (left, right)] = None

    def statements(self, depth: int = 0) -> list[str]:
        named: list[str] = []
        while True:
            while self.take("mark", "\n") or self.take("mark", ";"):
                pass
            if self.tokens[self.at][0] == "end" or self.tokens[self.at][:2] == ("mark", "}"):
                return named
            start, group, alone = self.at, self.group(depth), True
            named += group
            while arrow := self.take("arrow"):
                left, group, alone = group, self.group(depth), False
                named += group
                for one in left:
                    for other in group:
                        self.connect(one, arrow, other)
            attributes = self.take("attributes")
            if attributes and alone:
                self.mark(group, attributes)
            elif attributes and _marks_in(attributes):
                raise InputError(
                    f"The mark {attributes} follows an arrow. Put it on a line of its own, after one variable's name."
                )
            elif alone and not depth and not self.dagitty and re.search("[<>=~]| - |-$", self.tokens[start][1]):
                self.at = start  # a mistyped arrow, which must not pass as the name of a variable
                raise self.fault()

    def mark(self, names: list[str], attributes: str) -> None:
        for word in _marks_in(attributes):
            if word in ("selected", "s"):
                raise InputError(
                    f"“{names[0]}” is marked as selected, and selection bias is not checked here. Remove the mark; "
                    "to see what selecting on it does, hold it fixed."
                )
            if word not in _MARKS:
                raise InputError(f"“{names[0]}” has the unknown mark “{word}”. Use exposure, outcome or unmeasured.")
            self.marks[_MARKS[word]].extend(names)


def parse_diagram(text: str) -> Diagram:
    """Lines such as `age -> smoking` and `stress [unmeasured]`, or dagitty's `dag { ... }`."""
    text = re.sub(r"\r\n?", "\n", text)
    if call := _R_CALL.search(text):
        text = call[2].replace("\\" + call[1], call[1]) if call[1] == '"' else call[2]
    if wrapped := _DAGITTY.match(re.sub(r"(?m)^\s*#.*$", "", text)):
        if wrapped[1] not in ("dag", "digraph"):
            raise InputError(f"This is dagitty's “{wrapped[1]}”. Give a “dag”, in which every link has a direction.")
        text = _SETTING.sub(lambda setting: "\n" * setting[0].count("\n"), wrapped[2])
    reader = _Reader(text if wrapped else _BULLET.sub("", text), dagitty=bool(wrapped))
    reader.statements()
    if reader.tokens[reader.at][0] != "end":
        raise reader.fault()
    if not reader.variables:
        raise InputError("The diagram is empty. Write one arrow a line, like: age -> smoking")
    marks = {role: tuple(dict.fromkeys(names)) for role, names in reader.marks.items()}
    exposure, outcome = (marks[role][0] if len(marks[role]) == 1 else None for role in ("exposure", "outcome"))
    variables, arrows = tuple(reader.variables.values()), tuple(reader.arrows)
    return Diagram(variables, arrows, marks["unmeasured"], exposure, outcome, marks["adjusted"])
