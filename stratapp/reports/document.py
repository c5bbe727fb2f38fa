"""What any report is made of, whatever its format: texts, and numbered tables and figures."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Literal

from stratapp.charts.figure import Figure
from stratcore import __version__
from stratcore.prose import listing
from stratcore.wording.display import Display

_UNBROKEN = re.compile(r"([\d.]+% CI [-\d.∞e+]+ to -?(?:∞|[\d.e+-]*\d)|\b(?:p|df|I²|χ²) [<=>] [\d.,]*\d)")


@dataclass(frozen=True)
class Text:
    """An `appendix` is a heading that starts a page. A text ends with the numbers of what it `cites`."""

    text: str
    kind: Literal["heading", "appendix", "subheading", "paragraph", "warning"] = "paragraph"
    cites: tuple[Display | Figure | None, ...] = ()


Block = Text | Display | Figure


@dataclass(frozen=True)
class Number:
    """Of a table or a figure. Those in the appendix are a series of their own, A."""

    kind: Literal["Table", "Figure"]
    series: str
    position: int

    def __str__(self) -> str:
        return f"{self.kind} {self.series}{self.position}"


@dataclass(frozen=True)
class Report:
    title: str
    blocks: list[Block]
    file: str = ""
    day: date = field(default_factory=date.today)

    @property
    def byline(self) -> str:
        parts = (f"{self.day.day} {self.day:%B %Y}", self.file and f"Data: {self.file}")
        return " · ".join([*filter(None, parts), f"Stratified Analysis {__version__}"])

    @cached_property
    def _numbers(self) -> dict[int, Number]:
        numbers, series = {}, ""
        seen: Counter[tuple[str, str]] = Counter()
        for block in self.blocks:
            if not isinstance(block, Text):
                kind: Literal["Table", "Figure"] = "Table" if isinstance(block, Display) else "Figure"
                seen[kind, series] += 1
                numbers[id(block)] = Number(kind, series, seen[kind, series])
            elif block.kind == "appendix":
                series = "A"
        return numbers

    def number(self, block: Display | Figure) -> Number:
        return self._numbers[id(block)]

    def words(self, text: Text) -> str:
        numbers: dict[str, list[str]] = {}
        for number in (self.number(block) for block in text.cites if block):
            numbers.setdefault(number.kind, []).append(f"{number.series}{number.position}")
        cited = ", ".join(f"{kind}{'s' if len(each) > 1 else ''} {listing(each)}" for kind, each in numbers.items())
        return f"{text.text.removesuffix('.')} ({cited})." if cited else text.text


def in_pieces(text: str) -> list[tuple[str, bool]]:
    """Each piece of a sentence, and whether it is an interval or a p-value, which no line should break."""
    return [(piece, i % 2 == 1) for i, piece in enumerate(_UNBROKEN.split(text)) if piece]


def unbroken(text: str) -> str:
    return "".join(piece.replace(" ", "\N{NO-BREAK SPACE}") if whole else piece for piece, whole in in_pieces(text))


def present(blocks: Iterable[Block | None]) -> list[Block]:
    return [block for block in blocks if block and not (isinstance(block, Text) and not block.text.strip())]


def section(heading: Text | str, *blocks: Block | None) -> list[Block]:
    """Nothing, where the heading would stand alone."""
    found = present(blocks)
    return [heading if isinstance(heading, Text) else Text(heading, "heading"), *found] if found else []
